// Whether a scenario meets its goal. The interval gives a first answer, and each doubt that could overturn it makes
// the answer 'unclear', with a warning that says why.
import { figure, percent, plural } from '../../core/base/text';
import type { TimeUnit } from '../../core/base/units';
import type { Metric, Part } from '../../modelling/simulation/catalogue';
import { ownValue } from '../../modelling/simulation/metrics';
import { type Goal, boundOf } from '../../modelling/simulation/model';
import type { Interval } from '../estimate/analysis';
import type { MetricResult } from '../estimate/observations';
import { allowingForSkew, boundsOf } from '../estimate/skew';
import type { Warning } from '../run/warning';
import type { Congestion } from './congestion';
import { adviceOnData, reachOver } from './data-doubts';
import type { Sources } from './resamples';

/** Whether a goal is met. */
export type Verdict = 'met' | 'missed' | 'unclear';

/** All that a verdict rests on. */
export interface Case {
  goal: Goal;
  /** What the goal is about. */
  subject: Metric;
  metrics: Record<string, MetricResult>;
  replications: number;
  confidence: number;
  congestion: Congestion[];
  /** True if there is already a warning of something that makes every figure doubtful, such as a deadlock. */
  isUnsound: boolean;
  /** Of the doubt that the data leave about the goal's metric, if it has `overall`. */
  sources: Sources | undefined;
  unit: TimeUnit | undefined;
}

interface Doubt {
  overturns: boolean;
  /** Left out if another warning says it already. */
  warning?: Omit<Warning, 'scenario'>;
}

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

/** A tally is a share if it has only 0s and 1s. Of any other metric, only the values of its runs are known. */
function isShareIn({ goal, subject, metrics }: Case, metric: MetricResult): boolean {
  if (boundOf(goal) > 1 || subject.isWait || subject.percentile) return false;
  const extremes = subject.figure === 'mean' && ownValue(metrics, subject.with({ figure: 'max', isPooled: false }));
  const { values } = ownValue(metrics, subject.with({ isPooled: false })) ?? metric;
  return extremes ? extremes.values.every((x) => x === 0 || x === 1) : boundsOf(values).most === 1;
}

/**
 * Counts, and how the units of a resource are used, do not get better by leaving out those who are still waiting. Nor
 * do the figures of another line, or a level, which counts them for as long as they have waited.
 */
function mayBeFlattered({ subject, metrics }: Case, { kind: doubt, name, slots }: Congestion): boolean {
  const { kind, figure, part, owner = name, slot } = subject;
  if (owner !== name || (kind === 'level' && doubt === 'left-waiting')) return false;
  if (slot !== undefined && slots?.has(slot) === false) return false;
  if (kind === 'counter') return !Object.hasOwn(metrics, subject.with({ figure: 'rate' }));
  return figure !== 'count' && !['utilization', 'busy', 'capacity', 'down', 'blocked'].includes(part!);
}

/** Those who give up or balk are in no wait, so the worse the line is, the fewer it counts. */
function doubtOfGivingUp({ subject, metrics }: Case): Doubt[] {
  if (!subject.isWait || subject.part === 'putWait' || !(subject.isTypical || subject.figure === 'max')) return [];
  const mean = (part: Part, figure?: string): number =>
    ownValue(metrics, subject.with({ part, figure, isPooled: false }))?.mean ?? 0;
  const share = 1 - mean('wait', 'count') / (mean('wait', 'count') + mean('timeouts') + mean('balks'));
  if (!(share > MOST_GIVING_UP)) return [];
  const message = `${percent(share)} of those who came to ${subject.owner} gave up or balked, and ${subject.name} leaves them out. Judge by a ratio that counts everybody, such as the share served in time.`;
  return [{ overturns: true, warning: { kind: 'gave-up', message } }];
}

/** Where the metric could be if those who are left were counted; `undefined` if there is no telling. */
function atWorst(
  theCase: Case,
  metric: MetricResult,
  congestion: Congestion,
): Pick<Interval, 'low' | 'high'> | undefined {
  const { slot, part, figure, percentile } = theCase.subject;
  const { shareLeft, understatement, isGrowing } = congestion;
  if (slot !== undefined || percentile || figure === 'min') return undefined;
  // They wait three times as much more as was guessed.
  if (part === 'wait' && figure === 'mean' && understatement !== undefined)
    return { low: metric.low, high: metric.high + 3 * Math.abs(understatement) };
  // They all count against a share, and for nothing in a figure that is to be high, such as a throughput.
  const low = metric.low - Math.abs(metric.low) * shareLeft;
  if (!isShareIn(theCase, metric)) return { low, high: Infinity };
  return isGrowing ? undefined : { low, high: metric.high * (1 - shareLeft) + shareLeft };
}

function doubtOfCongestion(theCase: Case, metric: MetricResult, congestion: Congestion): Doubt {
  if (!mayBeFlattered(theCase, congestion)) return { overturns: false };
  const worst = atWorst(theCase, metric, congestion);
  return { overturns: worst === undefined || verdictOn(theCase.goal, worst) !== 'met' };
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
  const rival = ownValue(theCase.metrics, rivalName);
  if (rival === undefined || verdictOnMean(goal, rival) === verdictOnMean(goal, metric)) return [];
  if (verdictOn(goal, metric) === 'unclear' && verdictOn(goal, rival) === 'unclear') return [];
  const message = `${goal.metric} is ${figure(metric.mean)}, but ${rivalName} is ${figure(rival.mean)}, on the other side of the goal. ${why}`;
  return [{ overturns: true, warning: { kind, message } }];
}

/**
 * A tally that had nothing to observe in a few runs is no loss. Anything else may be missing because it was
 * infinite.
 */
export function isTooOftenMissing({ kind }: Metric, missing: number, runs: number): boolean {
  return missing > (kind === 'tally' ? runs / 10 : 0);
}

/** Doubts that the metric measures what it seems to. More runs would not lay them. */
function* doubtsOfMeaning(theCase: Case, metric: MetricResult, first: Verdict): Generator<Doubt> {
  const { subject, replications, congestion, isUnsound } = theCase;
  yield { overturns: isUnsound };
  if (first === 'met') for (const each of congestion) yield doubtOfCongestion(theCase, metric, each);
  if (first === 'met') yield* doubtOfGivingUp(theCase);
  yield { overturns: isTooOftenMissing(subject, metric.missing?.length ?? 0, replications) };
}

/** The doubts that would overturn a verdict of 'met', however many runs bore it out. */
export function underminingDoubts(theCase: Case): Pick<Doubt, 'warning'>[] {
  const metric = ownValue(theCase.metrics, theCase.goal.metric);
  return metric ? [...doubtsOfMeaning(theCase, metric, 'met')].filter((doubt) => doubt.overturns) : [];
}

/** The data are what makes a verdict unclear if the runs alone are clear, or if no number of runs could be. */
function doubtOfData({ goal, sources, unit }: Case, metric: MetricResult): Doubt[] {
  const { mean, overall } = metric;
  if (!sources || !overall || verdictOn(goal, overall) !== 'unclear') return [];
  if (reachOver(sources, mean, boundOf(goal)) < 1 && verdictOn(goal, metric) === 'unclear') return [];
  const message = `The data are too few to tell whether the real system meets the goal: ${goal.metric} may be from ${figure(overall.low)} to ${figure(overall.high)}. ${adviceOnData(sources, mean, boundOf(goal), (metric.high - metric.low) / 2, unit)}`;
  return [{ overturns: true, warning: { kind: 'inputs', message } }];
}

function* doubtsOf(theCase: Case, metric: MetricResult, first: Verdict): Generator<Doubt> {
  const { goal, subject, metrics, replications } = theCase;
  const name = goal.metric;
  yield* doubtsOfMeaning(theCase, { ...metric, ...metric.overall }, first);
  yield* doubtOfData(theCase, metric);

  const pooled = subject.kind === 'tally' || subject.percentile ? subject.with({ isPooled: true }) : `${name}.pooled`;
  const weighting =
    subject.kind === 'level'
      ? 'The first is the mean of the percentiles of single runs. If the goal is about a share of all the time, set it on the second.'
      : 'The first gives each run the same weight, and the second each observation. If the goal is about people or jobs rather than days, set it on the second.';
  if (!metric.pooled && ownValue(metrics, pooled)?.pooled)
    yield* doubtOfRival(theCase, metric, pooled, 'pooled', weighting);
  const resuming =
    'The first counts each return to the line after a preemption as a wait of its own. For all the waiting of a job, set the goal on the second.';
  if (subject.part === 'wait' && subject.ownerKind === 'resource')
    yield* doubtOfRival(theCase, metric, subject.with({ part: 'totalWait' }), 'preempted', resuming);

  if (metric.alike && verdictOn(goal, metric) === 'unclear' && verdictOnMean(goal, metric) === 'met') {
    const message = `${name} was ${figure(metric.mean)} in all ${plural(metric.pooled ? replications : metric.n, 'replication')}, but the model is random, and a rare run may differ. Run more replications.`;
    yield { overturns: true, warning: { kind: 'alike', message } };
  }
  if (
    !metric.pooled &&
    !metric.alike &&
    first !== 'unclear' &&
    verdictOn(goal, allowingForSkew(metric, theCase.confidence, boundsOf(metric.values))) !== first
  ) {
    const message = `The interval of ${name} is only just clear of the goal, and its runs are too lopsided for that to be trusted. Run more replications.`;
    yield { overturns: true, warning: { kind: 'skewed', message } };
  }
}

/** `undefined` if the scenario lacks the goal's metric. */
export function judge(theCase: Case): { verdict: Verdict; warnings: Omit<Warning, 'scenario'>[] } | undefined {
  const metric = ownValue(theCase.metrics, theCase.goal.metric);
  if (metric === undefined) return undefined;
  const first = verdictOn(theCase.goal, metric.overall ?? metric);
  const doubts = [...doubtsOf(theCase, metric, first)];
  return {
    verdict: doubts.some((doubt) => doubt.overturns) ? 'unclear' : first,
    warnings: doubts.flatMap((doubt) => doubt.warning ?? []),
  };
}
