// The pictures of a page: by time of day, over time, distributions, and one run up close.
import { figure, plural } from '../../core/base/text';
import type { Goal } from '../../modelling/simulation/model';
import type { ExperimentResult } from '../../studies/judge/result';
import { standingOf } from '../../studies/word/advice';
import type { Wording } from '../../studies/word/wording';
import { histogramCharts, levelCharts } from './charts';
import type { Scenario } from './focus';
import { type Markup, markup } from './markup';
import { VERDICTS } from './page';
import type { Replay } from './replay';
import { PENS, legend } from './svg-plot';
import { TimeOfDay } from './time-of-day';

/** More plots than this are collapsed. */
const MOST_EXPANDED = 6;

/** It stays in sight while its plots scroll past. */
function keyOf(result: ExperimentResult, shown: Scenario[]): Markup | false {
  const { scenarios } = result;
  if (scenarios.length === 1) return false;
  const entries = shown.map((scenario, i) => {
    const [{ name }, goal] = [scenario, standingOf(result, scenario)];
    return { kind: 'line', pen: PENS[i], label: goal ? `${name} (${VERDICTS[goal].words})` : name } as const;
  });
  const why = shown[0].goal ? 'those that bear most on the goal' : 'the baseline and the extremes';
  return markup`${shown.length < scenarios.length && markup`<p class="soft">The plots show ${shown.length} of the ${figure(scenarios.length)} scenarios: ${why}.</p>`}
<div class="legend">${legend(entries)}</div>`;
}

/** `findings` are sentences for the head of the page. `goal` is the one that shifts are judged by. */
export function views(
  result: ExperimentResult,
  words: Wording,
  goal: Goal | undefined,
  replay: Replay,
): { findings: string[]; body: Markup } {
  const { shown, timeline } = replay;
  const day = replay.folded();
  const timeOfDay = day && new TimeOfDay(result, day, words, goal);
  const daily = timeOfDay?.plots() ?? [];
  const runs = `the first ${plural(shown[0].profile.runs, 'run')}${shown.length > 1 ? ' of each scenario' : ''}`;
  const group = (heading: string, about: string, charts: Markup[]): Markup | false => {
    const isOpen = daily.length === 0 && charts.length <= MOST_EXPANDED;
    return (
      charts.length > 0 &&
      markup`<details class="plots"${isOpen && ' open'}><summary><h2>${heading}</h2> <small>${plural(charts.length, 'plot')}</small></summary>
<p class="soft">${about}</p><div class="charts">${charts}</div></details>`
    );
  };
  const plots = [
    daily.length > 0 && markup`<div class="charts">${daily}</div>`,
    group('Over time', `Averages of ${runs}.`, levelCharts(result, shown, words)),
    group('Distributions', `All the observations of ${runs}.`, histogramCharts(result, shown, words)),
  ];
  return {
    findings: timeOfDay?.finding() ?? [],
    body: markup`${daily.length > 0 && timeOfDay!.introduction()}
${plots.some(Boolean) && markup`<section class="${daily.length === 0 && 'apart'}">${keyOf(result, shown)}${plots}</section>`}${timeline}`,
  };
}
