// Several goals, and goals for every slot.
import { some } from '../../core/base/text';
import { expandSlots, standsFor, wholeOf } from '../../modelling/simulation/catalogue';
import { type Goal, boundOf, room } from '../../modelling/simulation/model';
import type { Warning } from '../run/warning';
import { type Case, type Verdict, judge } from './verdict';

/** The verdict on one goal, or on one slot of it. */
export interface GoalVerdict {
  metric: string;
  verdict: Verdict;
}

/** Those that only ask for more runs or data, which cannot help a scenario that has missed another goal. */
const ASKING: Warning['kind'][] = ['alike', 'skewed', 'inputs'];

/** One for each slot that is among the `known` metrics. */
export function expandGoals<G extends Goal>(goals: readonly G[], known: readonly string[]): G[] {
  return goals.flatMap((goal) => expandSlots([goal.metric], known).map((metric) => ({ ...goal, metric })));
}

/** The room that a value leaves, as a share of the goal, so that goals of different kinds can be compared. */
export function relativeRoom(goal: Goal, value: number): number {
  return room(goal, value) / (Math.abs(boundOf(goal)) || 1);
}

export function worstOf(verdicts: readonly GoalVerdict[]): Verdict | undefined {
  return (['missed', 'unclear', 'met'] as const).find((one) => verdicts.some(({ verdict }) => verdict === one));
}

/** The verdict is the worst of theirs, and there is none if the scenario has none of their metrics. */
export function judgeGoals(
  goals: readonly Goal[],
  known: readonly string[],
  unserved: (whole: string) => string[],
  caseOf: (goal: Goal) => Case,
): { verdict?: Verdict; verdicts: GoalVerdict[]; warnings: Omit<Warning, 'scenario'>[] } {
  const verdicts: GoalVerdict[] = [];
  const warnings: Omit<Warning, 'scenario'>[] = [];
  let isJudged = false;
  for (const goal of goals) {
    const byKind = new Map<Warning['kind'], (typeof warnings)[number]>();
    for (const each of expandGoals([goal], known)) {
      const theCase = caseOf(each);
      const found = judge(theCase);
      isJudged ||= found !== undefined;
      // A slot in which nothing happens asks nothing. Any other metric that is lacking leaves its goal open.
      if (found || theCase.subject.slot === undefined)
        verdicts.push({ metric: each.metric, verdict: found?.verdict ?? 'unclear' });
      for (const warning of found?.warnings ?? []) if (!byKind.has(warning.kind)) byKind.set(warning.kind, warning);
    }
    warnings.push(...byKind.values());
    const whole = wholeOf(goal.metric);
    const lacking =
      whole !== undefined && known.includes(whole) ? unserved(whole).filter((name) => !known.includes(name)) : [];
    verdicts.push(...lacking.map((metric): GoalVerdict => ({ metric, verdict: 'unclear' })));
    const message = `There is no value of ${some(lacking)}, because those who came then were never served. Give every slot a server.`;
    if (lacking.length > 0) warnings.push({ kind: 'missing', message });
  }
  const verdict = isJudged ? worstOf(verdicts) : undefined;
  return { verdict, verdicts, warnings: warnings.filter(({ kind }) => verdict !== 'missed' || !ASKING.includes(kind)) };
}

/** Each verdict with the goal that it is on. A metric may have two, as with a least and a greatest value. */
export function withGoals(
  goals: readonly Goal[],
  verdicts: readonly GoalVerdict[],
): { goal: Goal; verdict: Verdict }[] {
  const seen = new Map<string, number>();
  return verdicts.flatMap(({ metric, verdict }) => {
    const earlier = seen.get(metric) ?? 0;
    seen.set(metric, earlier + 1);
    const goal = goals.filter((each) => standsFor(each.metric, metric))[earlier];
    return goal ? { goal: { ...goal, metric }, verdict } : [];
  });
}
