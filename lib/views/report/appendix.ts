// The foot of a page: the warnings, how to repeat the study, and every figure.
import { duration } from '../../core/base/clock';
import { roundedLike } from '../../core/base/text';
import { catalogueOf, metricNames } from '../../studies/judge/metric-names';
import type { ExperimentResult } from '../../studies/judge/result';
import { confidenceOf } from '../../studies/word/intervals';
import { MOST_SCENARIOS } from './comparison';
import { factorsOf, mostTelling, settingOf } from './focus';
import { type Content, type Markup, markup, shorten, whole } from './markup';
import { leftOut, table } from './page';

const MOST_WARNINGS = 30;
const MOST_METRICS = 300;
const MOST_PARAMETERS = 60;
const MOST_COLUMNS = 8;
const LONGEST_COMMAND = 20_000;

/** What an experiment and an optimization both say of how they were run. */
type StudyFacts = Pick<ExperimentResult, 'model' | 'seed' | 'until' | 'warmUp' | 'library' | 'version' | 'confidence'>;

export function warningList(all: string[]): Markup | false {
  if (all.length === 0) return false;
  return markup`<h2 id="warnings">Warnings</h2><div class="card warning">
<ul>${all.slice(0, MOST_WARNINGS).map((warning) => markup`<li>${whole(shorten(warning, 1000))}</li>`)}</ul></div>
${leftOut(MOST_WARNINGS, all.length, 'warnings')}`;
}

function terms(facts: [string, Content][]): Markup {
  return markup`<dl>${facts.map(([term, fact]) => markup`<dt>${term}</dt><dd>${fact}</dd>`)}</dl>`;
}

/** `runs` says which replications were made, and `tried` are the scenarios or designs. */
export function howToRepeat(
  study: StudyFacts,
  runs: string,
  tried: readonly { parameters: object }[],
  command: string | undefined,
): Markup {
  const { model, seed, until, warmUp, library, version } = study;
  const end = until === null ? 'the model ends' : duration(until, model.unit);
  const facts: [string, Content][] = [
    ['Model', model.name],
    ['Seed', String(seed)],
    ['Time', `until ${end}, with ${warmUp > 0 ? `a warm-up of ${duration(warmUp, model.unit)}` : 'no warm-up'}`],
    ['Replications', `${runs}, with intervals at ${confidenceOf(study)} confidence`],
    ['Versions', `passivate ${library}, Node ${process.versions.node}, result format ${version}`],
  ];
  if (command) facts.unshift(['Command', markup`<code>${whole(command.slice(0, LONGEST_COMMAND))}</code>`]);
  const varied = new Map(factorsOf(tried).map(({ name, values }) => [name, values]));
  const names = Object.keys(tried[0]?.parameters ?? {}).sort((a, b) => Number(varied.has(b)) - Number(varied.has(a)));
  const settings = names
    .slice(0, MOST_PARAMETERS)
    .map((name): [string, Content] => [name, varied.get(name)?.join(', ') ?? settingOf(tried[0], name)]);
  return markup`<h2>How to repeat this</h2><div class="card">${terms(facts)}</div>
${names.length > 0 && markup`<details class="card"><summary>Parameters</summary>${terms(settings)}${leftOut(MOST_PARAMETERS, names.length, 'parameters')}</details>`}`;
}

/** What sets each scenario apart, which its name need not say. */
export function scenarioList(result: ExperimentResult): Markup | false {
  if (result.scenarios.length === 1) return false;
  const names = factorsOf(result.scenarios).map(({ name }) => name);
  const shown = names.slice(0, MOST_COLUMNS);
  const rows = mostTelling(result, MOST_SCENARIOS).map((scenario) => [
    scenario.name,
    ...shown.map((name) => shorten(settingOf(scenario, name), 80)),
    scenario.replications,
  ]);
  return markup`<details class="card"><summary>Scenarios</summary>${table('Scenarios', ['Scenario', ...shown, 'Replications'], rows)}
${leftOut(MOST_COLUMNS, names.length, 'parameters that vary')}${leftOut(MOST_SCENARIOS, result.scenarios.length, 'scenarios')}</details>`;
}

/** By their exact names and in the model's own units, as flags and goals take them. */
export function allMetrics(result: ExperimentResult): Markup {
  const catalogue = catalogueOf(result.scenarios);
  const names = metricNames(result).filter((name) => catalogue.get(name).slot === undefined);
  // The percentiles of levels are many, so they are the first to be left out.
  const rank = (name: string): number => Number(catalogue.get(name).isLevelPercentile);
  if (names.length > MOST_METRICS) names.sort((a, b) => rank(a) - rank(b));
  const scenarios = mostTelling(result, MOST_COLUMNS);
  const rows = names.slice(0, MOST_METRICS).map((name) => [
    shorten(name, 120),
    ...scenarios.map(({ metrics: { [name]: each } }) => {
      if (!each) return '–';
      return roundedLike(each.mean, each) + (each.n > 1 ? ` ± ${roundedLike(each.high - each.mean, each)}` : '');
    }),
  ]);
  const head = ['Metric', ...(result.scenarios.length > 1 ? scenarios.map(({ name }) => name) : ['Mean'])];
  return markup`<details class="card exact"><summary>All metrics, by their names in the model</summary>${table('All metrics', head, rows)}
${leftOut(MOST_METRICS, names.length, 'metrics')}${leftOut(MOST_COLUMNS, result.scenarios.length, 'scenarios')}</details>`;
}
