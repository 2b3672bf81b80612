// A sum of parameters written as text, such as `2 * nurses + 5 * doctors`.
import type { Model } from '../../modelling/simulation/model';

/** A term without a name is a plain number. */
export interface Addend {
  weight: number;
  name?: string;
}

const TERM = /\s*([+-]?)\s*(?:(\d+\.?\d*|\.\d+)\s*(?:\*\s*([^\s+*-]+))?|([^\s+*-]+))\s*/gy;

/** `undefined` if the text is no such sum. */
export function addendsOf(text: string): Addend[] | undefined {
  const matches = [...text.matchAll(TERM)];
  const isWhole = text !== '' && matches.map(([all]) => all).join('') === text;
  if (!isWhole || matches.slice(1).some(([, sign]) => sign === '')) return undefined;
  return matches.map(([, sign, weight = '1', weighted, alone]) => ({
    weight: Number(sign + weight),
    name: weighted ?? alone,
  }));
}

export function sumOf(what: string, addends: Addend[], model: Model<object>): (parameters: object) => number {
  const read = (parameters: object, name: string | undefined): unknown =>
    name === undefined ? 1 : (parameters as Record<string, unknown>)[name];
  const wrong = addends.find(({ name }) => typeof read(model.parameters, name) !== 'number');
  if (wrong) throw new RangeError(`${what} has "${wrong.name}" in it, which is not a parameter that is a number.`);
  return (parameters) =>
    Number(
      addends.reduce((sum, { name, weight }) => sum + weight * (read(parameters, name) as number), 0).toPrecision(14),
    );
}
