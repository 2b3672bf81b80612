import type { Model } from '../simulation/model';
import { describeDeadlock } from '../simulation/report';
import { figure, percent, plural, some } from '../simulation/text';
import { unknownMetric } from './errors';
import type { ScenarioResult } from './result';
import type { Series } from './series';

/** A reason to doubt the figures of an experiment. */
export interface Warning {
  kind: 'deadlock' | 'unsettled' | 'few-replications' | 'precision' | 'missing' | 'run' | 'repeatability' | 'versions';
  /** The scenario's name, unless it is about them all. */
  scenario?: string;
  message: string;
}

const ENOUGH_REPLICATIONS = 10;
const LINES = /\.(waiting|putWaiting|length|size)$/;

/** The means of the four quarters of a level, if each is above the last and the rise is large. */
function steadyRise(values: number[]): number[] | undefined {
  const size = values.length / 4;
  const quarters = [0, 1, 2, 3].map((q) => values.slice(q * size, (q + 1) * size).reduce((a, b) => a + b, 0) / size);
  const rise = quarters[3] - quarters[0];
  const steady = quarters.slice(1).every((mean, q) => mean - quarters[q] > 0.1 * rise);
  return steady && rise > 3 && rise > 0.3 * quarters[3] ? quarters : undefined;
}

function* aboutScenario(result: ScenarioResult<object>, series: Series): Generator<Omit<Warning, 'scenario'>> {
  const { replications, precision, profile, metrics } = result;
  const [first] = series.deadlocks;
  if (first) {
    const count = `${series.deadlocks.length} of ${plural(replications, 'replication')}`;
    const message = `Deadlock in ${count}. In replication ${first.replication}, ${describeDeadlock(first.deadlock!)}.`;
    yield { kind: 'deadlock', message };
  }
  for (const [name, values] of Object.entries(profile.levels)) {
    const quarters = LINES.test(name) ? steadyRise(values) : undefined;
    if (quarters === undefined) continue;
    const message =
      `${name} never settles: it grows from ${figure(quarters[0])} in the first quarter of a run to` +
      ` ${figure(quarters[3])} in the last. If the system is overloaded, its means depend on the length of the run.`;
    yield { kind: 'unsettled', message };
  }
  if (precision && !precision.reached) {
    const achieved = Number.isFinite(series.achieved)
      ? `is at ±${percent(series.achieved)}`
      : 'has no relative precision';
    const message =
      `The cap of ${replications} replications was reached: ${precision.metric} ${achieved},` +
      ` and ±${percent(precision.relative)} was asked for.`;
    yield { kind: 'precision', message };
  }
  const partial = Object.entries(metrics).filter(
    ([name, { missing }]) => missing && !/\.(variance|sd|min|max|p\d\d)$/.test(name),
  );
  if (partial.length > 0) {
    const list = some(partial.map(([name, { n }]) => `${name} (${n} of ${replications})`));
    yield { kind: 'missing', message: `Only some replications had ${list}.` };
  }
  for (const message of series.warnings) yield { kind: 'run', message };
}

/** @internal */
export function warningsOf(
  { headline = [], goal }: Model<object>,
  scenarios: ScenarioResult<object>[],
  all: Series[],
): Warning[] {
  const warnings: Warning[] = scenarios.flatMap((scenario, i) =>
    [...aboutScenario(scenario, all[i])].map(({ kind, message }) => ({ kind, scenario: scenario.name, message })),
  );
  const fewest = scenarios.reduce((least, scenario) => Math.min(least, scenario.replications), Infinity);
  if (fewest < ENOUGH_REPLICATIONS) {
    const effect = fewest === 1 ? 'there are no intervals' : 'the intervals are rough';
    const message = `Too few replications: with ${fewest}, ${effect}. Use ${ENOUGH_REPLICATIONS} or more.`;
    warnings.push({ kind: 'few-replications', message });
  }
  const known = new Set(all.flatMap((series) => [...series.metrics.keys()]));
  for (const metric of new Set([...(goal ? [goal.metric] : []), ...headline])) {
    if (!known.has(metric)) warnings.push({ kind: 'missing', message: unknownMetric(metric, known).message });
  }
  return warnings;
}
