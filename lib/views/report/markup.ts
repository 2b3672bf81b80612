/** Text that is already HTML. Anything else that goes into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Longer text is cut, which bounds the size of the page whatever a model names things. */
const LONGEST_TEXT = 400;

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return whole(shorten(String(content), LONGEST_TEXT)).text;
}

/** Text that must not be cut, escaped. */
export function whole(text: string): Markup {
  return new Markup(text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`));
}

export function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** A template tag. It has another name than `html`, which would have the formatter reflow the white space. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((text, part, i) => text + render(contents[i - 1]) + part).replace(/>\n\s*</g, '><'));
}

/** A position along a bar, for a style. */
export function along(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
