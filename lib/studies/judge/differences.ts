import { ownValue } from '../../modelling/simulation/metrics';
import { type Interval, interval } from '../estimate/analysis';
import { differenceBounds } from '../estimate/difference';
import { type MetricEstimate, type MetricResult, columnOf } from '../estimate/observations';
import { overallOf } from '../estimate/overall';
import type { Plan } from '../plan/plan';
import { doubtOfDifference } from './resamples';
import type { Series } from './series';

/** A scenario less the baseline, replication by replication, on common random numbers. */
export interface Difference {
  scenario: string;
  baseline: string;
  /** Of each interval. It is raised (Bonferroni), so that all of a metric's differences hold together. */
  confidence: number;
  metrics: Record<string, Interval & Pick<MetricResult, 'overall'>>;
}

/** Each scenario less the baseline. `all` has the runs of each. */
export function differencesOf(
  scenarios: { name: string; metrics: Record<string, MetricResult> }[],
  all: Series[],
  { baseline, firstReplication, confidence: overall }: Plan,
): Difference[] {
  const confidence = scenarios.length > 2 ? 1 - (1 - overall) / (scenarios.length - 1) : overall;
  const estimate = (i: number, name: string): MetricEstimate =>
    all[i].observations.estimate(name, confidence, firstReplication)!;
  const ofBaseline = new Map<string, MetricEstimate>();

  function difference(i: number, name: string): Interval | undefined {
    const [own, other] = [scenarios[i].metrics[name], ownValue(scenarios[baseline].metrics, name)];
    if (other === undefined) return undefined;
    // The values of a pooled figure stand for all its runs together, so a part of them cannot be paired.
    if (own.pooled && (all[i].count !== all[baseline].count || !(own.sd + other.sd >= 0))) return undefined;
    const base = columnOf(other, firstReplication);
    const pairs = columnOf(own, firstReplication).flatMap((value, run) =>
      value === undefined || base[run] === undefined ? [] : value - base[run],
    );
    if (pairs.length === 0) return undefined;
    const paired = interval(pairs, confidence);
    if (!own.pooled) return paired;
    if (!ofBaseline.has(name)) ofBaseline.set(name, estimate(baseline, name));
    return { ...paired, mean: own.mean - other.mean, ...differenceBounds(estimate(i, name), ofBaseline.get(name)!) };
  }

  return scenarios.flatMap(({ name: scenario, metrics: own }, i) => {
    if (i === baseline) return [];
    const metrics = Object.keys(own).flatMap((name): [string, Difference['metrics'][string]][] => {
      const found = difference(i, name);
      if (found === undefined) return [];
      const base = scenarios[baseline].metrics[name];
      const doubt =
        found.low <= found.high &&
        doubtOfDifference(
          name,
          [
            [all[i], own[name]],
            [all[baseline], base],
          ],
          confidence,
        );
      return [[name, doubt ? { ...found, overall: overallOf(found, doubt) } : found]];
    });
    return { scenario, baseline: scenarios[baseline].name, confidence, metrics: Object.fromEntries(metrics) };
  });
}
