import * as check from '../../core/base/check';
import { figure } from '../../core/base/text';
import { ownValue } from '../../modelling/simulation/metrics';
import { type Model, defineModel } from '../../modelling/simulation/model';
import { boundsOf } from '../estimate/skew';
import { followPlan } from '../experiments/experiment';
import { isUnmeasured } from '../judge/data-doubts';
import { type ExperimentResult, isUnsound, resultOf } from '../judge/result';
import { EXPERIMENT_OPTIONS, type ExperimentOptions, planOf } from '../plan/plan';
import { UnknownMetric } from '../run/unknown-metric';
import type { Warning } from '../run/warning';
import { type Agreement, agreementOf, differsInSpread } from './agreement';
import { type Observed, type RealRecord, match, recordOf, requireEnough } from './record';

/** Options of `validate`. They must give one scenario. By default it has five runs for each period, but from 100 to 1,000. */
export interface ValidateOptions<P> extends ExperimentOptions<P> {
  observed: Observed;
  /** A share of the observed mean that is too small to matter. Default 0.1. */
  within?: number;
}

/** The result of `validate`. It is plain data, and what `--json` writes. */
export interface ValidationResult<P = object> {
  format: 'passivate-validation';
  /** The version of this format. */
  version: 1;
  within: number;
  /** By their names in the record. Their differences all hold together, at the confidence of the experiment. */
  metrics: Record<string, Agreement>;
  /** The columns of the record that are no metric of the model. */
  ignored: string[];
  /** The runs, without the model's goal. */
  experiment: ExperimentResult<P>;
  /** Those of the experiment too. */
  warnings: Warning[];
}

/** So many runs that their noise is small beside the record's. */
const [RUNS_FOR_EACH_PERIOD, FEWEST_RUNS, MOST_RUNS] = [5, 100, 1000];

function aboutSpread(name: string, { observed, simulated }: Agreement): Warning {
  const [how, advice] =
    observed.sd > simulated.sd
      ? [
          'more',
          'See that a run is as long as a period. If it is, the model understates bad periods, and may lack days that differ, as variation gives them, or breakdowns and absences.',
        ]
      : [
          'less',
          'See that a run is as long as a period. If it is, the model overstates bad periods, perhaps because real people adapt to the load.',
        ];
  const message = `In ${name}, real periods vary much ${how} than the model's runs: their standard deviation is ${figure(observed.sd)}, and that of the runs ${figure(simulated.sd)}. ${advice}`;
  return { kind: 'spread', message };
}

/** A record that has 68 where the model has 0.68. */
function aboutPercentages([name, { observed, simulated }]: [string, Agreement]): Warning[] {
  const ratio = observed.mean / simulated.mean;
  if (!(boundsOf(simulated.values).most === 1 && observed.mean > 1 && ratio > 30 && ratio < 300)) return [];
  const message = `${name} is from 0 to 1 in the model, but ${figure(observed.mean)} on average in the record. If those are percentages, write 68% as 0.68, or in a file with its % sign.`;
  return [{ kind: 'record', message }];
}

export async function validateAgainst(
  model: Model<object>,
  record: RealRecord,
  { within = 0.1, ...options }: Omit<ValidateOptions<object>, 'observed'>,
): Promise<ValidationResult> {
  if (!(typeof within === 'number' && within >= 0 && within < 1))
    throw check.badNumber('validate: within', 'a share of the observed mean, such as 0.1 for 10%', within);
  if (options.precision === undefined)
    options.replications ??= Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, RUNS_FOR_EACH_PERIOD * record.periods));
  const plan = planOf(model, options);
  if (plan.scenarios.length > 1)
    throw new RangeError('A record is of one scenario. Give the parameters that the real system had, and no sweep.');
  if (plan.max < 2) throw new RangeError('A validation needs two replications or more.');
  const [all, doubts] = await followPlan(model, plan, options, (known) => {
    for (const [name] of match(record, known, false).names) requireEnough(name, record.columns.get(name)!());
  });
  const [{ observations, deadlocks, resamples }] = all;
  const { names, others } = match(record, observations.names(), true);
  // A period has one value, so it is what a single run gives that it has to be compared with.
  const headline = names.map(([, metric]) => observations.catalogue.get(metric).with({ isPooled: false }));
  const experiment = resultOf({ ...model, goal: undefined, goals: undefined, headline }, plan, all, doubts);
  const standard = { within, confidence: plan.confidence, count: names.length };
  const isInDoubt = isUnsound(all) || deadlocks.length > 0 || isUnmeasured(resamples);
  const metrics = names.map(([name], i): [string, Agreement] => {
    const simulated = ownValue(experiment.scenarios[0].metrics, headline[i]);
    if (simulated === undefined) throw new UnknownMetric(headline[i], observations.names());
    const found = agreementOf(simulated, requireEnough(name, record.columns.get(name)!()), standard);
    return [name, { ...found, ...(isInDoubt && { verdict: 'unclear' }), metric: headline[i] }];
  });
  // The mean of an antithetic pair varies less than a run does.
  const unlike = metrics.filter(([, each]) => !experiment.antithetic && differsInSpread(each, names.length));
  return {
    format: 'passivate-validation',
    version: 1,
    within,
    metrics: Object.fromEntries(metrics),
    ignored: others.map(([name]) => name),
    experiment,
    warnings: [
      ...metrics.flatMap(aboutPercentages),
      ...unlike.map(([name, each]) => aboutSpread(name, each)),
      ...others.flatMap(([, { isSlip, message }]): Warning[] => (isSlip ? [{ kind: 'record', message }] : [])),
      ...experiment.warnings,
    ],
  };
}

/**
 * Whether a model reproduces a record of the real system. For each metric in the record, it compares the mean of the
 * runs with that of the real periods, and warns if one varies much more than the other.
 */
export async function validate<P extends object>(
  model: Model<P>,
  options: ValidateOptions<NoInfer<P>>,
): Promise<ValidationResult<P>> {
  check.options('validate', options, ['observed', 'within', ...EXPERIMENT_OPTIONS]);
  const { observed, ...rest } = options;
  return (await validateAgainst(defineModel(model), recordOf(observed), rest)) as ValidationResult<P>;
}
