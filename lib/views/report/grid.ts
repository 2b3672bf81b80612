// Scenarios or designs laid out by the parameters that vary.
import type { Wording } from '../../studies/word/wording';
import { type Factor, factorsOf, capital, settingOf } from './focus';
import { type Markup, markup, shorten } from './markup';
import { type Mark, badge, scrolling } from './page';

export interface Cell {
  parameters: object;
  mark: Mark | undefined;
  figure: string;
  note?: string;
}

/** Of the rows, the columns and the panels. */
const MOST_VALUES = [40, 20, 6];
const MOST_CELLS = 1000;

function cellOf(cell: Cell | undefined): Markup {
  if (cell === undefined) return markup`<td class="soft blank">not run</td>`;
  const { mark, figure, note } = cell;
  return markup`<td class="${mark?.style}"><b>${figure}</b>${mark && badge(mark)}${note !== undefined && markup`<small>${shorten(note, 40)}</small>`}</td>`;
}

/**
 * A table of two parameters, or one for each value of a third. There is none if more vary, or if less than the share
 * `leastFilled` of its cells would be filled.
 */
export function grid(cells: Cell[], caption: string, words: Wording, leastFilled: number): Markup | false {
  // The axis with the fewest values makes the panels, if there are three, and the next the columns, so that a phone has room.
  const axes = factorsOf(cells).sort((a, b) => b.values.length - a.values.length);
  if (axes.length < 2 || axes.length > 3) return false;
  const size = axes.reduce((product, { values }) => product * values.length, 1);
  if (size > MOST_CELLS || axes.some(({ values }, i) => values.length > MOST_VALUES[i])) return false;
  const [rows, columns, panels] = axes as [Factor, Factor, Factor?];
  const keyOf = (cell: Cell): string =>
    JSON.stringify([rows, columns, panels].map((axis) => axis && settingOf(cell, axis.name)));
  const byKey = new Map(cells.map((cell) => [keyOf(cell), cell]));
  if (byKey.size < cells.length || cells.length < leastFilled * size) return false;

  const nameOf = ({ name }: Factor): string => shorten(capital(words.name(name)), 80);
  const panel = (value: string | undefined): Markup => {
    const title = panels && `${nameOf(panels)}: ${shorten(value!, 40)}`;
    const row = (own: string): Markup =>
      markup`<tr><th scope="row">${shorten(own, 40)}</th>${columns.values.map((column) => cellOf(byKey.get(JSON.stringify([own, column, value]))))}</tr>`;
    const table = markup`<table class="grid"><thead>
<tr><th rowspan="2" scope="col">${nameOf(rows)}</th><th colspan="${columns.values.length}" scope="colgroup">${nameOf(columns)}</th></tr>
<tr>${columns.values.map((column) => markup`<th scope="col">${shorten(column, 40)}</th>`)}</tr></thead><tbody>${rows.values.map(row)}</tbody></table>`;
    return markup`<div class="card">${title && markup`<h3>${title}</h3>`}${scrolling(title ?? 'The combinations', table)}</div>`;
  };
  return markup`<h2>The combinations</h2><p class="soft">${caption}</p>
<div class="${panels && columns.values.length <= 4 && 'charts panels'}">${(panels?.values ?? [undefined]).map(panel)}</div>`;
}
