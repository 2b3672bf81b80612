// An optimization in words, shared by the text summary and the page.
import * as check from '../../core/base/check';
import { columns, figure, plural, printable, some } from '../../core/base/text';
import { Catalogue } from '../../modelling/simulation/catalogue';
import { ownValue } from '../../modelling/simulation/metrics';
import { type Goal, room } from '../../modelling/simulation/model';
import { catalogueOf } from '../judge/metric-names';
import { confidenceOf } from '../word/intervals';
import { describeGoals, groupsOf, subjectOf } from '../word/goals';
import { judgedMetrics, aboutRealSystem, describeSettings, leadingMetrics, readable, wordingOf } from '../word/summary';
import { bySlot, listing } from '../word/text';
import { Wording } from '../word/wording';
import { checkOptimization, hardestGoal, experimentOnBest } from './reading';
import type { DesignResult } from './records';
import type { OptimizeResult } from './result';
import { runsForRarities } from './sequential';

const MOST_LISTED = 20;

export function wordingOfChoice({ model, goals, best, designs }: OptimizeResult, isPlain: boolean): Wording {
  const catalogue = catalogueOf(best ? [best] : []);
  const wholes = groupsOf(goals, catalogue).map((group) => ({ ...group[0], metric: subjectOf(group, catalogue) }));
  return wordingOf({ ...model, goals: [...wholes, ...goals] }, best ? [best] : designs, catalogue, isPlain);
}

/** The objective, and the goals. Those that hold in several slots have one column, for the worst of them. */
function decisiveColumns(
  { objective, goals }: OptimizeResult,
  { catalogue }: Wording,
): { name: string; slots: Goal[] }[] {
  const groups = groupsOf(goals, catalogue);
  const plain = [...(objective.isMetric ? [objective.name!] : []), ...judgedMetrics(goals, catalogue)];
  return [
    ...[...new Set(plain)].map((name) => ({ name, slots: [] })),
    ...groups.filter((group) => group.length > 1).map((slots) => ({ name: subjectOf(slots, catalogue), slots })),
  ];
}

export function decisiveHeadings(result: OptimizeResult, words: Wording): string[] {
  const all = decisiveColumns(result, words);
  const plain = words.headings(all.filter(({ slots }) => slots.length === 0).map(({ name }) => name));
  return all.map(({ name }, i) => plain[i] ?? `${words.term(name).heading}, worst slot`);
}

/** A design's figure under each of those headings. */
export function figuresOf(result: OptimizeResult, { metrics }: DesignResult<object>, words: Wording): string[] {
  const roomOf = (goal: Goal): number => room(goal, metrics[goal.metric].mean);
  return decisiveColumns(result, words).map(({ name, slots }) => {
    const [worst] = slots.filter(({ metric }) => Object.hasOwn(metrics, metric)).sort((a, b) => roomOf(a) - roomOf(b));
    const estimate = slots.length > 0 ? worst && metrics[worst.metric] : ownValue(metrics, name);
    return estimate ? words.term(name).number(estimate.mean, estimate) : '–';
  });
}

function formulaName({ objective }: OptimizeResult): string {
  return objective.name ?? (objective.direction === 'minimize' ? 'cost' : 'value');
}

/** The value of a formula has a column, unless it is a parameter and so in the name of each design. */
export function hasFormulaColumn({ objective, space }: OptimizeResult): boolean {
  return !objective.isMetric && !space.parameters.includes(objective.name!);
}

/** The sentences that apply. */
function sentences(...all: (string | false)[]): string[] {
  return all.filter((text) => text !== false);
}

function theGoals({ goals }: OptimizeResult, words: Wording): string {
  return `the ${groupsOf(goals, words.catalogue).length > 1 ? 'goals' : 'goal'} (${describeGoals(goals, words)})`;
}

function theDesigns({ space, designs }: OptimizeResult): string {
  const lacking = designs.filter(({ fate }) => fate === 'lacking').length;
  const count = plural((space.isSearched ? designs.length : space.size) - lacking, 'design');
  return `the ${count}${space.isSearched ? ' that a search visited' : lacking > 0 ? ' that could be judged' : ''}`;
}

/** The one sentence to act on. */
export function decisionOf(result: OptimizeResult, words: Wording): string {
  const { best, guarantee, objective, goals, warnings, maxRuns, designs, dataDoubts } = result;
  const sure = `${dataDoubts ? 'for the model as given, and ' : ''}with ${confidenceOf(result)} confidence`;
  if (!result.isSettled) {
    const soFar = best ? `${best.name} looks best so far` : 'no design so far looks as if it would do';
    return `The choice is not settled, because the budget of ${plural(maxRuns, 'run')} ran out: ${soFar}.`;
  }
  if (guarantee === 'none') {
    const seeming = best ? `${best.name} looks best` : `No design seems to meet ${theGoals(result, words)}`;
    return `${seeming}, but do not act on that until you have dealt with the warnings.`;
  }
  if (designs.every(({ fate }) => fate === 'lacking'))
    return `No design could be judged, because each lacked ${some([...new Set(designs.map(({ metric }) => words.term(metric!).title))])} in some or all of its runs.`;
  if (!best)
    return `No design ${dataDoubts ? 'seems to do, but the data are too few to be sure' : 'will do'}: ${sure}, none of ${theDesigns(result)} meets ${theGoals(result, words)}.`;

  const choose = dataDoubts
    ? `The data are too few for a firm choice. Choose ${best.name} for now: ${sure},`
    : `Choose ${best.name}${warnings.length > 0 ? ', once you have read the warnings' : ''}: ${sure},`;
  const isLow = objective.direction === 'minimize';
  if (!objective.isMetric) {
    const rank = isLow ? 'the cheapest' : `the highest in ${formulaName(result)}`;
    return `${choose} it is ${rank} of ${theDesigns(result)}${goals.length > 0 ? ` to meet ${theGoals(result, words)}` : ''}.`;
  }
  if (result.space.size === 1 && goals.length === 0) return `Choose ${best.name}: it is the only design.`;
  const term = words.term(objective.name!);
  const better = `${isLow ? 'lower' : 'higher'} in ${term.title} by more than ${term.gap(objective.within)}`;
  return goals.length > 0
    ? `${choose} it meets ${theGoals(result, words)}, and none of ${theDesigns(result)} does so and is ${better}.`
    : `${choose} none of ${theDesigns(result)} is ${better}.`;
}

/** What became of a design, to follow its name. By default it has exact names and bare numbers, for a file. */
export function reasonOf(
  result: OptimizeResult,
  design: DesignResult<object>,
  words = new Wording({}, new Catalogue(), () => undefined, false),
): string {
  const { objective, guarantee } = result;
  const { fate, against, gap, metric } = design;
  const isLow = objective.direction === 'minimize';
  if (fate === 'best') return guarantee === 'none' ? 'looks best' : 'is the choice';
  if (fate === 'missed') {
    const [term, estimate] = [words.term(metric!), design.metrics[metric!]];
    return `misses the goal: ${term.title} is ${term.amount(estimate.mean, estimate)}`;
  }
  if (fate === 'lacking') return `has no ${words.term(metric!).title} in some or all runs`;
  if (fate === 'open') return 'is still in contention';
  if (fate === 'tied')
    return objective.isMetric
      ? `gave the same ${words.term(objective.name!).title} as ${against} in every run`
      : `${isLow ? 'costs' : 'is worth'} the same as ${against}`;
  if (!gap) return `${objective.isMetric ? 'is behind' : isLow ? 'costs more than' : 'is worth less than'} ${against}`;
  return `is ${words.term(objective.name!).gap(Math.abs(gap.mean), gap)} ${gap.mean > 0 ? 'higher' : 'lower'} than ${against}`;
}

function aboutNearestMiss(result: OptimizeResult, words: Wording): string | false {
  const nearest = result.designs.find(({ fate }) => fate === 'missed' || fate === 'open');
  if (nearest?.fate === 'open') return false;
  const advice = result.isSettled ? ' Widen the space, or ease the goal.' : '';
  return nearest !== undefined && `The nearest is ${nearest.name}, which ${reasonOf(result, nearest, words)}.${advice}`;
}

function aboutRunnerUp(result: OptimizeResult, words: Wording): string {
  const { runnerUp, objective, designs } = result;
  const isLow = objective.direction === 'minimize';
  if (!runnerUp)
    return `There is no runner-up: no other design ${objective.isMetric ? 'was run' : isLow ? 'is as cheap' : 'is worth as much'}.`;
  const { name, fate, gap, value } = runnerUp;
  const opening = `The runner-up is ${name}, which`;
  if (gap) {
    const term = words.term(objective.name!);
    const [low, high] = [gap.low, gap.high].map((x) => term.digits(x, gap, true));
    const close = Math.abs(gap.mean) < objective.within ? ' That is too little to matter, so either would do.' : '';
    const range = gap.low < gap.high ? ` (${low} to ${high})` : '';
    return `${opening} differs from it in ${term.title} by ${term.gap(gap.mean, gap, true)}${range}.${fate === 'open' ? '' : close}`;
  }
  if (fate === 'tied') {
    const rule = objective.isMetric
      ? 'the first in the space is chosen'
      : 'the one that was first shown to meet the goals, or with most room, is chosen';
    return `${opening} ${reasonOf(result, runnerUp, words)}. In such a tie, ${rule}.`;
  }
  const isCheaper = value !== undefined && fate !== 'beaten' && value !== designs[0].value;
  return `${opening} ${isCheaper ? `${isLow ? 'is cheaper' : 'is worth more'} but ` : ''}${reasonOf(result, runnerUp, words)}.`;
}

function aboutData(result: OptimizeResult, words: Wording): string | false {
  const { goals = [], rivals = [] } = result.dataDoubts ?? {};
  const best = experimentOnBest(result);
  const titles = some(goals.map((metric) => words.term(metric).title));
  const all = sentences(
    ...(best
      ? aboutRealSystem(best, words, goals[0] ?? (result.objective.isMetric ? undefined : hardestGoal(result)?.metric))
      : []),
    goals.length > 0 &&
      `So the choice may miss the goal${result.goals.length > 1 ? ` for ${titles}` : ''}. For a safer one, ask for a stricter goal.`,
    rivals.length > 0 && `With more data, ${rivals.join(' or ')} may prove ${best ? 'better' : 'to do'}.`,
  );
  return all.length > 0 && all.join(' ');
}

/** The runner-up, and what else qualifies the decision, a sentence or two each. */
export function remarksOn(result: OptimizeResult, words: Wording): string[] {
  const { best, space, guarantee, warnings } = result;
  const isBorderline = best?.goal === 'unclear' && guarantee !== 'none' && warnings.length === 0;
  const atEdge = space.atEdge.join(', ').replace(/, (?=[^,]*$)/, ' and ');
  return sentences(
    aboutData(result, words),
    best ? aboutRunnerUp(result, words) : aboutNearestMiss(result, words),
    isBorderline &&
      `The runs do not show that ${best.name} meets every goal outright, only that it misses none by enough to matter.`,
    space.atEdge.length > 0 &&
      `The choice is at an end of the range of ${atEdge}. If that can be widened, a better design may lie beyond.`,
    aboutRarities(result),
  );
}

/** A decision that was quick says so, since it cannot have allowed for what it never saw. */
function aboutRarities({ designs, best, guarantee, confidence }: OptimizeResult): string | false {
  if (!best || guarantee === 'none') return false;
  const { replications, metrics } = designs[0];
  const isRandom = Object.values(metrics).some(({ low, high }) => low < high);
  if (!isRandom || replications >= runsForRarities(confidence)) return false;
  const oneIn = Math.floor(1 / (1 - (1 - confidence) ** (1 / replications)));
  return `The choice had only ${plural(replications, 'run')}, so something that happens less than once in ${Math.max(2, oneIn)} runs may have gone unseen. If that could matter, raise minReplications (--min-replications).`;
}

/** The tolerances, which are part of the claim. */
export function tolerancesOf({ objective, goals }: OptimizeResult, words: Wording): string[] {
  const term = objective.isMetric && words.term(objective.name!);
  const all = [
    ...(term ? [`a difference of ${term.gap(objective.within)} in ${term.title}`] : []),
    ...groupsOf(goals, words.catalogue).map((group) => {
      const [own, within] = [
        words.term(subjectOf(group, words.catalogue)),
        Math.max(...group.map((each) => each.within)),
      ];
      return `a margin of ${own.gap(within)} on the goal for ${own.title}`;
    }),
  ];
  return all.length > 0 ? [`Taken as too small to matter (within): ${all.join('; ')}.`] : [];
}

/** The size of the study in one line. */
export function scopeOf(result: OptimizeResult): string {
  const { runs, designs, space } = result;
  const size = space.size < 1e12 ? figure(space.size) : `about ${space.size.toExponential(0).replace('+', '')}`;
  return [
    `${plural(runs, 'run')} of ${figure(designs.length)} ${space.isContinuous ? '' : `of the ${size} `}designs`,
    ...describeSettings(result),
  ].join(', ');
}

/** What became of the designs after the first `shown`, and of those that were never run. */
export function theRest(result: OptimizeResult, shown: number): string[] {
  const { designs, space, objective, isSettled } = result;
  const words = {
    missed: 'missed a goal',
    beaten: 'lost to a better design',
    tied: 'tied',
    lacking: 'lacked a metric',
    open: 'stayed in contention',
  };
  const counts = Object.entries(words).flatMap(([fate, text]) => {
    const count = designs.slice(shown).filter((each) => each.fate === fate).length;
    return count > 0 ? `${figure(count)} ${text}` : [];
  });
  const unrun = space.isSearched ? 0 : space.size - designs.length;
  const worse = objective.direction === 'minimize' ? 'dearer design' : 'lesser design';
  return sentences(
    designs.some(({ gap, replications }) => gap && replications !== designs[0].replications) &&
      'Designs had different numbers of runs. Each gap is from the runs that both had, so it need not match their means.',
    counts.length > 0 && `Of the other designs that were run, ${counts.join(', ')}.`,
    unrun > 0 && isSettled && `The ${plural(unrun, worse)} needed no runs.`,
    unrun > 0 && !isSettled && `The budget did not reach the other ${plural(unrun, 'design')}.`,
    space.isSearched &&
      'The space is too large to run in full, so a design that the search did not visit may be better.',
  );
}

/** Those of the `figures` of a `designRow`. */
export function figureHeadings(result: OptimizeResult, words: Wording): string[] {
  return [...(hasFormulaColumn(result) ? [formulaName(result)] : []), ...decisiveHeadings(result, words), 'runs'];
}

/** What a table of the designs says of one, beside its name. */
export function designRow(
  result: OptimizeResult,
  design: DesignResult<object>,
  words: Wording,
): { figures: string[]; outcome: string } {
  const value = hasFormulaColumn(result) ? [figure(design.value)] : [];
  const isPlainMiss = design.fate === 'missed' && result.goals.length === 1;
  return {
    figures: [...value, ...figuresOf(result, design, words), figure(design.replications)],
    outcome: isPlainMiss ? 'misses the goal' : reasonOf(result, design, words),
  };
}

function designTable(result: OptimizeResult, words: Wording): string[] {
  const rows = result.designs.slice(0, MOST_LISTED).map((design) => {
    const { figures, outcome } = designRow(result, design, words);
    return [design.name, ...figures, outcome];
  });
  const heading = ['design', ...figureHeadings(result, words), 'outcome'];
  return columns([heading, ...rows], (column) => column === 0 || column === heading.length - 1);
}

/** The result of `optimize` as text: the decision, the runner-up, the figures of the best, and why each other design was dropped. */
export function formatOptimization(result: OptimizeResult, options: { warnings?: boolean } = {}): string {
  checkOptimization('formatOptimization', result);
  check.options('formatOptimization', options, ['warnings']);
  const found = experimentOnBest(result);
  const best = found && readable('formatOptimization', found);
  const words = wordingOfChoice(result, false);
  const fresh = result.space.isSearched ? 'On runs that played no part in the choice, ' : '';
  const paragraphs = [
    [decisionOf(result, words), ...remarksOn(result, words)].map(printable),
    best
      ? [
          printable(`${fresh}${best.scenarios[0].name} gives:`),
          ...listing(best, leadingMetrics(best), words).slice(1),
          ...bySlot(best, result.goals, words),
        ]
      : [],
    [...designTable(result, words), ...theRest(result, MOST_LISTED)],
    [...tolerancesOf(result, words), `${result.model.name}: ${scopeOf(result)}.`].map(printable),
    ...(options.warnings === false ? [] : result.warnings).map(({ message }) => [`!! ${printable(message)}`]),
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
}
