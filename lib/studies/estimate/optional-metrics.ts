// A resource reports totalWait, down, blocked and balks only once it has met with what they are about. Leaving out the runs
// in which it never did would bias their means, so those runs get the values that they would have reported.
import { type Metric, OPTIONAL } from '../../modelling/simulation/catalogue';

export function isOptional({ part, isPooled }: Metric): boolean {
  return OPTIONAL.includes(part!) && !isPooled;
}

/** The value of a metric in a run whose own metrics are given by `read`. */
export function valueOf(metric: Metric, read: (name: string) => number | undefined): number | undefined {
  const own = read(metric.name);
  if (own !== undefined || !isOptional(metric)) return own;
  if (read(metric.with({ part: 'preemptions', figure: undefined })) === undefined) return undefined;
  if (metric.part !== 'totalWait') return 0;
  const hasTotals = read(metric.with({ figure: 'count', slot: undefined })) !== undefined;
  return hasTotals ? undefined : read(metric.with({ part: 'wait' }));
}

/** The optional metrics that a figure is made from. */
export function optionalBehind(metric: Metric): string[] {
  const figures = metric.part === 'totalWait' ? ['count', 'sum', 'min', 'max'] : [];
  if (metric.isLevelPercentile && OPTIONAL.includes(metric.part!)) return [metric.with({ isPooled: false })];
  return [
    ...(isOptional(metric) ? [metric.name] : []),
    ...figures.map((figure) => metric.with({ figure, isPooled: false })),
  ];
}
