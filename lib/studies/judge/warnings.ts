import { plural, some } from '../../core/base/text';
import { describeDeadlock } from '../../modelling/resources/servers/deadlocks';
import { type Metric, expandSlots } from '../../modelling/simulation/catalogue';
import { labelKeys } from '../../modelling/simulation/labels';
import { type Model, goalsOf } from '../../modelling/simulation/model';
import { pathIn } from '../../modelling/simulation/paths';
import { describeWidth, excessWidth } from '../plan/precision';
import { UnknownMetric } from '../run/unknown-metric';
import type { Warning } from '../run/warning';
import type { Congestion } from './congestion';
import { catalogueOf, metricNames } from './metric-names';
import type { ScenarioResult } from './result';
import type { Series } from './series';

const ENOUGH_REPLICATIONS = 10;

export function* aboutScenario(
  result: ScenarioResult<object>,
  series: Series,
  congestion: Congestion[],
  decisive: Set<string>,
): Generator<Omit<Warning, 'scenario'>> {
  const { replications, precision, metrics } = result;
  const [first] = series.deadlocks;
  if (first) {
    const count = `${series.deadlocks.length} of ${plural(replications, 'replication')}`;
    const message = `Deadlock in ${count}. In replication ${first.replication}, ${describeDeadlock(first.deadlock!)}.`;
    yield { kind: 'deadlock', message };
  }
  // That a deadlock leaves some waiting need not be said.
  yield* congestion.filter(({ kind }) => kind === 'unsettled' || !first);
  if (precision && !precision.reached) {
    const { n, mean = NaN, low = NaN, high = NaN } = metrics[precision.metric] ?? {};
    const half = Math.max(high - mean, mean - low);
    const width =
      excessWidth(mean, half, precision) <= 1
        ? `had a value in only ${n} of them`
        : describeWidth(mean, half, precision);
    yield {
      kind: 'precision',
      message: `The cap of ${replications} replications was reached: ${precision.metric} ${width}. ${mean === 0 && precision.absolute === undefined ? 'Give an absolute width instead.' : 'Raise the cap, or ask for less.'}`,
    };
  }
  const isSaidByMean = ({ kind, figure, slot, percentile }: Metric): boolean =>
    slot !== undefined ||
    percentile !== undefined ||
    (kind === 'tally' && !['count', 'sum', 'mean'].includes(figure!)) ||
    figure === 'min' ||
    figure === 'max';
  // Whoever has said what to look at need not hear of a mean that has a pooled figure beside it.
  const isBeside = (metric: Metric): boolean =>
    decisive.size > 0 && (metric.kind === 'tally' || Object.hasOwn(metrics, `${metric.name}.pooled`));
  const partial = Object.entries(metrics).filter(([name, { missing }]) => {
    const metric = series.observations.catalogue.get(name);
    return missing && (decisive.has(name) || !(isSaidByMean(metric) || isBeside(metric)));
  });
  if (partial.length > 0) {
    const list = some(partial.map(([name, { n }]) => `${name} (${n} of ${replications})`));
    const message =
      `Only some replications had ${list}. In the others it had no observations, or was infinite or not a number, so` +
      ' the mean leaves them out. Use the pooled figure of a tally or a ratio, or give it a value in every run.';
    yield { kind: 'missing', message };
  }
  for (const message of series.warnings) yield { kind: 'run', message };
}

export function aboutStudy(model: Model<object>, scenarios: ScenarioResult<object>[], all: Series[]): Warning[] {
  const { headline = [], labels = {}, parameters } = model;
  const warnings: Warning[] = [];
  const [known, catalogue] = [metricNames({ scenarios }), catalogueOf(scenarios)];
  const old = all.reduce((sum, { observations }) => sum + observations.withoutSketches, 0);
  if (old > 0 && known.some((name) => catalogue.get(name).kind === 'tally' && catalogue.get(name).isPooled)) {
    const message = `Pooled quantiles are left out, because ${plural(old, 'stored run')} did not keep what they need. To have them, use a new folder.`;
    warnings.push({ kind: 'versions', message });
  }
  const fewest = scenarios.reduce((least, scenario) => Math.min(least, scenario.replications), Infinity);
  if (fewest < ENOUGH_REPLICATIONS) {
    const effect = fewest === 1 ? 'there are no intervals' : 'the intervals are rough';
    const message = `Too few replications: with ${fewest}, ${effect}. Use ${ENOUGH_REPLICATIONS} or more.`;
    warnings.push({ kind: 'few-replications', message });
  }
  for (const metric of new Set([...goalsOf(model).map((goal) => goal.metric), ...headline])) {
    if (expandSlots([metric], known).some((name) => !known.includes(name)))
      warnings.push({ kind: 'missing', message: new UnknownMetric(metric, known).message });
  }
  const keys = Object.keys(labels).filter((key) => !pathIn(parameters, key));
  const covered = new Set(keys.length > 0 ? known.flatMap((name) => labelKeys(catalogue.get(name))) : []);
  const idle = keys.filter((key) => !covered.has(key)).map((key) => `"${key}"`);
  if (idle.length > 0) {
    const message = `labels has ${some(idle)}, but the model gave no metric, collector, resource or parameter of that name. Mend the spelling, or take it out.`;
    warnings.push({ kind: 'labels', message });
  }
  return warnings;
}
