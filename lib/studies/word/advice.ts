// What a verdict leaves a reader asking: which scenario to look at, how bad a bad day is, and what to do next.
import { figure } from '../../core/base/text';
import { type Goal, boundOf, goalsOf, room } from '../../modelling/simulation/model';
import type { MetricResult } from '../estimate/observations';
import { relativeRoom, withGoals } from '../judge/goals';
import { catalogueOf } from '../judge/metric-names';
import type { ExperimentResult, ScenarioResult } from '../judge/result';
import type { Warning } from '../run/warning';

type Scenario = ScenarioResult<object>;

/** Beyond this, a scenario is so near its goal that the estimate of the number is worthless too. */
const MOST_ADVISED = 5000;
const MARGIN = Math.SQRT2;

/** The goals whose metrics it has, each with its verdict. */
export function verdictsOf({ model }: ExperimentResult, scenario: Scenario): ReturnType<typeof withGoals> {
  const {
    goal: verdict,
    goals = verdict && model.goal ? [{ metric: model.goal.metric, verdict }] : [],
    metrics,
  } = scenario;
  return withGoals(goalsOf(model), goals).filter(({ goal }) => Object.hasOwn(metrics, goal.metric));
}

/** Of the goals that give it its verdict, the one that leaves it the least room. */
export function bindingGoal(result: ExperimentResult, scenario: Scenario): Goal | undefined {
  const roomOf = (goal: Goal): number => relativeRoom(goal, scenario.metrics[goal.metric].mean);
  const isBinding = ({ verdict }: { verdict: string }): number => Number(verdict === scenario.goal);
  return verdictsOf(result, scenario).sort((a, b) => isBinding(b) - isBinding(a) || roomOf(a.goal) - roomOf(b.goal))[0]
    ?.goal;
}

/** The scenarios with that verdict, or else all that have one, from the nearest to a goal on. */
export function nearestFirst(result: ExperimentResult, verdict?: Scenario['goal']): Scenario[] {
  const all = result.scenarios.flatMap((scenario) => {
    const goal = scenario.goal === (verdict ?? scenario.goal) && bindingGoal(result, scenario);
    return goal ? { scenario, distance: Math.abs(relativeRoom(goal, scenario.metrics[goal.metric].mean)) } : [];
  });
  return all.sort((a, b) => a.distance - b.distance).map(({ scenario }) => scenario);
}

/** The one that meets the goal with the least to spare, which as a rule is the leanest; or else the nearest. */
export function leadingScenario(result: ExperimentResult): Scenario | undefined {
  return nearestFirst(result, 'met')[0] ?? nearestFirst(result, 'unclear')[0] ?? nearestFirst(result)[0];
}

/** How many replications missed the goal by themselves. A pooled figure has a figure of each run behind it. */
export function missesOf(
  { scenarios }: ExperimentResult,
  goal: Goal,
  { metrics }: Scenario,
): { missed: number; runs: number } | undefined {
  const ofOneRun = catalogueOf(scenarios).get(goal.metric).with({ isPooled: false });
  const { values = [] } = metrics[ofOneRun] ?? {};
  return values.length > 1
    ? { missed: values.filter((x) => room(goal, x) < 0).length, runs: values.length }
    : undefined;
}

/** A goal is about the average of many runs, and this is about one. */
export function aboutSingleRuns(result: ExperimentResult, goal: Goal, scenario: Scenario, what = 'the goal'): string[] {
  const { missed, runs } = missesOf(result, goal, scenario) ?? {};
  if (missed === undefined || runs === undefined) return [];
  const one = result.antithetic ? 'single antithetic pair' : 'single run';
  if (missed === 0) return [`None of the ${figure(runs)} ${one}s missed ${what}.`];
  if (missed === runs) return [`All ${figure(runs)} ${one}s missed ${what}.`];
  const share = figure(Number(((100 * missed) / runs).toPrecision(missed / runs > 0.99 ? 3 : 2)));
  return [`Of the ${figure(runs)} ${one}s, ${figure(missed)} (${share}%) missed ${what}.`];
}

function isWarned({ warnings }: ExperimentResult, { name }: Scenario, ...kinds: Warning['kind'][]): boolean {
  return warnings.some(({ kind, scenario }) => scenario === name && kinds.includes(kind));
}

/** Whether a warning says that more runs are what it needs. */
function isThin(result: ExperimentResult, scenario: Scenario): boolean {
  return isWarned(result, scenario, 'alike', 'skewed');
}

/**
 * The verdict. One that is unclear for want of data is `'needsData'`, and one that is unclear because of another
 * warning, and not because it is close, is `'doubted'`.
 */
export function standingOf(result: ExperimentResult, scenario: Scenario): Scenario['goal'] | 'doubted' | 'needsData' {
  if (scenario.goal !== 'unclear') return scenario.goal;
  if (scenario.goals?.some(({ metric }) => !Object.hasOwn(scenario.metrics, metric))) return 'doubted';
  const isClose = unclearGoals(result, scenario).some((goal) => {
    const metric = scenario.metrics[goal.metric];
    const { low, high } = metric.overall ?? metric;
    return !(low < high && (boundOf(goal) < low || boundOf(goal) > high));
  });
  if (!isClose) return isThin(result, scenario) ? 'unclear' : 'doubted';
  return isWarned(result, scenario, 'inputs') ? 'needsData' : 'unclear';
}

function unclearGoals(result: ExperimentResult, scenario: Scenario): Goal[] {
  return verdictsOf(result, scenario).flatMap(({ goal, verdict }) => (verdict === 'unclear' ? goal : []));
}

/** `undefined` if the interval is clear of the goal already. */
function replicationsNeeded(goal: Goal, metric: MetricResult, done: number): number | undefined {
  const { mean, sd, n, overall = metric } = metric;
  const bound = boundOf(goal);
  if (bound < overall.low || bound > overall.high) return undefined;
  const [reach, withData] = [metric, overall].map(({ low, high }) => (bound > mean ? high - mean : mean - low));
  // The doubt that comes from the data takes its part of the room, however many runs there are.
  const gap = Math.sqrt(Math.max(0, (bound - mean) ** 2 - (withData ** 2 - reach ** 2)));
  // The normal part of an interval shrinks with the root of the runs. What it allows for skew and for rare values
  // shrinks with the runs themselves. The margin is what settles four studies in five, and not just half.
  const normal = Math.min(reach, (2 * sd) / Math.sqrt(n) || 0);
  const [byRoot, byRuns] = [MARGIN * normal, 2 * (reach - normal)];
  const needed = done * ((byRoot + Math.sqrt(byRoot ** 2 + 4 * gap * byRuns)) / (2 * gap)) ** 2;
  const unit = 10 ** Math.max(1, Math.floor(Math.log10(needed)) - (needed < 300 ? 1 : 0));
  return Math.ceil(needed / unit) * unit;
}

/** What to do about the scenarios that are too close to call. */
export function nextStep(result: ExperimentResult): string[] {
  const { scenarios } = result;
  const unclear = nearestFirst(result, 'unclear').filter((each) => standingOf(result, each) !== 'needsData');
  if (unclear.some((each) => unclearGoals(result, each).some(({ metric }) => each.metrics[metric].n < 2)))
    return ['One value gives no interval, so run 10 replications or more.'];
  const needs = unclear.map((scenario) => {
    const each = unclearGoals(result, scenario).flatMap(
      (goal) => replicationsNeeded(goal, scenario.metrics[goal.metric], scenario.replications) ?? [],
    );
    const needed = each.length > 0 && standingOf(result, scenario) !== 'doubted' ? Math.max(...each) : undefined;
    return {
      name: scenario.name,
      needed: needed ?? (isThin(result, scenario) ? 4 * scenario.replications : undefined),
    };
  });
  const subject = (group: typeof needs): string =>
    scenarios.length === 1 ? 'it' : group.length === 1 ? group[0].name : `${figure(group.length)} of them`;
  const doubted = needs.filter(({ needed }) => needed === undefined);
  const near = needs.filter(({ needed }) => needed !== undefined && !(needed <= MOST_ADVISED));
  const open = needs.filter(({ needed }) => needed! <= MOST_ADVISED);
  const most = open.reduce((greatest, { needed }) => Math.max(greatest, needed!), 0);
  return [
    open.length > 0 && `Run it again with about ${most} replications, which should settle ${subject(open)}.`,
    near.length > 0 &&
      `More replications are unlikely to settle ${subject(near)}: the figure is so near the goal that it leaves no margin.`,
    doubted.length > 0 && `More replications will not settle ${subject(doubted)}: deal with the warnings first.`,
    doubted.length < needs.length && scenarios.length > 1 && 'To have the choice made for you, use passivate optimize.',
  ].filter((sentence) => sentence !== false);
}
