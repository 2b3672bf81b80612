// The figures of the scenarios side by side, with their intervals.
import { figure, plural } from '../../core/base/text';
import { boundOf, goalsOf } from '../../modelling/simulation/model';
import type { Interval } from '../../studies/estimate/analysis';
import type { MetricResult } from '../../studies/estimate/observations';
import type { ExperimentResult } from '../../studies/judge/result';
import { missesOf, standingOf, verdictsOf } from '../../studies/word/advice';
import { confidenceOf, range, realRange } from '../../studies/word/intervals';
import { hasOverall, isClear, leadingMetrics, typical } from '../../studies/word/summary';
import type { Term, Wording } from '../../studies/word/wording';
import { type Scenario, capital, inOrderOf, mostTelling } from './focus';
import { type Markup, along, markup, shorten } from './markup';
import { VERDICTS, badge, leftOut, table } from './page';
import { type Span, axis, shareOf, ticks } from './svg-plot';

const MOST_METRICS = 10;
export const MOST_SCENARIOS = 40;
/** Tables are collapsed once they come to more rows than this. */
const MOST_EXPANDED_ROWS = 14;

/** Those of the widest interval that a metric has. */
function outerEnds(metric: MetricResult): number[] {
  return ends({ ...metric, ...metric.overall });
}

/** The ends of an interval, or the mean alone if it has none. */
function ends({ n, mean, low, high }: Interval): number[] {
  return n < 2 || !(low <= high) ? [mean, mean] : [low, high];
}

export function spanAround(values: number[]): Span {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = 0.06 * (most - least || Math.abs(most) || 1);
  return [least - margin, most + margin];
}

/** The interval for the real system comes first, if there is one, and the model's own goes below it. */
function ranges(
  term: Term,
  each: MetricResult,
  like: Interval,
  signed = false,
): [first: string, below: Markup | false] {
  const own = range(term, each, like, signed);
  return each.overall ? [realRange(term, each, like, signed), markup`<br><small>model: ${own}</small>`] : [own, false];
}

function difference(term: Term, gap: MetricResult, like: Interval, runs: number): Markup {
  const [mean, [first, below]] = [term.change(gap.mean, like), ranges(term, gap, like, true)];
  return markup`${isClear(gap) ? markup`<b>${mean}</b>` : mean} <span class="soft whole">(${first})</span>${gap.n < runs && markup` <small>from ${plural(gap.n, 'pair')}</small>`}${below}`;
}

function intervalOf(term: Term, metric: MetricResult, like: Interval, { replications }: Scenario): Markup {
  const [first, below] = ranges(term, metric, like);
  return markup`<span class="whole">${first}</span>${metric.missing && markup` <small>from ${metric.n} of ${replications} runs</small>`}${below}`;
}

function intervalHeading(result: ExperimentResult): string {
  return hasOverall(result) ? 'Real system' : `${confidenceOf(result)} interval`;
}

function intervalPlot(result: ExperimentResult, scenarios: Scenario[], name: string, term: Term): Markup {
  const goal = goalsOf(result.model).find(({ metric }) => metric === name);
  const points = scenarios.flatMap(({ metrics }) => (metrics[name] ? outerEnds(metrics[name]) : []));
  const span = spanAround([...points, ...(goal ? [boundOf(goal)] : [])].map((x) => term.factor * x));
  const place = (x: number): number => shareOf(term.factor * x, span);
  const like = typical(result, name);
  const baseline = result.differences[0]?.baseline;
  const base = result.scenarios.find((scenario) => scenario.name === baseline)?.metrics ?? {};

  const row = (scenario: Scenario): Markup => {
    const own = result.scenarios.length > 1 && shorten(scenario.name, 160);
    const metric = scenario.metrics[name] as MetricResult | undefined;
    if (!metric) return markup`<tr><th scope="row">${own}</th><td class="soft" colspan="4">no value</td></tr>`;
    const bar = (style: string, [low, high]: number[]): Markup =>
      markup`<i class="${style}" style="left:${along(place(low))};width:${along(place(high) - place(low))}"></i>`;
    const gap = result.differences.find((each) => each.scenario === scenario.name)?.metrics[name];
    const judged = verdictsOf(result, scenario).filter((each) => each.goal.metric === name);
    const verdict = goal && (judged.find((each) => each.verdict !== 'met') ?? judged[0])?.verdict;
    const misses = goal && missesOf(result, goal, scenario);
    return markup`<tr class="${verdict}">
<th scope="row">${own}${verdict && markup` ${badge(VERDICTS[verdict === scenario.goal ? standingOf(result, scenario)! : verdict])}`}${misses && markup` <small>${figure(misses.missed)} of ${figure(misses.runs)} ${result.antithetic ? 'pairs' : 'runs'} miss</small>`}</th>
<td><b>${term.number(metric.mean, like)}</b></td>
<td class="soft">${intervalOf(term, metric, like, scenario)}</td>
<td class="bar">${goal && markup`<i class="goal" style="left:${along(place(boundOf(goal)))}"></i>`}
${metric.overall && bar('span real', outerEnds(metric))}${bar('span', ends(metric))}<i class="dot" style="left:${along(place(metric.mean))}"></i></td>
${baseline !== undefined && markup`<td class="gap">${gap ? difference(term, gap, like, Math.max(metric.n, base[name].n)) : markup`<span class="soft">${scenario.name === baseline ? 'baseline' : '–'}</span>`}</td>`}
</tr>`;
  };
  const flag = goal && axis([[term.factor * boundOf(goal), `goal ${term.number(boundOf(goal))}`]], span);
  return markup`<table class="compare">
<thead><tr><th scope="col">${result.scenarios.length > 1 ? 'Scenario' : 'Verdict'}</th><th scope="col">Mean</th><th scope="col">${intervalHeading(result)}</th><td class="bar">${flag}</td>
${baseline !== undefined && markup`<th scope="col" class="gap">Difference from baseline</th>`}</tr></thead>
<tbody>${scenarios.map(row)}</tbody>
<tfoot><tr><td colspan="3"></td><td class="bar">${axis(ticks(span, term.unit === '%' ? '%' : '', 5), span)}</td></tr></tfoot></table>`;
}

function sideBySide(result: ExperimentResult, names: string[], words: Wording, isCollapsed: boolean): Markup {
  const scenarios = mostTelling(result, MOST_SCENARIOS);
  const headings = words.headings(names);
  const cards = names.map((name, i) => {
    const [term, like, sorted] = [words.term(name), typical(result, name), inOrderOf(result, name)];
    const [low, high] = [sorted[0], sorted.at(-1)!].map(({ metrics }) => term.number(metrics[name].mean, like));
    const isOpen = !isCollapsed && (i === 0 || (i + 1) * scenarios.length <= MOST_EXPANDED_ROWS);
    return markup`<details class="card"${isOpen && ' open'}><summary>${capital(headings[i])} <small>${low === high ? low : `${low} to ${high}`}</small></summary>
${intervalPlot(result, scenarios, name, term)}</details>`;
  });
  return markup`${cards}${leftOut(MOST_SCENARIOS, result.scenarios.length, 'scenarios')}`;
}

/** With nothing to compare it with, only the goal's metric gains from a plot. */
function alone(result: ExperimentResult, names: string[], words: Wording): Markup {
  const [scenario] = result.scenarios;
  const headings = words.headings(names).map(capital);
  const rows = names.map((name, i) => {
    const [term, metric] = [words.term(name), scenario.metrics[name]];
    return [
      headings[i],
      markup`<b>${term.number(metric.mean, metric)}</b>`,
      intervalOf(term, metric, metric, scenario),
    ];
  });
  const isJudged = goalsOf(result.model).some(({ metric }) => metric === names[0]);
  const listed = rows.slice(isJudged ? 1 : 0);
  return markup`${isJudged && markup`<div class="card"><h3>${headings[0]}</h3>${intervalPlot(result, [scenario], names[0], words.term(names[0]))}</div>`}
${listed.length > 0 && markup`<div class="card">${table('Results', ['Figure', 'Mean', intervalHeading(result)], listed)}</div>`}`;
}

/** `heading` is for a lone scenario. With `isCollapsed`, as below a grid, every table waits to be opened. */
export function comparison(
  result: ExperimentResult,
  words: Wording,
  { heading = 'Results', isCollapsed = false },
): Markup | false {
  const names = leadingMetrics(result);
  if (names.length === 0) return false;
  const isLone = result.scenarios.length === 1;
  const paired =
    result.differences.length > 0 &&
    ` Scenarios ran on the same random numbers and are compared run by run with the baseline, ${result.differences[0].baseline}. A difference in bold is unlikely to be chance.`;
  const real =
    hasOverall(result) &&
    " That for the real system, which is pale in a plot, also allows for how little data the inputs rest on. The model's own takes them as exact.";
  return markup`<h2>${isLone ? heading : 'Scenarios side by side'}</h2>
<p class="soft">An interval shows where the average of many runs lies, with ${confidenceOf(result)} confidence; a single run varies more.${real}${paired}</p>
${(isLone ? alone : sideBySide)(result, names.slice(0, MOST_METRICS), words, isCollapsed)}
${leftOut(MOST_METRICS, names.length, 'leading figures')}`;
}
