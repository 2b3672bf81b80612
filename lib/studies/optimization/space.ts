// The designs that there are to choose from. A design is known by its point, so that the space need never be listed.
import * as check from '../../core/base/check';
import type { Model } from '../../modelling/simulation/model';
import { checkParameters, entriesOf, spell } from '../plan/parameters';
import type { Scenario } from '../plan/plan';

/** The numbers `from`, `from + step` and so on, up to and including `to`. */
export interface ValueRange {
  from: number;
  to: number;
  /** Default 1. */
  step?: number;
}

/** For each parameter that varies, the place of its value. */
export type Point = readonly number[];

export interface Axis {
  name: string;
  size: number;
  /** Whether its values are numbers, so that those side by side are likely to behave alike. */
  isOrdered: boolean;
  at(place: number): unknown;
}

/** A space with more points than this is not gone through even to count those that `where` allows. */
const MOST_LISTED = 200_000;

function rangeAxis(name: string, range: ValueRange): Axis {
  check.options(`space.${name}`, range, ['from', 'to', 'step']);
  const [from, to] = (['from', 'to'] as const).map((end) => check.finite(`space.${name}.${end}`, range[end]));
  const step = check.positive(`space.${name}.step`, range.step ?? 1);
  if (to < from) throw new RangeError(`space.${name} must go up, but it is from ${from} to ${to}`);
  if (range.step === undefined && !Number.isInteger(Number((to - from).toPrecision(12))))
    throw new RangeError(`space.${name} goes from ${from} to ${to}, which steps of 1 do not reach. Give it a step.`);
  if (step < 1e-12 * Math.max(Math.abs(from), Math.abs(to)))
    throw new RangeError(`space.${name}.step is too small to tell its values apart`);
  // Rounded at the size of the range, so that -0.3 + 3 × 0.1 is 0.
  const decimals = Math.min(100, Math.max(0, 13 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), step)))));
  const at = (place: number): number => Number((from + place * step).toFixed(decimals)) + 0;
  return { name, size: Math.floor((to - from) / step + 1e-9) + 1, isOrdered: true, at };
}

function axisOf(model: Model<object>, name: string, given: unknown): Axis {
  if (typeof given !== 'object' || given === null)
    throw check.wrongType(`space.${name}`, 'an array of values, or { from, to }', given);
  if (!Array.isArray(given)) {
    const axis = rangeAxis(name, given as ValueRange);
    checkParameters(model, 'space', { [name]: axis.at(0) });
    return axis;
  }
  check.list(`space.${name}`, given);
  for (const value of given as unknown[]) checkParameters(model, 'space', { [name]: value });
  if (new Set(given.map(spell)).size < given.length) throw new RangeError(`space.${name} has a value twice`);
  const isOrdered = given.every((value) => typeof value === 'number');
  const values: unknown[] = isOrdered ? [...given].sort((a, b) => a - b) : [...(given as unknown[])];
  return { name, size: values.length, isOrdered, at: (place) => values[place] };
}

export class Space {
  readonly axes: Axis[];
  /** The parameters that do not vary. */
  readonly fixed: object;
  private readonly base: object;

  constructor(
    model: Model<object>,
    { space, parameters }: { space: unknown; parameters?: unknown },
    private readonly where: ((parameters: object) => boolean) | undefined,
  ) {
    this.axes = entriesOf('space', space).map(([name, given]) => axisOf(model, name, given));
    if (this.axes.length === 0)
      throw new RangeError('space is empty. Give it a parameter to vary, such as { agents: { from: 8, to: 20 } }.');
    if (where !== undefined) check.callable('where', where);
    const set = checkParameters(model, 'parameters', parameters);
    const twice = this.axes.find(({ name }) => Object.hasOwn(set, name));
    if (twice) throw new RangeError(`${twice.name} is both varied and set`);
    this.base = { ...model.parameters, ...set };
    this.fixed = Object.fromEntries(Object.entries(this.base).filter(([key]) => !this.varies(key)));
  }

  /** Before `where` is applied. */
  get size(): number {
    return this.axes.reduce((product, { size }) => product * size, 1);
  }

  varies(parameter: string): boolean {
    return this.axes.some(({ name }) => name === parameter);
  }

  parametersAt(point: Point): object {
    const parameters: Record<string, unknown> = { ...this.base };
    this.axes.forEach((axis, i) => (parameters[axis.name] = axis.at(point[i])));
    return parameters;
  }

  scenarioAt(point: Point): Scenario {
    const name = this.axes.map((axis, i) => `${axis.name}=${spell(axis.at(point[i]))}`).join(', ');
    return { name, parameters: this.parametersAt(point) };
  }

  allows(point: Point): boolean {
    if (this.where === undefined) return true;
    const answer: unknown = this.where(this.parametersAt(point));
    if (typeof answer === 'boolean') return answer;
    throw check.wrongType(`what where gives for ${this.scenarioAt(point).name}`, 'true or false', answer);
  }

  /** The point nearest to the model's own values. */
  get usual(): Point {
    return this.axes.map((axis) => {
      const value = (this.base as Record<string, unknown>)[axis.name];
      let [low, high] = [0, axis.size - 1];
      while (low < high) {
        const middle = axis.isOrdered ? Math.floor((low + high) / 2) : low;
        const isBefore = axis.isOrdered
          ? (axis.at(middle) as number) < (value as number)
          : spell(axis.at(middle)) !== spell(value);
        if (isBefore) low = middle + 1;
        else high = middle;
      }
      return low;
    });
  }

  /** Every point that is allowed, with the last parameter varying fastest; `undefined` if there are more than `most`. */
  list(most: number): Point[] | undefined {
    if (this.size > (this.where ? Math.max(most, MOST_LISTED) : most)) return undefined;
    const points: Point[] = [];
    for (let index = 0; index < this.size && points.length <= most; index++) {
      let rest = this.size;
      const point = this.axes.map(({ size }) => Math.floor(index / (rest /= size)) % size);
      if (this.allows(point)) points.push(point);
    }
    if (points.length === 0) throw new RangeError('where allows none of the designs in the space.');
    return points.length > most ? undefined : points;
  }
}
