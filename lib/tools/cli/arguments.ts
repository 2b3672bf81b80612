// From what was typed to values, and back to a command line.
import { InvalidArgumentError } from 'commander';
import type { Model } from '../../modelling/simulation/model';
import { covers, hasParts } from '../../modelling/simulation/paths';
import { type Values, isList, rangesOf } from '../../modelling/simulation/ranges';
import { defaultOf, pathOf } from '../../studies/plan/parameters';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const RANGE = /^(-?[\d.]*\d)\.\.(-?\d[\d.]*)(?::([\d.]+))?$/;
const LONGEST_RANGE = 1_000_000;

export function number(text: string): number {
  if (!NUMBER.test(text)) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** 5% or 0.05. */
export function share(text: string): number {
  const value = text.endsWith('%') ? Number(`${number(text.slice(0, -1))}e-2`) : number(text);
  if (!(value > 0 && value < 1))
    throw new InvalidArgumentError(
      `It must be between 0 and 1, or a percentage such as ${value > 1 && value < 100 ? value : 5}%.`,
    );
  return value;
}

/** `--seed 1` is the seed 1 of the library, not the text "1". */
export function seed(text: string): number | string {
  return NUMBER.test(text) && String(Number(text)) === text ? Number(text) : text;
}

export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** A value of the type of the parameter's default. */
export function parameter(model: Model<object>, key: string, text: string): unknown {
  const usual = defaultOf(model, key);
  if (typeof usual === 'string') return text;
  if (typeof usual === 'number' && NUMBER.test(text.trim())) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    if (usual === null) return text;
    const expected =
      { number: 'a number', boolean: 'true or false' }[typeof usual as string] ??
      (Array.isArray(usual) ? 'JSON, in square brackets' : 'JSON');
    throw new TypeError(`parameter ${key} must be ${expected}, but it is "${text}"`);
  }
}

/** `a,b,c`, `from..to`, `from..to:step`, or for arrays and objects JSON values with commas between. */
function sweepValues(model: Model<object>, key: string, text: string, mustReach: boolean): unknown[] {
  const usual = defaultOf(model, key);
  if (typeof usual === 'object' && usual !== null) return parameter(model, key, `[${text}]`) as unknown[];
  return text.split(',').flatMap((item) => {
    const range = typeof usual === 'number' && RANGE.exec(item.trim());
    if (typeof usual === 'number' && /^\d+-\d+$/.test(item))
      throw new TypeError(`Write the range ${item} as ${item.replace('-', '..')}`);
    if (!range) return [parameter(model, key, item.trim())];
    const [from, to, step] = [range[1], range[2], range[3] ?? '1'].map(Number);
    const count = Math.floor((to - from) / step + 1e-9) + 1;
    if (!(count >= 1 && count <= LONGEST_RANGE)) {
      throw new RangeError(`The range ${item} must go up, and have at most ${LONGEST_RANGE} values.`);
    }
    if (mustReach && range[3] === undefined && Math.abs(from + count - 1 - to) > 1e-9)
      throw new RangeError(`Steps of 1 do not reach the end of the range ${item}. Give it a step, as in 0.1..0.9:0.2.`);
    return Array.from({ length: count }, (_, i) => Number((from + i * step).toPrecision(14)));
  });
}

/** What `--vary` takes beside the values of a sweep: a range for each part of a parameter, or for all numbers. */
function variedValues(model: Model<object>, key: string, text: string): Values {
  const [, from, to, step] = /^(-?[\d.]*\d)\.\.(-?\d[\d.]*)(?::([\d.]+|any))?$/.exec(text.trim()) ?? [];
  const isRange = from !== undefined && (step === 'any' || hasParts(defaultOf(model, key)));
  if (!isRange) return sweepValues(model, key, text, true);
  return { from: Number(from), to: Number(to), step: step === undefined || step === 'any' ? step : Number(step) };
}

/** What the model's ranges give for a parameter, or for its parts. */
function fromRanges(model: Model<object>, key: string): [string, Values][] {
  const [path, all] = [pathOf(model, key), rangesOf(model)];
  const inside = all.filter(([other]) => other.length > path.length && covers(path, other));
  const own = all.find(([other, values]) => covers(other, path) && (other.length === path.length || !isList(values)));
  if (own && isList(own[1])) return [[key, own[1]]];
  if (!own && inside.length === 0)
    throw new TypeError(
      `--vary ${key} needs values, such as ${key}=1..9, because the model's ranges have none for it.`,
    );
  return [...(own ? [[path, own[1]] as const] : []), ...inside].map(([each, values]) => [each.join('.'), values]);
}

export function assignments(
  model: Model<object>,
  given: { set?: string[]; sweep?: string[] },
  sweepFlag: 'sweep' | 'vary' = 'sweep',
): { parameters: object; sweep: object } {
  const seen = new Set<string>();
  const parse = (flag: 'set' | 'sweep' | 'vary', texts: string[] = [], read: typeof parameter): object => {
    const entries = texts.flatMap((text): [string, unknown][] => {
      const [, key, value] = /^([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
      if (key === undefined || (value === undefined && flag !== 'vary'))
        throw new TypeError(`--${flag} takes name=value, but it was given "${text}"`);
      if (seen.has(key)) throw new TypeError(`parameter ${key} is given twice`);
      const part = flag === 'sweep' && [...seen].find((other) => covers(pathOf(model, key), pathOf(model, other)));
      if (part) throw new TypeError(`${part} is part of ${key}, which is swept as a whole`);
      seen.add(key);
      return value === undefined ? fromRanges(model, key) : [[key, read(model, key, value)]];
    });
    return Object.fromEntries(entries);
  };
  return {
    parameters: parse('set', given.set, parameter),
    sweep: parse(sweepFlag, given.sweep, sweepFlag === 'vary' ? variedValues : (...all) => sweepValues(...all, false)),
  };
}

/** Words as a POSIX shell needs them. */
export function commandLine(words: string[]): string {
  return words.map((word) => (/^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}
