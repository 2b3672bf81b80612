// Values for a model's parameters.
import * as check from '../../core/base/check';
import { some } from '../../core/base/text';
import { type Model, type ParameterValue, checkData } from '../../modelling/simulation/model';
import { type Path, hasParts, partAt, partNamed, pathIn, withPart } from '../../modelling/simulation/paths';
import { requireInRanges } from '../../modelling/simulation/ranges';

export function entriesOf(what: string, value: unknown): [string, unknown][] {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.entries(value);
  throw check.wrongType(what, 'an object', value);
}

/** Something for parts of parameters, by paths such as `'rota.0'` and `'staff.day'`. */
export type ByPath<P, V> = { [K in `${keyof P & string}.${string}`]?: V };

/** Values for some parameters, or for parts of them. */
export type Settings<P> = Partial<P> | (Partial<P> & ByPath<P, ParameterValue>);

/** That of a parameter, or of a part of one, that must exist. */
export function pathOf({ name, parameters }: Model<object>, key: string): Path {
  const path = pathIn(parameters, key);
  if (path) return path;
  const heads = [...key.matchAll(/\./g)].map(({ index }) => key.slice(0, index));
  const whole = heads.findLast((head) => pathIn(parameters, head));
  if (whole === undefined) {
    const known = Object.keys(parameters).join(', ') || 'none';
    throw new RangeError(`Unknown parameter "${key}". The parameters of ${name} are: ${known}.`);
  }
  const value = partNamed(parameters, whole);
  const keys = hasParts(value) ? Object.keys(value) : [];
  const parts =
    keys.length === 0
      ? 'no parts'
      : Array.isArray(value)
        ? `the parts 0 to ${keys.length - 1}`
        : `the parts ${some(keys, 20)}`;
  throw new RangeError(`Unknown parameter "${key}". The default of ${whole} has ${parts}.`);
}

export function defaultOf(model: Model<object>, key: string): unknown {
  return partAt(model.parameters, pathOf(model, key));
}

/** Checks values for some of the model's parameters. */
export function checkParameters(model: Model<object>, what: string, given: unknown = {}): object {
  const typeOf = (value: unknown): string => (Array.isArray(value) ? 'array' : typeof value);
  for (const [key, value] of entriesOf(what, given)) {
    const usual = defaultOf(model, key);
    checkData(`parameter ${key}`, value);
    if (usual !== null && value !== null && typeOf(value) !== typeOf(usual)) {
      throw check.wrongType(`parameter ${key}`, `of the type of its default, ${typeOf(usual)}`, value);
    }
  }
  return given as object;
}

/** A parameter's value as it is typed on the command line. */
export function spell(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** `base` with values that have been checked. A part is set after any whole that it is in. */
export function withValues(model: Model<object>, base: object, given: object): object {
  const changes = Object.entries(given).map(([key, value]): [Path, unknown] => [pathOf(model, key), value]);
  for (const [path, value] of changes.sort(([a], [b]) => a.length - b.length)) {
    if (partAt(base, path) === undefined)
      throw new RangeError(
        `${path.join('.')} cannot be set, because the value that is given for ${path[0]} has no such part`,
      );
    base = withPart(base, path, value);
  }
  return base;
}

/** The model's defaults, with those that a study replaces. */
export function parametersOf(model: Model<object>, { parameters }: { parameters?: unknown }): object {
  const all = withValues(model, { ...model.parameters }, checkParameters(model, 'parameters', parameters));
  requireInRanges(model, all);
  return all;
}

/** Those that are not the model's defaults, each as `name=value`. */
export function changedIn(model: Model<object>, parameters: object): string[] {
  return Object.entries(parameters)
    .filter(([key, value]) => spell(value) !== spell(defaultOf(model, key)))
    .map(([key, value]) => `${key}=${spell(value)}`);
}
