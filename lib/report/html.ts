import { readFileSync } from 'node:fs';
import { writeWhole } from '../data/files';
import { spell } from '../experiment/plan';
import type { ExperimentResult } from '../experiment/result';
import {
  readable,
  conclusion,
  confidenceOf,
  formatWarnings,
  metricNames,
  roundedLike,
  scope,
} from '../experiment/summary';
import * as check from '../base/check';
import type { Model } from '../simulation/model';
import { moment, plural } from '../simulation/text';
import { type Chart, MOST_PLOTTED_SCENARIOS, histogramCharts, levelCharts } from './charts';
import { comparison, leftOut } from './comparison';
import { drawCharts } from './draw-charts';
import { firstProcesses } from './first-processes';
import { Markup, markup, shorten } from './markup';
import { STYLE } from './style';

/** Options of `writeHtml`. */
export interface HtmlOptions {
  /** The model of the experiment. With it the report has a timeline, for which one replication is started again. */
  model?: Model<object>;
  /** The command that repeats the experiment, to be shown at the end. */
  command?: string;
}

const MOST_WARNINGS = 30;
const MOST_LISTED_METRICS = 300;
const MOST_PARAMETERS = 60;

function asset(name: string): Markup {
  return new Markup(readFileSync(require.resolve(`uplot/dist/${name}`), 'utf8'));
}

function plots(result: ExperimentResult, heading: string, what: string, charts: Chart[]): Markup | false {
  if (charts.length === 0) return false;
  const runs = plural(result.scenarios[0].profile.runs, 'run');
  return markup`<h2>${heading}</h2><p class="soft">${what} the first ${runs} of each scenario.</p>
<div class="charts">${charts.map(({ title }) => markup`<div class="card"><h3>${title}</h3><div class="chart"></div></div>`)}</div>
${leftOut(MOST_PLOTTED_SCENARIOS, result.scenarios.length, 'scenarios')}`;
}

function warnings(result: ExperimentResult): Markup | false {
  const all = formatWarnings(result);
  if (all.length === 0) return false;
  return markup`<h2 id="warnings">Warnings</h2><div class="card warning">
<ul>${all.slice(0, MOST_WARNINGS).map((warning) => markup`<li>${warning}</li>`)}</ul></div>
${leftOut(MOST_WARNINGS, all.length, 'warnings')}`;
}

/** A table with a column for each of the first scenarios. */
function byScenario(result: ExperimentResult, corner: string, rows: string[][]): Markup {
  const names = result.scenarios.slice(0, MOST_PLOTTED_SCENARIOS).map((scenario) => scenario.name);
  const row = ([name, ...cells]: string[]): Markup =>
    markup`<tr><th>${shorten(name, 120)}</th>${cells.slice(0, names.length).map((cell) => markup`<td>${shorten(cell, 80)}</td>`)}</tr>`;
  return markup`<div class="scroll"><table><thead><tr><th>${corner}</th>${names.map((name) => markup`<th>${name}</th>`)}</tr></thead>
<tbody>${rows.map(row)}</tbody></table></div>`;
}

function allMetrics(result: ExperimentResult): Markup {
  const names = metricNames(result).filter((name) => !name.includes('@'));
  const rows = names.slice(0, MOST_LISTED_METRICS).map((name) => [
    name,
    ...result.scenarios.slice(0, MOST_PLOTTED_SCENARIOS).map(({ metrics: { [name]: each } }) => {
      if (!each) return '–';
      return roundedLike(each.mean, each) + (each.n > 1 ? ` ± ${roundedLike(each.high - each.mean, each)}` : '');
    }),
  ]);
  return markup`<details class="card"><summary>All metrics</summary>${byScenario(result, 'Metric', rows)}
${leftOut(MOST_LISTED_METRICS, names.length, 'metrics')}</details>`;
}

function provenance(result: ExperimentResult, command: string | undefined): Markup {
  const { model, seed, until, warmUp, antithetic, firstReplication, library, scenarios } = result;
  const facts: [string, string][] = [
    ['Model', model.name],
    ['Seed', String(seed)],
    [
      'Time',
      `until ${until === null ? 'the model ends' : moment(until)}, warm-up ${moment(warmUp)}${model.unit ? `, in ${model.unit}s` : ''}`,
    ],
    [
      'Replications',
      `from number ${firstReplication}${antithetic ? ', in antithetic pairs' : ''}, ${confidenceOf(result)} Student intervals`,
    ],
    ['Versions', `passivate ${library}, Node ${process.versions.node}, result format ${result.version}`],
  ];
  const keys = Object.keys(scenarios[0].parameters);
  const values = (key: string): string[] =>
    scenarios.map((each) => spell((each.parameters as Record<string, unknown>)[key]));
  const listed = keys.slice(0, MOST_PARAMETERS).map((key) => [key, ...values(key)]);
  const varies = ([, ...cells]: string[]): boolean => new Set(cells).size > 1;
  const shared = listed.filter((row) => !varies(row));
  const rows = [...listed.filter(varies), ['replications', ...scenarios.map(({ replications }) => `${replications}`)]];
  // In pieces, because markup cuts long text and a command that is cut repeats nothing.
  const pieces = command?.slice(0, 20_000).match(/.{1,300}/gsu);
  return markup`<h2>How to repeat this</h2><div class="card"><dl>${facts.map(([term, fact]) => markup`<dt>${term}</dt><dd>${fact}</dd>`)}
${pieces ? markup`<dt>Command</dt><dd><code>${pieces}</code></dd>` : ''}</dl></div>
<div class="card">${byScenario(result, 'Parameter', rows)}<dl>${shared.map(([key, value]) => markup`<dt>${key}</dt><dd>${value}</dd>`)}</dl>${leftOut(MOST_PARAMETERS, keys.length, 'parameters')}</div>`;
}

/** @internal */
export async function toHtml(result: ExperimentResult, options: HtmlOptions = {}): Promise<string> {
  result = readable('writeHtml', result);
  check.options('writeHtml', options, ['model', 'command']);
  const [levels, histograms] = [levelCharts(result), histogramCharts(result)];
  const [goal, ...verdict] = conclusion(result);
  const doubts = result.warnings.length;
  // Escaping < keeps a name from closing the script element.
  const data = JSON.stringify([...levels, ...histograms].map((chart) => ({ ...chart, title: '' }))).replaceAll(
    '<',
    '\\u003c',
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta name="generator" content="passivate ${result.library}"><link rel="icon" href="data:,">
<title>${result.model.name}</title><style>${asset('uPlot.min.css')}${new Markup(STYLE)}</style></head>
<body><main><h1>${result.model.name}</h1><p class="soft">Simulation of ${scope(result)}</p>
${goal && markup`<div class="card answer">${goal} <b>${verdict.join(' ')}</b></div>`}
${doubts > 0 && markup`<div class="card warning">Before you rely on these figures, read <a href="#warnings">${plural(doubts, 'warning')}</a>.</div>`}
${comparison(result)}
${plots(result, 'Over time', 'Averages of', levels)}
${plots(result, 'Distributions', 'The share of the observations in each bin, in', histograms)}
${options.model && (await firstProcesses(options.model, result))}
${warnings(result)}
${provenance(result, options.command)}
${allMetrics(result)}
</main><script>${asset('uPlot.iife.min.js')}</script>
<script>(${new Markup(drawCharts.toString())})(uPlot, ${new Markup(data)})</script></body></html>
`.text;
}

/** Writes a report as one page that works offline and stays under 2 MB. Names from the model stay text. */
export async function writeHtml(path: string, result: ExperimentResult, options?: HtmlOptions): Promise<void> {
  writeWhole(path, await toHtml(result, options));
}
