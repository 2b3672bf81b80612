// Whether a scenario meets its goal. The interval gives a first answer, and each doubt that could overturn it makes
// the answer 'unclear', with a warning that says why.
import type { Goal } from '../../modelling/simulation/model';
import { figure, percent, plural } from '../../core/base/text';
import type { Interval } from '../estimate/analysis';
import type { Congestion } from './congestion';
import type { MetricResult } from './result';
import { allowingForSkew, boundsOf } from '../estimate/skew';
import type { Warning } from './warnings';

/** @internal */
export type Verdict = 'met' | 'missed' | 'unclear';

/** @internal All that a verdict rests on. */
export interface Case {
  goal: Goal;
  metrics: Record<string, MetricResult>;
  replications: number;
  congestion: Congestion[];
  /** True if there is already a warning of something that makes every figure doubtful, such as a deadlock. */
  isUnsound: boolean;
}

interface Doubt {
  overturns: boolean;
  /** Left out if another warning says it already. */
  warning?: Omit<Warning, 'scenario'>;
}

/** These do not get better by leaving out those who are still waiting. */
const NOT_FLATTERED = /\.(utilization|count|rate|busy\.\w+|capacity\.\w+|down\.\w+)(@[^@]*)?$/;

const MOST_GIVING_UP = 0.25;

function verdictOn(
  { atLeast = -Infinity, atMost = Infinity }: Goal,
  { low, high }: Pick<Interval, 'low' | 'high'>,
): Verdict {
  if (low >= atLeast && high <= atMost) return 'met';
  return high < atLeast || low > atMost ? 'missed' : 'unclear';
}

function verdictOnMean(goal: Goal, { mean }: Interval): Verdict {
  return verdictOn(goal, { low: mean, high: mean });
}

function metricIn({ metrics }: Case, name: string): MetricResult | undefined {
  return Object.hasOwn(metrics, name) ? metrics[name] : undefined;
}

/** A tally is a share if it has only 0s and 1s. Of any other metric, only the values of its runs are known. */
function isShareIn(theCase: Case, metric: MetricResult): boolean {
  const { metric: name, atLeast, atMost = atLeast } = theCase.goal;
  const extremes = metricIn(theCase, name.replace(/(\.pooled)?\.mean(@[^@]*)?$/, '.max$2'));
  if (atMost! > 1 || /\.(wait|totalWait)\.|\.p\d\d(@|$)/.test(name)) return false;
  if (extremes !== undefined && extremes !== metric) return extremes.values.every((x) => x === 0 || x === 1);
  return boundsOf(metric.values).most === 1;
}

/** Those who give up or balk are in no wait, so the worse the line is, the fewer it counts. */
function doubtOfGivingUp(theCase: Case): Doubt[] {
  const [, owner, slot = ''] =
    /^(.*)\.(?:wait|totalWait)\.(?:pooled\.)?(?:mean|max|p\d\d)(@[^@]*)?$/s.exec(theCase.goal.metric) ?? [];
  const mean = (part: string): number => metricIn(theCase, `${owner}.${part}${slot}`)?.mean ?? 0;
  const share = 1 - mean('wait.count') / (mean('wait.count') + mean('timeouts') + mean('balks'));
  if (owner === undefined || !(share > MOST_GIVING_UP)) return [];
  const message = `${percent(share)} of those who came to ${owner} gave up or balked, and ${theCase.goal.metric} leaves them out. Set the goal on a ratio that counts everybody, such as the share served in time.`;
  return [{ overturns: true, warning: { kind: 'gave-up', message } }];
}

function doubtOfCongestion(
  theCase: Case,
  metric: MetricResult,
  { name, shareLeft, understatement, slots }: Congestion,
): Doubt {
  const { goal } = theCase;
  const slot = /@(-?[\d.e+-]+)$/.exec(goal.metric)?.[1];
  if (NOT_FLATTERED.test(goal.metric) || (slot !== undefined && slots?.has(Number(slot)) === false))
    return { overturns: false };
  const isItsWait = [`${name}.wait.mean`, `${name}.wait.pooled.mean`].includes(goal.metric);
  const isShare = slot === undefined && isShareIn(theCase, metric);
  if (shareLeft === undefined || !(isItsWait || isShare)) return { overturns: true };
  // At worst all who are left count against a share, and they wait three times as much more as was guessed.
  const worst = isItsWait
    ? { low: metric.low, high: metric.high + 3 * Math.abs(understatement!) }
    : { low: metric.low * (1 - shareLeft), high: metric.high * (1 - shareLeft) + shareLeft };
  return { overturns: verdictOn(goal, worst) !== 'met' };
}

/** Another metric may be what was meant: it counts if the two fall on opposite sides, and either is clearly there. */
function doubtOfRival(
  theCase: Case,
  metric: MetricResult,
  rivalName: string,
  kind: Warning['kind'],
  why: string,
): Doubt[] {
  const { goal } = theCase;
  const rival = rivalName === goal.metric ? undefined : metricIn(theCase, rivalName);
  if (rival === undefined || verdictOnMean(goal, rival) === verdictOnMean(goal, metric)) return [];
  if (verdictOn(goal, metric) === 'unclear' && verdictOn(goal, rival) === 'unclear') return [];
  const message = `${goal.metric} is ${figure(metric.mean)}, but ${rivalName} is ${figure(rival.mean)}, on the other side of the goal. ${why}`;
  return [{ overturns: true, warning: { kind, message } }];
}

/**
 * @internal A tally that had nothing to observe in a few runs is no loss. Anything else may be missing because it was
 * infinite.
 */
export function isTooOftenMissing(
  name: string,
  missing: number,
  runs: number,
  has: (name: string) => boolean,
): boolean {
  return missing > (has(name.replace(/\.\w+(@[^@]*)?$/, '.sum$1')) ? runs / 10 : 0);
}

/** Doubts that the metric measures what it seems to. More runs would not lay them. */
function* doubtsOfMeaning(theCase: Case, metric: MetricResult, first: Verdict): Generator<Doubt> {
  const { goal, replications, congestion, isUnsound, metrics } = theCase;
  yield { overturns: isUnsound };
  if (first === 'met') for (const each of congestion) yield doubtOfCongestion(theCase, metric, each);
  if (first === 'met') yield* doubtOfGivingUp(theCase);
  const has = (name: string): boolean => Object.hasOwn(metrics, name);
  yield { overturns: isTooOftenMissing(goal.metric, metric.missing?.length ?? 0, replications, has) };
}

/** @internal The doubts that would overturn a verdict of 'met', however many runs bore it out. */
export function underminingDoubts(theCase: Case): Pick<Doubt, 'warning'>[] {
  const metric = metricIn(theCase, theCase.goal.metric);
  return metric ? [...doubtsOfMeaning(theCase, metric, 'met')].filter((doubt) => doubt.overturns) : [];
}

function* doubtsOf(theCase: Case, metric: MetricResult, first: Verdict): Generator<Doubt> {
  const { goal, replications } = theCase;
  const name = goal.metric;
  yield* doubtsOfMeaning(theCase, metric, first);

  const pooled = name.replace(/(\.(?:mean|p\d\d))?(@[^@]*)?$/, '.pooled$1$2');
  const weighting =
    'The first gives each run the same weight, and the second each observation. If the goal is about people or jobs rather than days, set it on the second.';
  if (!metric.pooled) yield* doubtOfRival(theCase, metric, pooled, 'pooled', weighting);
  const resuming =
    'The first counts each return to the line after a preemption as a wait of its own. For all the waiting of a job, set the goal on the second.';
  yield* doubtOfRival(theCase, metric, name.replace(/\.wait\.(?=[^@]*(@|$))/, '.totalWait.'), 'preempted', resuming);

  if (metric.alike && first === 'unclear' && verdictOnMean(goal, metric) === 'met') {
    const message = `${name} was ${figure(metric.mean)} in all ${plural(metric.pooled ? replications : metric.n, 'replication')}, but the model is random, and a rare run may differ. Run more replications.`;
    yield { overturns: true, warning: { kind: 'alike', message } };
  }
  if (
    !metric.pooled &&
    !metric.alike &&
    first !== 'unclear' &&
    verdictOn(goal, allowingForSkew(metric, boundsOf(metric.values))) !== first
  ) {
    const message = `The interval of ${name} is only just clear of the goal, and its runs are too lopsided for that to be trusted. Run more replications.`;
    yield { overturns: true, warning: { kind: 'skewed', message } };
  }
}

/** @internal `undefined` if the scenario lacks the goal's metric. */
export function judge(theCase: Case): { verdict: Verdict; warnings: Omit<Warning, 'scenario'>[] } | undefined {
  const metric = metricIn(theCase, theCase.goal.metric);
  if (metric === undefined) return undefined;
  const first = verdictOn(theCase.goal, metric);
  const doubts = [...doubtsOf(theCase, metric, first)];
  return {
    verdict: doubts.some((doubt) => doubt.overturns) ? 'unclear' : first,
    warnings: doubts.flatMap((doubt) => doubt.warning ?? []),
  };
}
