// A resource reports totalWait, down and balks only once it has met with what they are about. Leaving out the runs
// in which it never did would bias their means, so those runs get the values that they would have reported.

type Metrics = Map<string, (number | undefined)[]>;

const OPTIONAL = /^(.*)\.(?:totalWait\.(\w+)|down\.(?:value|mean|area|min|max)|balks)(@[^@]*)?$/s;

/** @internal The value of the metric `name` in a run whose own metrics are given by `read`. */
export function valueOf(name: string, read: (name: string) => number | undefined): number | undefined {
  const own = read(name);
  const [, owner, figure, slot = ''] = (own === undefined && OPTIONAL.exec(name)) || [];
  if (owner === undefined || read(`${owner}.preemptions${slot}`) === undefined) return own;
  if (figure === undefined) return 0;
  return read(`${owner}.totalWait.count`) === undefined ? read(`${owner}.wait.${figure}${slot}`) : undefined;
}

/** @internal The optional metrics that the figure `name` is made from. */
export function optionalBehind(name: string): string[] {
  const [, tally, slot = ''] = /^(.*\.totalWait)\.(?:pooled\.)?\w+(@[^@]*)?$/s.exec(name) ?? [];
  const parts = tally === undefined ? [] : ['count', 'sum', 'min', 'max'].map((part) => `${tally}.${part}${slot}`);
  return [name, ...parts].filter((each) => OPTIONAL.test(each));
}

/** @internal Gives every replication of every scenario the optional metrics that any of them has, or else `names`. */
export function fillOptional(all: { metrics: Metrics; count: number }[], names?: string[]): void {
  names ??= [...new Set(all.flatMap(({ metrics }) => [...metrics.keys()]))].filter((name) => OPTIONAL.test(name));
  for (const { metrics, count } of all) {
    const filled = names.map((name) =>
      Array.from({ length: count }, (_, i) => valueOf(name, (each) => metrics.get(each)?.[i])),
    );
    filled.forEach((values, i) => values.some((value) => value !== undefined) && metrics.set(names[i], values));
  }
}
