// The head of the HTML report: the scenarios side by side.
import type { Interval } from '../experiment/analysis';
import type { ExperimentResult, MetricResult, ScenarioResult } from '../experiment/result';
import { confidenceOf, isClear, leadingMetrics, range, roundedLike, typical } from '../experiment/summary';
import { moment, plural, withUnit } from '../simulation/text';
import { type Markup, along, markup } from './markup';

const MOST_METRICS = 10;
const MOST_SCENARIOS = 40;
const VERDICTS = { met: 'meets goal', missed: 'misses goal', unclear: 'too close to call' };

/** The ends of an interval, or the mean alone if it has none. */
function ends({ n, mean, low, high }: Interval): number[] {
  return n < 2 || !(low <= high) ? [mean, mean] : [low, high];
}

function metricTable(result: ExperimentResult, scenarios: ScenarioResult<object>[], name: string): Markup {
  const goal = result.model.goal?.metric === name ? result.model.goal : undefined;
  const bound = goal?.atLeast ?? goal?.atMost;
  const points = scenarios.flatMap(({ metrics }) => (metrics[name] ? ends(metrics[name]) : [])).concat(bound ?? []);
  const [least, most] = [Math.min(...points), Math.max(...points)];
  const place = (x: number): number => (most > least ? 0.03 + (0.94 * (x - least)) / (most - least) : 0.5);
  const like = typical(result, name);
  const baseline = result.differences[0]?.baseline;
  const base = result.scenarios.find((scenario) => scenario.name === baseline)?.metrics ?? {};

  const row = (scenario: ScenarioResult<object>): Markup => {
    const metric = scenario.metrics[name] as MetricResult | undefined;
    if (!metric) return markup`<tr><th>${scenario.name}</th><td class="soft" colspan="4">no value</td></tr>`;
    const [low, high] = ends(metric).map(place);
    const gap = result.differences.find((each) => each.scenario === scenario.name)?.metrics[name];
    const verdict = goal && scenario.goal;
    return markup`<tr class="${verdict}">
<th>${scenario.name}${verdict && markup` <span class="badge">${VERDICTS[verdict]}</span>`}</th>
<td><b>${roundedLike(metric.mean, like)}</b></td>
<td class="soft">${range(metric, like)}${metric.missing && ` (${metric.n} of ${scenario.replications})`}</td>
<td class="bar">${bound !== undefined && markup`<i class="goal" style="left:${along(place(bound))}"></i>`}
<i class="span" style="left:${along(low)};width:${along(high - low)}"></i><i class="dot" style="left:${along(place(metric.mean))}"></i></td>
${baseline !== undefined && markup`<td class="gap">${gap ? difference(gap, like, Math.max(metric.n, base[name].n)) : markup`<span class="soft">${scenario.name === baseline ? 'baseline' : '–'}</span>`}</td>`}
</tr>`;
  };
  return markup`<div class="card"><h3>${withUnit(name, result.model.unit)}</h3><table class="compare">
<thead><tr><th>Scenario</th><th>Mean</th><th>${confidenceOf(result)} interval</th><th class="bar">${bound !== undefined && markup`<span style="left:${along(Math.min(0.85, Math.max(0.15, place(bound))))}">goal ${moment(bound)}</span>`}</th>
${baseline !== undefined && markup`<th class="gap">Difference from baseline</th>`}</tr></thead>
<tbody>${scenarios.map(row)}</tbody></table></div>`;
}

function difference(gap: Interval, like: Interval, runs: number): Markup {
  const mean = roundedLike(gap.mean, like, true);
  return markup`${isClear(gap) ? markup`<b>${mean}</b>` : mean} <span class="soft">(${range(gap, like, true)}${gap.n < runs && `, from ${plural(gap.n, 'pair')}`})</span>`;
}

/** A sentence for a list that was cut. */
export function leftOut(shown: number, all: number, what: string): Markup | false {
  return (
    all > shown &&
    markup`<p class="soft">The first ${shown} of ${all} ${what} are shown. The CSV and JSON files have them all.</p>`
  );
}

export function comparison(result: ExperimentResult): Markup {
  const names = leadingMetrics(result);
  const scenarios = result.scenarios.slice(0, MOST_SCENARIOS);
  const level = confidenceOf(result);
  const paired =
    result.differences.length > 0 &&
    ` Scenarios ran on the same random numbers and are compared run by run with ${result.differences[0].baseline}; a difference in bold is unlikely to be chance.`;
  return markup`<h2>${scenarios.length > 1 ? 'Scenarios side by side' : 'Results'}</h2>
<p class="soft">An interval shows where the average of many runs lies, with ${level} confidence; a single run varies more.${paired}</p>
${names.length === 0 && markup`<p>The model has no metrics. Give its resources and collectors names.</p>`}
${names.slice(0, MOST_METRICS).map((name) => metricTable(result, scenarios, name))}
${leftOut(MOST_METRICS, names.length, 'metrics')}${leftOut(MOST_SCENARIOS, result.scenarios.length, 'scenarios')}`;
}
