// The head of an optimization's page: the decision, and what became of each design.
import { aboutSingleRuns } from '../../studies/word/advice';
import type { ExperimentResult } from '../../studies/judge/result';
import { describeGoal, groupsOf } from '../../studies/word/goals';
import type { Wording } from '../../studies/word/wording';
import type { DesignResult } from '../../studies/optimization/records';
import { hardestGoal } from '../../studies/optimization/reading';
import type { OptimizeResult } from '../../studies/optimization/result';
import {
  decisionOf,
  decisiveHeadings,
  designRow,
  figureHeadings,
  figuresOf,
  hasFormulaColumn,
  remarksOn,
  theRest,
  tolerancesOf,
} from '../../studies/optimization/summary';
import { figure, plural } from '../../core/base/text';
import type { Lead } from './lead';
import { capital } from './focus';
import { grid } from './grid';
import { type Markup, markup } from './markup';
import { type Mark, VERDICTS, bodyRow, headRow, scrolling } from './page';

const MOST_DESIGNS = 60;

function markOf({ guarantee, objective }: OptimizeResult, { fate }: DesignResult<object>): Mark {
  const isCost = !objective.isMetric && objective.direction === 'minimize';
  const marks: Record<typeof fate, Mark> = {
    best: { style: 'chosen', sign: '★', words: guarantee === 'none' ? 'looks best' : 'the choice' },
    missed: VERDICTS.missed,
    lacking: { style: 'missed', sign: '∅', words: 'no value' },
    open: { style: 'unclear', sign: '?', words: 'not settled' },
    beaten: { style: 'passed', sign: '–', words: isCost ? 'costs more' : 'beaten' },
    tied: { style: 'passed', sign: '=', words: 'tied' },
  };
  return marks[fate];
}

/** `best` is the chosen design as an experiment of its own. */
export function choiceOf(result: OptimizeResult, best: ExperimentResult | undefined, words: Wording): Lead {
  const { goals } = result;
  const hasSlots = groupsOf(goals, words.catalogue).length < goals.length;
  const singleRuns = (hasSlots ? [hardestGoal(result) ?? []].flat() : goals).flatMap((goal) => {
    const what = goals.length > 1 ? `the goal of ${describeGoal([goal], words)}` : 'the goal';
    return best ? aboutSingleRuns(best, goal, best.scenarios[0], what) : [];
  });
  return { lead: decisionOf(result, words), grounds: singleRuns, remarks: remarksOn(result, words) };
}

function designGrid(result: OptimizeResult, words: Wording): Markup | false {
  const [heading] = decisiveHeadings(result, words);
  const formula = result.objective.direction === 'minimize' ? 'cost' : 'value';
  const cells = result.designs.map((design) => ({
    parameters: design.parameters,
    mark: markOf(result, design),
    figure: figuresOf(result, design, words)[0] ?? '',
    note: hasFormulaColumn(result) ? `${formula} ${figure(design.value)}` : undefined,
  }));
  const figures = heading === undefined ? '' : `Each cell gives: ${heading}. `;
  return grid(cells, `${figures}A row or column in which no design was run is left out.`, words, 0);
}

export function designs(result: OptimizeResult, words: Wording): Markup {
  const row = (design: DesignResult<object>): Markup => {
    const { style, sign } = markOf(result, design);
    const { outcome, figures } = designRow(result, design, words);
    return bodyRow([design.name, markup`<b aria-hidden="true">${sign}</b> ${outcome}`, ...figures], style);
  };
  const head = ['design', 'outcome', ...figureHeadings(result, words)].map(capital);
  const table = markup`<table class="designs">${headRow(head)}<tbody>${result.designs.slice(0, MOST_DESIGNS).map(row)}</tbody></table>`;
  const laidOut = designGrid(result, words);
  return markup`${laidOut}<h2>What became of each design</h2>
<p class="soft">Each design was run only until it could be judged, so those with few runs have rough figures. ${tolerancesOf(result, words)}</p>
<details class="card"${!laidOut && ' open'}><summary>${plural(result.designs.length, 'design')}, with the outcome of each</summary>${scrolling('The designs', table)}</details>
<p class="soft">${theRest(result, MOST_DESIGNS).join(' ')}</p>`;
}
