import * as check from '../../core/base/check';
import { figure, plural } from '../../core/base/text';
import { writeWhole } from '../../data/tables/files';
import type { Goal, Model } from '../../modelling/simulation/model';
import type { Pass } from '../../studies/experiments/second-pass';
import { catalogueOf } from '../../studies/judge/metric-names';
import type { ExperimentResult } from '../../studies/judge/result';
import { checkOptimization, experimentOnBest, isOptimization } from '../../studies/optimization/reading';
import type { OptimizeResult } from '../../studies/optimization/result';
import { scopeOf, wordingOfChoice } from '../../studies/optimization/summary';
import { checkValidation, findingsOf, isValidation } from '../../studies/validation/summary';
import type { ValidationResult } from '../../studies/validation/validate';
import { goalsIn, groupsOf, subjectOf } from '../../studies/word/goals';
import { formatWarnings, readable, scope, wordingOf } from '../../studies/word/summary';
import type { Wording } from '../../studies/word/wording';
import { allMetrics, howToRepeat, scenarioList, warningList } from './appendix';
import { choiceOf, designs } from './choice';
import { comparison } from './comparison';
import { type Lead, leadOf, sweepGrid } from './lead';
import { type Markup, markup, shorten, whole } from './markup';
import { type Output, writeOutput } from './output';
import { page } from './page';
import { Replay } from './replay';
import { rota } from './rota';
import { type StudyResult, runsOf } from './study-result';
import { againstRecord } from './validation';
import { views } from './views';

/** Options of `writeHtml`. */
export interface HtmlOptions {
  /**
   * The model of the experiment. With it the report has a timeline, and a view by time of day if the model's shifts or
   * arrivals repeat. A few replications are run again for these.
   */
  model?: Model<object>;
  /** The command that repeats the experiment, to be shown at the end. */
  command?: string;
}

interface Parts {
  subtitle: string;
  words: Wording;
  lead: Lead;
  body: Markup;
  /** The scenarios to plot and to list, and their goals, by the first of which their shifts are judged. */
  shown: ExperimentResult | undefined;
  goals: readonly Goal[];
  warnings: string[];
  repeat: Markup;
}

function partsOfExperiment(given: ExperimentResult, command: string | undefined): Parts {
  const result = readable('writeHtml', given);
  const words = wordingOf(result.model, result.scenarios, catalogueOf(result.scenarios), true);
  const [grid, goals] = [sweepGrid(result, words), goalsIn(result)];
  const runs = `from number ${result.firstReplication}${result.antithetic ? ', in antithetic pairs' : ''}`;
  return {
    subtitle: `Simulation of ${scope(result)}`,
    words,
    lead: leadOf(result, words),
    body: markup`${grid}${rota(result, goals, words)}${comparison(result, words, { isCollapsed: grid !== false })}`,
    shown: result,
    goals,
    warnings: formatWarnings(result),
    repeat: howToRepeat(result, runs, result.scenarios, command),
  };
}

function partsOfOptimization(result: OptimizeResult, command: string | undefined): Parts {
  checkOptimization('writeHtml', result);
  const best = experimentOnBest(result);
  const shown = best && readable('writeHtml', best);
  const words = wordingOfChoice(result, true);
  const runs = `${plural(result.runs, 'run')} of at most ${figure(result.maxRuns)}`;
  return {
    subtitle: scopeOf(result),
    words,
    lead: choiceOf(result, shown, words),
    body: markup`${shown && rota(shown, result.goals, words)}${designs(result, words)}${shown && comparison(shown, words, { heading: `What ${shown.scenarios[0].name} gives` })}`,
    shown,
    goals: result.goals,
    warnings: result.warnings.map(({ message }) => message),
    repeat: howToRepeat(result, runs, result.designs, command),
  };
}

function partsOfValidation(result: ValidationResult, command: string | undefined): Parts {
  checkValidation('writeHtml', result);
  const parts = partsOfExperiment(result.experiment, command);
  const [lead, ...rest] = findingsOf(result, parts.words);
  return {
    ...parts,
    lead: { lead, grounds: rest, remarks: [] },
    body: againstRecord(result, parts.words),
    warnings: result.warnings.map(({ message }) => message),
  };
}

function partsOf(result: StudyResult, command: string | undefined): Parts {
  if (isValidation(result)) return partsOfValidation(result, command);
  return isOptimization(result) ? partsOfOptimization(result, command) : partsOfExperiment(result, command);
}

function leadCard({ question, lead, grounds = [], remarks }: Lead, findings: string[]): Markup {
  const paragraph = (text: string, style = ''): Markup => markup`<p class="${style}">${whole(shorten(text, 2000))}</p>`;
  const rest = [[...grounds, ...findings].join(' '), ...remarks].filter((text) => text !== '');
  return markup`<div class="card answer">${question && paragraph(question)} ${paragraph(lead, 'lead')}${rest.map((text) => markup` ${paragraph(text)}`)}</div>`;
}

function pageOf(result: StudyResult, parts: Parts, replay: Replay | undefined, { mismatch }: Pass): string {
  const { model, library } = isValidation(result) ? result.experiment : result;
  const { subtitle, words, lead, body, shown, goals, repeat } = parts;
  const [first = []] = groupsOf(goals, words.catalogue).sort((a, b) => b.length - a.length);
  const goal = first[0] && { ...first[0], metric: subjectOf(first, words.catalogue) };
  const pictures = shown && views(shown, words, goal, replay!);
  // Which stretch is hardest is beside the point of a validation, and a goal for each slot says it more exactly.
  const findings = isValidation(result) || first.length > 1 ? [] : (pictures?.findings ?? []);
  const warnings = [
    ...parts.warnings,
    ...(mismatch ? [`The pictures of single runs may mislead, because ${mismatch}`] : []),
  ];
  const content = [
    leadCard(lead, findings),
    warnings.length > 0 &&
      markup`<div class="card warning">Before you rely on these figures, read <a href="#warnings">${plural(warnings.length, 'warning')}</a>.</div>`,
    body,
    pictures?.body,
    warningList(warnings),
    repeat,
    shown && [scenarioList(shown), allMetrics(shown)],
  ];
  return page(model.name, subtitle, content, library);
}

export function htmlOutput(result: StudyResult, command: string | undefined, write: (page: string) => void): Output {
  const parts = partsOf(result, command);
  const replay = parts.shown && new Replay(parts.shown);
  return {
    watcher: replay,
    finish: (pass) => write(pageOf(result, parts, replay, pass)),
  };
}

/** Writes a report as one page that works offline and stays under 2 MB. Names from the model stay text. */
export async function writeHtml(path: string, result: StudyResult, options: HtmlOptions = {}): Promise<void> {
  check.options('writeHtml', options, ['model', 'command']);
  const output = htmlOutput(result, options.command, (text) => writeWhole(path, text));
  await writeOutput(options.model, runsOf(result), output);
}
