// What every page is made of.
import { Markup, type Content, markup } from './markup';
import { STYLE } from './style';

/** A whole page. It has no script and loads nothing. */
export function page(title: string, subtitle: string, body: Content, library?: string): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
${library !== undefined && markup`<meta name="generator" content="passivate ${library}">`}<link rel="icon" href="data:,">
<title>${title}</title><style>${new Markup(STYLE)}</style></head>
<body><main><h1>${title}</h1><p class="soft">${subtitle}</p>${body}</main></body></html>
`.text;
}

/** A table that may be wider than the window, and can then be scrolled from the keyboard too. */
export function scrolling(name: string, table: Markup): Markup {
  return markup`<div class="scroll" tabindex="0" role="group" aria-label="${name}">${table}</div>`;
}

export function headRow(cells: readonly Content[]): Markup {
  return markup`<thead><tr>${cells.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>`;
}

/** The first cell names the row. */
export function bodyRow([name, ...cells]: readonly Content[], style = ''): Markup {
  return markup`<tr class="${style}"><th scope="row">${name}</th>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
}

export function table(name: string, head: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  return scrolling(name, markup`<table>${headRow(head)}<tbody>${rows.map((row) => bodyRow(row))}</tbody></table>`);
}

/** A sentence for a list that was cut. */
export function leftOut(shown: number, all: number, what: string): Markup | false {
  return (
    all > shown && markup`<p class="soft">${shown} of the ${all} ${what} are shown. The JSON file has them all.</p>`
  );
}

/** A verdict has a sign and words as well as a colour. */
export interface Mark {
  style: 'met' | 'missed' | 'unclear' | 'chosen' | 'passed';
  sign: string;
  words: string;
}

export const VERDICTS: Record<'met' | 'missed' | 'unclear' | 'needsData' | 'doubted', Mark> = {
  met: { style: 'met', sign: '✓', words: 'meets goal' },
  missed: { style: 'missed', sign: '✗', words: 'misses goal' },
  unclear: { style: 'unclear', sign: '?', words: 'too close to call' },
  needsData: { style: 'unclear', sign: '?', words: 'needs more data' },
  doubted: { style: 'unclear', sign: '!', words: 'see the warnings' },
};

export function badge({ style, sign, words }: Mark): Markup {
  return markup`<span class="badge ${style}"><b aria-hidden="true">${sign}</b> ${words}</span>`;
}
