import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, current, defineModel, measure, stream } from 'passivate';
import { writeHtml } from 'passivate/node';
import { scratch } from '../../support';

const folder = scratch();
let pages = 0;

export const MARKUP = '</script><img src=x onerror="alert(1)"><!--$&';

export const odd = defineModel({
  name: MARKUP,
  parameters: { value: '=1+1\nx' },
  until: 5,
  async main() {
    current().name = MARKUP;
    measure('=cmd()', () => -1);
    await new Resource({ name: MARKUP }).use(stream('x').next());
  },
});

/** The output is `rows × columns`, give or take a hundredth, so of the sweep 1..3 by 1..3 only the last meets the goal. */
export const product = defineModel({
  parameters: { rows: 1, columns: 1 },
  goal: { metric: 'output', atLeast: 8 },
  async main({ rows, columns }) {
    const output = rows * columns + stream('noise').uniform(-0.01, 0.01);
    measure('output', () => output);
    await new Resource({ name: 'desk' }).use(output);
  },
});

export async function written(
  ...[result, options]: [Parameters<typeof writeHtml>[1], Parameters<typeof writeHtml>[2]?]
) {
  const path = join(folder, `page-${pages++}.html`);
  await writeHtml(path, result, options);
  return { path, html: readFileSync(path, 'utf8') };
}

/** The text of each stretch of a page that starts with `opening` and ends with the end tag of `element`. */
export function texts(html: string, opening: string, element: string): string[] {
  return html
    .split(opening)
    .slice(1)
    .map((rest) => (opening + rest).split(`</${element}>`)[0])
    .map((part) => part.replace(/<[^>]*>/g, ' ').replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)))
    .map((text) => text.replace(/\s+/g, ' ').trim());
}
