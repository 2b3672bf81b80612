// Argument checks. `what` is the argument as the user knows it, such as 'hold: duration'.

/** A value as it would be typed, for error messages. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return value.length === 0 ? 'an empty array' : 'an array';
  return isThenable(value) ? 'a promise' : 'an object';
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

export function wrongType(what: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${what} must be ${expected}, but it is ${show(value)}`);
}

/** A RangeError for a number that is not allowed, a TypeError for anything else. */
export function badNumber(what: string, expected: string, value: unknown): Error {
  const error = wrongType(what, expected, value);
  return typeof value === 'number' ? new RangeError(error.message) : error;
}

export function finite(what: string, value: unknown): number {
  if (typeof value === 'number' && value - value === 0) return value;
  throw badNumber(what, 'a finite number', value);
}

export function positive(what: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw badNumber(what, 'a finite number above 0', value);
}

export function nonNegative(what: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
  throw badNumber(what, 'a finite number, 0 or more', value);
}

/** A length of time, where `Infinity` means for ever. */
export function span(what: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0) return value;
  throw badNumber(what, 'a number, 0 or more', value);
}

export function whole(what: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw badNumber(what, least === -Infinity ? 'a whole number' : `a whole number, ${least} or more`, value);
}

/** A count, where `Infinity` means no limit. */
export function limit(what: string, value: unknown, least: number): number {
  return value === Infinity ? value : whole(what, value, least);
}

export function probability(what: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= 1) return value;
  throw badNumber(what, 'a number from 0 to 1', value);
}

/** An optional boolean. */
export function flag(what: string, value: unknown): boolean {
  if (value === undefined || typeof value === 'boolean') return value === true;
  throw wrongType(what, 'true or false', value);
}

export function text(what: string, value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw wrongType(what, 'a string that is not empty', value);
}

export function optionalText(what: string, value: unknown): string | undefined {
  return value === undefined ? undefined : text(what, value);
}

export function callable(what: string, value: unknown): void {
  if (typeof value !== 'function') throw wrongType(what, 'a function', value);
}

export function list(what: string, value: unknown): void {
  if (!Array.isArray(value) || value.length === 0) throw wrongType(what, 'an array that is not empty', value);
}

export function oneOf<T extends string>(what: string, value: unknown, known: readonly T[]): T {
  if (known.includes(value as T)) return value as T;
  throw new RangeError(wrongType(what, `one of ${known.map(show).join(', ')}`, value).message);
}

/** Refuses anything but an object with known keys: a misspelt option must not be ignored. */
export function options(call: string, given: unknown, known: readonly string[]): void {
  if (typeof given !== 'object' || given === null) throw notOptions(call, given, known);
  keys: for (const key in given) {
    for (let i = 0; i < known.length; i++) if (known[i] === key) continue keys;
    throw unknownOption(call, key, known);
  }
}

function notOptions(call: string, given: unknown, known: readonly string[]): TypeError {
  return wrongType(`${call}: the options`, `an object such as { ${known[0]}: … }`, given);
}

function unknownOption(call: string, key: string, known: readonly string[]): TypeError {
  return new TypeError(`${call}: unknown option "${key}". The options are ${known.join(', ')}.`);
}

/** The answer of a user's test. A promise would always count as true. */
export function verdict(what: string, answer: unknown): boolean {
  if (!isThenable(answer)) return Boolean(answer);
  answer.then(undefined, () => undefined);
  throw new TypeError(`${what} must be synchronous, but it returned a promise`);
}

/** The `timeout` of a blocking call. */
export function timeout(call: string, given: { timeout?: number } | undefined, known: readonly string[]): number {
  if (given === undefined) return Infinity;
  options(call, given, known);
  const value = given.timeout;
  if (value === undefined) return Infinity;
  return typeof value === 'number' && value >= 0 ? value : span(`${call}: timeout`, value);
}

/** A value that a blocking call can give: `undefined` means a timeout, and `await` would unwrap a promise. */
export function deliverable<T>(call: string, what: string, value: T): T {
  if (value !== undefined && (typeof value !== 'object' || !isThenable(value))) return value;
  throw wrongType(`${call}: ${what}`, 'anything but undefined or a promise', value);
}
