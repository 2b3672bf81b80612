// Names for the parts of parameters, such as `rota.0` and `staff.day`.

/** The keys that lead from the parameters to a part of one. */
export type Path = readonly string[];

type Parts = Record<string, unknown>;

export function hasParts(value: unknown): value is Parts {
  return typeof value === 'object' && value !== null;
}

/** `undefined` if `value` has no such part. A key may have dots of its own, and then wins over a path. */
export function pathIn(value: unknown, name: string): Path | undefined {
  if (!hasParts(value)) return undefined;
  for (let end = name.length; end > 0; end = name.lastIndexOf('.', end - 1)) {
    const key = name.slice(0, end);
    if (!Object.prototype.propertyIsEnumerable.call(value, key)) continue;
    const rest = end === name.length ? [] : pathIn(value[key], name.slice(end + 1));
    if (rest) return [key, ...rest];
  }
  return undefined;
}

export function partAt(value: unknown, path: Path): unknown {
  return path.reduce((whole, key) => (hasParts(whole) && Object.hasOwn(whole, key) ? whole[key] : undefined), value);
}

/** The parameter of that name, or its part. */
export function partNamed(parameters: object, name: string): unknown {
  const path = pathIn(parameters, name);
  return path && partAt(parameters, path);
}

/** A copy with one part replaced. */
export function withPart<T>(value: T, [key, ...rest]: Path, part: unknown): T {
  const inner = rest.length === 0 ? part : withPart((value as Parts)[key], rest, part);
  return (
    Array.isArray(value) ? Object.assign([...(value as unknown[])], { [key]: inner }) : { ...value, [key]: inner }
  ) as T;
}

/** Whether `part` is `whole`, or inside it. */
export function covers(whole: Path, part: Path): boolean {
  return whole.every((key, i) => key === part[i]);
}

/** Those of all the parts that have none of their own, when `value` is at `path`. */
export function leavesOf(value: unknown, path: Path): Path[] {
  return hasParts(value) ? Object.keys(value).flatMap((key) => leavesOf(value[key], [...path, key])) : [path];
}

/** Whether it is a number, or has parts that all are. */
export function isNumeric(value: unknown): boolean {
  const leaves = leavesOf(value, []);
  return leaves.length > 0 && leaves.every((leaf) => typeof partAt(value, leaf) === 'number');
}
