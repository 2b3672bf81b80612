// The head of an optimization's page: the decision, and what became of each design.
import { roundedLike } from '../experiment/summary';
import type { DesignResult } from '../optimization/records';
import type { OptimizeResult } from '../optimization/result';
import {
  decisionOf,
  decisiveMetrics,
  formulaColumn,
  metricOf,
  reasonOf,
  remarksOn,
  theRest,
  tolerancesOf,
} from '../optimization/summary';
import { figure } from '../simulation/text';
import { type Markup, markup, whole } from './markup';

const MOST_DESIGNS = 60;
const CLASSES = { best: 'met', missed: 'missed', lacking: 'missed', open: 'unclear', beaten: '', tied: '' };

export function decisionCard(result: OptimizeResult): Markup {
  return markup`<div class="card answer"><b>${whole(decisionOf(result))}</b>${remarksOn(result).map((remark) => markup`<p>${remark}</p>`)}</div>`;
}

export function designs(result: OptimizeResult): Markup {
  const names = decisiveMetrics(result);
  const formula = formulaColumn(result);
  const row = (design: DesignResult<object>): Markup => {
    const figures = names
      .map((name) => metricOf(design, name))
      .map((each) => (each ? roundedLike(each.mean, each) : '–'));
    const cells = [...formula.map(() => figure(design.value)), ...figures, figure(design.replications)];
    return markup`<tr class="${CLASSES[design.fate]}"><th>${design.name}</th><td class="words">${reasonOf(result, design)}</td>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  };
  return markup`<h2>What became of each design</h2>
<p class="soft">Each design was run only until it could be judged, so those with few runs have rough figures. ${tolerancesOf(result)}</p>
<div class="card scroll"><table><thead><tr><th>Design</th><th class="words">Outcome</th>${[...formula, ...names, 'Runs'].map((name) => markup`<th>${name}</th>`)}</tr></thead>
<tbody>${result.designs.slice(0, MOST_DESIGNS).map(row)}</tbody></table></div>
<p class="soft">${theRest(result, MOST_DESIGNS).join(' ')}</p>`;
}
