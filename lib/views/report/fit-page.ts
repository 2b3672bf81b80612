import type { Summary } from '../../data/fit/summary';
import { type Markup, markup, whole } from './markup';
import { page, table } from './page';

/** The page of `passivate fit`. */
export function fitPage(file: string, summary: Summary, warnings: string[], plots: Markup[]): string {
  const { name, scope, notes, verdict, line } = summary;
  const [header, ...rows] = summary.table;
  const body = markup`<div class="card answer"><p class="lead">${verdict}</p><code>${whole(line)}</code></div>
${warnings.length > 0 && markup`<div class="card warning"><ul>${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul></div>`}
<div class="charts">${plots}</div>
<div class="card">${table('The figures of the fit', header, rows)}</div>
${notes.map((note) => markup`<p class="soft">${note}</p>`)}`;
  return page(name, `${file}: ${scope}`, body);
}
