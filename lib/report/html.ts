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
import { decisionCard, designs } from './choice';
import type { OptimizeResult } from '../optimization/result';
import { checkOptimization, experimentOnBest, isOptimization, scopeOf } from '../optimization/summary';
import { drawCharts } from './draw-charts';
import { firstProcesses } from './first-processes';
import { Markup, markup, shorten, whole } from './markup';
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

function warnings(all: string[]): Markup | false {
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
  return markup`<h2>How to repeat this</h2><div class="card"><dl>${facts.map(([term, fact]) => markup`<dt>${term}</dt><dd>${fact}</dd>`)}
${command ? markup`<dt>Command</dt><dd><code>${whole(command)}</code></dd>` : ''}</dl></div>
<div class="card">${byScenario(result, 'Parameter', rows)}<dl>${shared.map(([key, value]) => markup`<dt>${key}</dt><dd>${value}</dd>`)}</dl>${leftOut(MOST_PARAMETERS, keys.length, 'parameters')}</div>`;
}

interface Parts {
  title: string;
  subtitle: string;
  decision: Markup | false;
  body: Markup;
  /** The scenarios to plot and to list. */
  shown: ExperimentResult | undefined;
  warnings: string[];
}

function partsOfExperiment(given: ExperimentResult): Parts {
  const result = readable('writeHtml', given);
  const [goal, ...verdict] = conclusion(result);
  return {
    title: result.model.name,
    subtitle: `Simulation of ${scope(result)}`,
    decision: goal !== undefined && markup`<div class="card answer">${goal} <b>${verdict.join(' ')}</b></div>`,
    body: comparison(result),
    shown: result,
    warnings: formatWarnings(result),
  };
}

function partsOfOptimization(result: OptimizeResult): Parts {
  checkOptimization('writeHtml', result);
  const best = experimentOnBest(result);
  const shown = best && readable('writeHtml', best);
  return {
    title: result.model.name,
    subtitle: scopeOf(result),
    decision: decisionCard(result),
    body: markup`${designs(result)}${shown && comparison(shown)}`,
    shown,
    warnings: result.warnings.map(({ message }) => message),
  };
}

/** @internal */
export async function toHtml(result: ExperimentResult | OptimizeResult, options: HtmlOptions = {}): Promise<string> {
  const { title, subtitle, decision, body, shown, ...parts } = isOptimization(result)
    ? partsOfOptimization(result)
    : partsOfExperiment(result);
  check.options('writeHtml', options, ['model', 'command']);
  const [levels, histograms] = shown ? [levelCharts(shown), histogramCharts(shown)] : [[], []];
  const doubts = result.warnings.length;
  // Escaping < keeps a name from closing the script element.
  const data = JSON.stringify([...levels, ...histograms].map((chart) => ({ ...chart, title: '' }))).replaceAll(
    '<',
    '\\u003c',
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta name="generator" content="passivate ${result.library}"><link rel="icon" href="data:,">
<title>${title}</title><style>${asset('uPlot.min.css')}${new Markup(STYLE)}</style></head>
<body><main><h1>${title}</h1><p class="soft">${subtitle}</p>
${decision}
${doubts > 0 && markup`<div class="card warning">Before you rely on these figures, read <a href="#warnings">${plural(doubts, 'warning')}</a>.</div>`}
${body}
${shown && plots(shown, 'Over time', 'Averages of', levels)}
${shown && plots(shown, 'Distributions', 'The share of the observations in each bin, in', histograms)}
${shown && options.model && (await firstProcesses(options.model, shown))}
${warnings(parts.warnings)}
${shown && provenance(shown, options.command)}
${shown && allMetrics(shown)}
</main><script>${asset('uPlot.iife.min.js')}</script>
<script>(${new Markup(drawCharts.toString())})(uPlot, ${new Markup(data)})</script></body></html>
`.text;
}

/** Writes a report as one page that works offline and stays under 2 MB. Names from the model stay text. */
export async function writeHtml(
  path: string,
  result: ExperimentResult | OptimizeResult,
  options?: HtmlOptions,
): Promise<void> {
  writeWhole(path, await toHtml(result, options));
}
