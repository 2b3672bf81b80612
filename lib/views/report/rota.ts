// A goal that holds slot by slot, as a table and as plots of the staff and of each slot's figure.
import { type Goal, boundOf } from '../../modelling/simulation/model';
import type { ExperimentResult } from '../../studies/judge/result';
import { leadingScenario } from '../../studies/word/advice';
import { describeGoal, groupsOf, subjectOf } from '../../studies/word/goals';
import { type Slot, rotaTable, slotCounts, slotsOf, staffOf } from '../../studies/word/rota';
import type { Wording } from '../../studies/word/wording';
import { MOST_SCENARIOS, spanAround } from './comparison';
import { type Scenario, capital, mostTelling } from './focus';
import { type Markup, markup, shorten } from './markup';
import { VERDICTS, badge, leftOut, table } from './page';
import { type Layer, type Point, type Tick, svgPlot } from './svg-plot';

const MOST_GOALS = 4;
const MOST_SLOTS = 400;
const MOST_TICKS = 3;
/** A table of more slots than this waits to be opened. */
const MOST_EXPANDED = 12;

function plots(scenario: Scenario, slots: Slot[], words: Wording): Markup[] {
  const { goal } = slots[0];
  const term = words.term(
    subjectOf(
      slots.map((slot) => slot.goal),
      words.catalogue,
    ),
  );
  const every = Math.ceil(slots.length / MOST_TICKS);
  const xTicks = slots.flatMap(({ name }, i): Tick[] => (i % every === every >> 1 ? [[i + 0.5, name]] : []));
  const frame = { x: [0, slots.length] as const, xTicks };
  const staff = staffOf(scenario, slots, words).map(([name, counts]) => {
    const points = [...counts, 0].map((count, i): Point => [i, count]);
    const y = [0, 1.1 * Math.max(1, ...counts.filter(Number.isFinite))] as const;
    return svgPlot({
      ...frame,
      y,
      title: capital(name),
      caption: 'In each slot.',
      layers: [{ kind: 'bars', pen: 'pale', points }],
    });
  });
  const ends = slots.flatMap(({ metric }, i): Point[] => {
    const { low = NaN, high = NaN } = metric?.overall ?? metric ?? {};
    return [low, high, NaN].map((y) => [i + 0.5, term.factor * y]);
  });
  const layers: Layer[] = [
    {
      kind: 'line',
      pen: 'second',
      label: 'goal',
      points: [0, slots.length].map((x) => [x, term.factor * boundOf(goal)]),
    },
    { kind: 'line', pen: 'pale', label: 'interval', points: ends },
    {
      kind: 'dots',
      pen: 'first',
      label: 'mean',
      points: slots.map(({ metric }, i) => [i + 0.5, term.factor * (metric?.mean ?? NaN)]),
    },
  ];
  const y = spanAround(layers.flatMap(({ points }) => points.map(([, each]) => each)).filter(Number.isFinite));
  const ySuffix = term.unit === '%' ? '%' : undefined;
  return [
    ...staff,
    svgPlot({ ...frame, y, ySuffix, layers, title: capital(term.heading), caption: 'In each slot, against its goal.' }),
  ];
}

export function rota(result: ExperimentResult, goals: readonly Goal[], words: Wording): Markup[] {
  const leader = leadingScenario(result) ?? result.scenarios[0];
  const groups = groupsOf(goals, words.catalogue).filter((group) => group.length > 1);
  return groups.slice(0, MOST_GOALS).map((group) => {
    const slots = slotsOf(result, leader, group, words).slice(0, MOST_SLOTS);
    const [heading, ...rows] = rotaTable(result, leader, slots, words);
    const marked = rows.map(([name, ...cells], i) => [
      markup`${name} ${slots[i].verdict && badge(VERDICTS[slots[i].verdict])}`,
      ...cells,
    ]);
    const [head, ...counts] = slotCounts(result, mostTelling(result, MOST_SCENARIOS), group, words);
    const isLone = result.scenarios.length === 1;
    return markup`<h2>Slot by slot</h2><p class="soft">The goal is ${describeGoal(group, words)}.</p>
${!isLone && markup`<div class="card">${table('The slots of each scenario', head.map(capital), counts)}</div><p class="soft">With ${shorten(leader.name, 160)}:</p>`}
<div class="charts">${plots(leader, slots, words)}</div>
<details class="card"${slots.length <= MOST_EXPANDED && ' open'}><summary>Each slot</summary>${table('Each slot', heading.map(capital), marked)}${leftOut(MOST_SLOTS, group.length, 'slots')}</details>`;
  });
}
