// The page of passivate fit.
import type { Summary } from '../../data/fit/summary';
import { type Markup, markup, whole } from './markup';
import { leftOut, page, table } from './page';

/** One fit, or the list of the groups that each have one. */
export interface Findings {
  result: { warnings: string[] };
  summary: Summary;
  plots: () => Markup[];
}

/** A longer line is folded away, or it would push the plots off the first screen. */
const LONGEST_OPEN_LINE = 400;
const MOST_GROUPS = 50;

function section({ summary, result: { warnings }, plots }: Findings): Markup {
  const { name, notes, verdict, line, other } = summary;
  // The last column has the answer, which must not be off a narrow screen.
  const [header, ...rows] = summary.table.map((row) => [row[0], row.at(-1)!, ...row.slice(1, -1)]);
  const code = markup`<code>${whole(line)}</code>`;
  return markup`<div class="card answer"><p class="lead">${verdict}</p>${line.length > LONGEST_OPEN_LINE ? markup`<details><summary>The line to paste into a model</summary>${code}</details>` : code}${other && markup`<details><summary>${other.about}</summary><code>${whole(other.line)}</code></details>`}</div>
${warnings.length > 0 && markup`<div class="card warning"><ul>${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul></div>`}
<div class="charts">${plots()}</div>
${rows.length > 0 && markup`<div class="card">${table(`The figures of ${name}`, header, rows)}</div>`}
${notes.map((note) => markup`<p class="soft">${note}</p>`)}`;
}

export function fitPage(file: string, [first, ...groups]: Findings[]): string {
  const sections = groups
    .slice(0, MOST_GROUPS)
    .map((group) => markup`<h2>${group.summary.name}</h2><p class="soft">${group.summary.scope}</p>${section(group)}`);
  const body = markup`${section(first)}${sections}${leftOut(MOST_GROUPS, groups.length, 'groups')}`;
  return page(first.summary.name, `${file}: ${first.summary.scope}`, body);
}
