// The designs that there are to choose from. A design is known by its point, so that the space need never be listed.
import * as check from '../../core/base/check';
import type { Model } from '../../modelling/simulation/model';
import {
  type Path,
  covers,
  hasParts,
  isNumeric,
  leavesOf,
  partAt,
  pathIn,
  withPart,
} from '../../modelling/simulation/paths';
import { type ValueRange, type Values, checkValues, isList, requireInRanges } from '../../modelling/simulation/ranges';
import { checkParameters, entriesOf, parametersOf, pathOf, spell, withValues } from '../plan/parameters';
import type { Scenario } from '../plan/plan';

/** For each parameter that varies, the place of its value. */
export type Point = readonly number[];

export interface Axis {
  name: string;
  path: Path;
  size: number;
  /** Whether its values are numbers, so that those side by side are likely to behave alike. */
  isOrdered: boolean;
  /** Whether its places are only a fine grid over all the numbers of a range. */
  isContinuous: boolean;
  at(place: number): unknown;
}

/** A space with more points than this is not gone through even to count those that `where` allows. */
const MOST_LISTED = 200_000;

/** A continuous range has at least this many places, and fewer than ten times as many. */
const FEWEST_CONTINUOUS = 10_000;

type Scale = Omit<Axis, 'name' | 'path'>;

function rangeScale(name: string, range: ValueRange): Scale {
  const { from, to } = range;
  const isContinuous = range.step === 'any' && to > from;
  const fine = isContinuous ? 10 ** Math.floor(Math.log10((to - from) / FEWEST_CONTINUOUS)) : 1;
  const step = typeof range.step === 'number' ? range.step : fine;
  if (range.step === undefined && !Number.isInteger(Number((to - from).toPrecision(12))))
    throw new RangeError(`space.${name} goes from ${from} to ${to}, which steps of 1 do not reach. Give it a step.`);
  if (step < 1e-12 * Math.max(Math.abs(from), Math.abs(to)))
    throw new RangeError(`space.${name}.step is too small to tell its values apart`);
  // Rounded at the size of the range, so that -0.3 + 3 × 0.1 is 0.
  const decimals = Math.min(100, Math.max(0, 13 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), step)))));
  const at = (place: number): number => Math.min(to, Number((from + place * step).toFixed(decimals))) + 0;
  const steps = (to - from) / step;
  return {
    size: (isContinuous ? Math.ceil(steps - 1e-9) : Math.floor(steps + 1e-9)) + 1,
    isOrdered: true,
    isContinuous,
    at,
  };
}

function listScale(name: string, given: readonly unknown[]): Scale {
  if (new Set(given.map(spell)).size < given.length) throw new RangeError(`space.${name} has a value twice`);
  const isOrdered = given.every((value) => typeof value === 'number');
  const values: unknown[] = isOrdered ? [...given].sort((a, b) => a - b) : [...given];
  return { size: values.length, isOrdered, isContinuous: false, at: (place) => values[place] };
}

/** A range on a parameter with parts gives an axis for each, unless that is among the `others`, which are set or vary. */
function axesOf(model: Model<object>, base: object, name: string, given: Values, others: Path[]): Axis[] {
  checkValues(`space.${name}`, given);
  const path = pathOf(model, name);
  const scale = isList(given) ? listScale(name, given) : rangeScale(name, given);
  const usual = partAt(base, path);
  const inside = others.filter((other) => other.length > path.length && covers(path, other));
  const isOfParts = !isList(given) && hasParts(usual);
  if (isOfParts && !isNumeric(usual))
    throw new TypeError(
      `space.${name} is a range of numbers, but not all of its parts are numbers. Vary those that are, by their paths.`,
    );
  if (!isOfParts && inside.length > 0)
    throw new RangeError(`${inside[0].join('.')} is part of ${name}, which varies as a whole`);
  const paths = isOfParts
    ? leavesOf(usual, path).filter((leaf) => !inside.some((other) => covers(other, leaf)))
    : [path];
  const values = isList(given)
    ? given
    : [0, Math.min(1, scale.size - 1), scale.size - 1].map((place) => scale.at(place));
  for (const value of values) {
    if (!isOfParts) withValues(model, base, checkParameters(model, 'space', { [name]: value }));
    for (const each of paths) requireInRanges(model, withPart(base, each, value));
  }
  return paths.map((each) => ({ ...scale, name: each.join('.'), path: each }));
}

export class Space {
  readonly axes: Axis[];
  /** The parameters that do not vary. */
  readonly fixed: object;
  private readonly base: object;
  /** What the name of a design is made of, as the space was given. */
  private readonly named: [name: string, path: Path][];

  constructor(
    model: Model<object>,
    { space, parameters }: { space: unknown; parameters?: unknown },
    private readonly where: ((parameters: object) => boolean) | undefined,
  ) {
    const given = entriesOf('space', space) as [string, Values][];
    this.base = parametersOf(model, { parameters });
    const set = Object.keys(parameters ?? {});
    const others = [...set, ...given.map(([name]) => name)].map((name) => pathOf(model, name));
    this.axes = given.flatMap(([name, values]) => axesOf(model, this.base, name, values, others));
    if (this.axes.length === 0)
      throw new RangeError('space is empty. Give it a parameter to vary, such as { agents: { from: 8, to: 20 } }.');
    if (where !== undefined) check.callable('where', where);
    const twice = given.find(([name]) => set.includes(name));
    if (twice) throw new RangeError(`${twice[0]} is both varied and set`);
    const all = given.map(([name]): [string, Path] => [name, pathOf(model, name)]);
    // A list is named as a whole, and the parts of anything else one by one.
    const lists = all.filter(([, path]) => Array.isArray(partAt(this.base, path)));
    const named = this.axes.map(
      ({ name, path }): [string, Path] => lists.find(([, whole]) => covers(whole, path)) ?? [name, path],
    );
    this.named = [...new Map(named)];
    this.fixed = Object.fromEntries(Object.entries(this.base).filter(([key]) => !this.varies(key)));
  }

  get isContinuous(): boolean {
    return this.axes.some(({ isContinuous }) => isContinuous);
  }

  /** Before `where` is applied. */
  get size(): number {
    return this.axes.reduce((product, { size }) => product * size, 1);
  }

  /** Whether it names what varies, a part of that, or a whole that it is in. */
  varies(name: string): boolean {
    const path = pathIn(this.base, name);
    return path !== undefined && this.axes.some((axis) => covers(path, axis.path) || covers(axis.path, path));
  }

  parametersAt(point: Point): object {
    return this.axes.reduce((parameters, axis, i) => withPart(parameters, axis.path, axis.at(point[i])), this.base);
  }

  scenarioAt(point: Point): Scenario {
    const parameters = this.parametersAt(point);
    return {
      name: this.named.map(([name, path]) => `${name}=${spell(partAt(parameters, path))}`).join(', '),
      parameters,
    };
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
      const value = partAt(this.base, axis.path);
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
    if (this.isContinuous || this.size > (this.where ? Math.max(most, MOST_LISTED) : most)) return undefined;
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
