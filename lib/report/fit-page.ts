import type { Summary } from '../fit/summary';
import { Markup, markup } from './markup';
import { STYLE } from './style';

/** The page of `passivate fit`. It has no script and loads nothing. */
export function fitPage(file: string, summary: Summary, warnings: string[], plots: Markup[]): string {
  const { name, scope, notes, verdict, line } = summary;
  const [header, ...rows] = summary.table;
  // In pieces, because markup cuts long text and a line that is cut cannot be pasted.
  const pieces = line.match(/.{1,300}/gsu) ?? [];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<link rel="icon" href="data:,"><title>${name}</title><style>${new Markup(STYLE)}</style></head>
<body><main><h1>${name}</h1><p class="soft">${file}: ${scope}</p>
<div class="card answer"><p><b>${verdict}</b></p><code>${pieces}</code></div>
${warnings.length > 0 && markup`<div class="card warning"><ul>${warnings.map((warning) => markup`<li>${warning}</li>`)}</ul></div>`}
<div class="charts">${plots}</div>
<div class="card scroll"><table><thead><tr>${header.map((cell) => markup`<th>${cell}</th>`)}</tr></thead>
<tbody>${rows.map(([first, ...cells]) => markup`<tr><th>${first}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>
${notes.map((note) => markup`<p class="soft">${note}</p>`)}
</main></body></html>
`.text;
}
