// Values for a model's parameters.
import * as check from '../../core/base/check';
import { type Model, checkData } from '../../modelling/simulation/model';

export function entriesOf(what: string, value: unknown): [string, unknown][] {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.entries(value);
  throw check.wrongType(what, 'an object', value);
}

/** The default value of a parameter that must exist. */
export function defaultOf({ name, parameters }: Model<object>, key: string): unknown {
  if (Object.hasOwn(parameters, key)) return (parameters as Record<string, unknown>)[key];
  const known = Object.keys(parameters).join(', ') || 'none';
  throw new RangeError(`Unknown parameter "${key}". The parameters of ${name} are: ${known}.`);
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

/** The model's defaults, with those that a study replaces. */
export function parametersOf(model: Model<object>, { parameters }: { parameters?: unknown }): object {
  return { ...model.parameters, ...checkParameters(model, 'parameters', parameters) };
}

/** Those that are not the model's defaults, each as `name=value`. */
export function changedIn(model: Model<object>, parameters: object): string[] {
  return Object.entries(parameters)
    .filter(([key, value]) => spell(value) !== spell(defaultOf(model, key)))
    .map(([key, value]) => `${key}=${spell(value)}`);
}
