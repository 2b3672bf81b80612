// Signs that a study asks something other than what was meant. None is an error, since each could be on purpose.
import { figure, percent, some } from '../../core/base/text';
import { LINES, type Metric, wholeOf } from '../../modelling/simulation/catalogue';
import { type Labels, labelKeys } from '../../modelling/simulation/labels';
import { ownValue } from '../../modelling/simulation/metrics';
import { type Goal, type Model, boundOf } from '../../modelling/simulation/model';
import type { MetricResult, Observations } from '../estimate/observations';
import { spell } from '../plan/parameters';
import { editsBetween } from '../run/unknown-metric';
import type { Warning } from '../run/warning';
import type { Series } from './series';

type Metrics = Record<string, MetricResult>;
/** A scenario that has been judged. */
type Judged = [Metrics, Observations];

export function aboutConfidence(confidence: number): Warning[] {
  if (confidence >= 0.5) return [];
  const message = `The confidence is ${figure(confidence)}, so most intervals will miss the true value. For intervals that are wrong ${percent(confidence)} of the time, give ${figure(1 - confidence)}.`;
  return [{ kind: 'confidence', message }];
}

/** Whether a tally has had 1s, and nothing else but 0s: only then is the sum of its squares that of its values. */
function hasZerosAndOnes(subject: Metric, metrics: Metrics): boolean {
  const of = (figure: string): MetricResult | undefined => ownValue(metrics, subject.with({ figure, isPooled: false }));
  const ends = [...(of('min')?.values ?? []), ...(of('max')?.values ?? [])];
  return ends.includes(1) && ends.every((x) => x === 0 || x === 1) && of('sum')!.values.every(Number.isInteger);
}

/** Whether a scenario shows a metric to be a share, rather than a figure that happens to be small. */
function isShareIn(name: string, metrics: Metrics, observations: Observations, labels: Labels): boolean {
  const subject = observations.catalogue.get(name);
  if (subject.part !== undefined) return subject.part === 'utilization';
  if (subject.figure !== undefined && !subject.isTypical) return false;
  const units = labelKeys(subject).map((key) => Object(ownValue(labels, key)) as { unit?: string });
  if (units.find(({ unit }) => unit)?.unit === '%') return metrics[name].mean <= 1;
  return subject.kind === 'tally' ? hasZerosAndOnes(subject, metrics) : observations.isShareOfCount(subject.collector);
}

function aboutGoal(goal: Goal, { labels = {} }: Model<object>, judged: Judged[]): Warning[] {
  const having = judged.filter(([metrics]) => Object.hasOwn(metrics, goal.metric));
  if (having.length === 0) return [];
  const [[, { catalogue }]] = having;
  const subject = catalogue.get(goal.metric);
  // One in which nothing happened says nothing either way.
  const telling = having.filter(([metrics]) => metrics[goal.metric].mean !== 0);
  const isShare = (telling.length > 0 ? telling : having).every((each) => isShareIn(goal.metric, ...each, labels));
  const bound = boundOf(goal);
  const isCeiling = goal.atMost !== undefined;
  // Work that goes on after a cut in capacity can take a utilization a little above 1.
  const isAbove = isShare && (subject.part ? bound >= 2 : bound > 1 || (isCeiling && bound === 1));
  const isBelow = (isShare || subject.part !== undefined) && (bound < 0 || (!isCeiling && bound === 0));
  if (!isAbove && !isBelow) return [];
  const why = isAbove ? 'is a share, from 0 to 1' : 'is never below 0';
  const cure = bound > 1 && bound <= 100 ? ` For ${figure(bound)}%, give ${figure(bound / 100)}.` : '';
  const message = `The goal of at ${isCeiling ? 'most' : 'least'} ${figure(bound)} cannot be ${isAbove === isCeiling ? 'missed' : 'met'}, because ${goal.metric} ${why}.${cure}`;
  return [{ kind: 'goal', message }];
}

/** A slot that a run passes only during the warm-up. In a later cycle, its levels would have been seen. */
function aboutWarmUp(goals: readonly Goal[], model: Model<object>, series: Series): Warning[] {
  const { slots, start = 0, headline = [] } = model;
  const { warmUp } = series.job(0);
  if (slots === undefined || warmUp === 0) return [];
  const { catalogue, metrics } = series.observations;
  const levels = [...metrics.keys()]
    .map((name) => catalogue.get(name))
    .filter(({ kind, figure }) => kind === 'level' && figure === 'mean');
  const first = Math.floor(start / slots.width) * slots.width;
  const isInside = (slot: number): boolean =>
    slots.period === undefined
      ? slot + slots.width <= start + warmUp
      : levels.length > 0 &&
        slot >= first &&
        slot + slots.width <= start + warmUp &&
        levels.every((each) => each.slot !== slot);
  const name = [...goals.map(({ metric }) => metric), ...headline].find((each) => {
    const slot = wholeOf(each) === undefined ? catalogue.get(each).slot : first;
    return slot !== undefined && isInside(slot);
  });
  const message = `${name} is about a slot inside the warm-up. Such a slot counts only those who were still waiting when the warm-up ended, so its figures mislead. If a run is one day, leave out the warm-up.`;
  return name === undefined ? [] : [{ kind: 'goal', message }];
}

/** The keys in `given` that seem to be meant for others of `usual`, each with the one that it is meant for. */
function misspelt(path: string, given: unknown, usual: unknown): string[] {
  if (typeof given !== 'object' || typeof usual !== 'object' || !given || !usual) return [];
  const [own, known] = [given, usual] as Record<string, unknown>[];
  const deeper = Object.keys(own).flatMap((key) =>
    misspelt(`${path}.${key}`, own[key], Array.isArray(usual) ? (known[key] ?? usual[0]) : ownValue(known, key)),
  );
  // A distribution has the fields of its family, and `draw` refuses any other.
  if (Array.isArray(given) || ('family' in own && 'family' in known)) return deeper;
  const strange = Object.keys(own).filter((key) => !Object.hasOwn(known, key));
  const absent = Object.keys(known).filter((key) => !Object.hasOwn(own, key));
  const isSwap = strange.length === 1 && absent.length === 1 && Object.keys(known).length > 1;
  const slips = strange.flatMap((key) => {
    // Beside `ward1` or `wardA`, there may well be a `ward2` or a `wardB`.
    const stemOf = (text: string): string => text.replace(/(\d+|[A-Z])$/, '');
    const isNear = (other: string): boolean =>
      stemOf(other) !== stemOf(key) &&
      editsBetween(key.toLowerCase(), other.toLowerCase()) <= Math.min(2, key.length - 1, other.length / 2 + 0.5);
    const meant =
      absent.find(isNear) ??
      (isSwap ? absent[0] : Object.keys(known).find((other) => other.length > 3 && isNear(other)));
    return meant === undefined ? [] : `${path} has "${key}", and its default has "${meant}"`;
  });
  return [...slips, ...deeper];
}

export function aboutKeys({ parameters: defaults }: Model<object>, all: object[]): Warning[] {
  const slips = all.flatMap((parameters) =>
    Object.entries(parameters).flatMap(([key, value]) =>
      misspelt(key, value, (defaults as Record<string, unknown>)[key]),
    ),
  );
  return [...new Set(slips)].map((slip) => ({
    kind: 'parameters',
    message: `The parameter ${slip}. If that is a slip, the model has not read the value that you gave.`,
  }));
}

/** Whether they have had runs on the same random numbers, and all of those came out the same. */
function haveSameRuns({ observations: a }: Series, { observations: b }: Series): boolean {
  const count = Math.min(a.count, b.count);
  const isSame = ([name, values]: [string, unknown[]]): boolean =>
    values.every((value, i) => i >= count || value === b.metrics.get(name)?.[i]);
  return a.metrics.size > 0 && [...a.metrics].every(isSame);
}

function aboutIdleParameters(given: Series[]): Warning[] {
  const all = given.filter((each) => each.count > 0 && each.job(0).replication === given[0].job(0).replication);
  const keys = Object.keys(all[0]?.scenario.parameters ?? {});
  const spelt = all.map(({ scenario }) =>
    keys.map((key) => spell((scenario.parameters as Record<string, unknown>)[key])),
  );
  const areAllSame = all.every((each) => haveSameRuns(each, all[0]));
  const idle = keys.filter((_, k) => {
    if (spelt.every((values) => values[k] === spelt[0][k])) return false;
    // Each is compared with the first that differs from it in nothing else.
    const firsts = new Map<string, number>();
    let hasPair = false;
    for (const [i, values] of spelt.entries()) {
      const rest = JSON.stringify(values.filter((_, other) => other !== k));
      const first = firsts.get(rest) ?? i;
      if (!haveSameRuns(all[first], all[i])) return false;
      hasPair ||= values[k] !== spelt[first][k];
      firsts.set(rest, first);
    }
    return hasPair || areAllSame;
  });
  if (idle.length === 0) return [];
  const message = `Changing ${some(idle)} changed no figure in any run. Either the model does not use what it is given, or these values make no difference.`;
  return [{ kind: 'parameters', message }];
}

function aboutBacklogs({ backlogs = [] }: Model<object>, all: Series[]): Warning[] {
  const isLine = (name: string): boolean =>
    all.some(({ observations: { catalogue, metrics } }) =>
      [name, ...LINES.map((part) => `${name}.${part}`)].some(
        (level) => metrics.has(`${level}.value`) && LINES.includes(catalogue.get(level).part!),
      ),
    );
  const unknown = backlogs.filter((name) => !isLine(name)).map((name) => `"${name}"`);
  if (unknown.length === 0) return [];
  const message = `backlogs has ${some(unknown)}, but the model made no resource, store or queue of that name. Mend the spelling, or take it out.`;
  return [{ kind: 'backlogs', message }];
}

/** `all` has every scenario that was run. */
export function aboutQuestion(
  model: Model<object>,
  goals: readonly Goal[],
  judged: Judged[],
  all: Series[],
): Warning[] {
  return [
    ...aboutConfidence(all[0].confidence),
    ...goals.flatMap((goal) => aboutGoal({ ...goal, metric: wholeOf(goal.metric) ?? goal.metric }, model, judged)),
    ...aboutWarmUp(goals, model, all[0]),
    ...aboutKeys(
      model,
      all.map(({ scenario }) => scenario.parameters),
    ),
    ...aboutIdleParameters(all),
    ...aboutBacklogs(model, all),
  ];
}
