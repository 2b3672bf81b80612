type Child = Node | string | false | undefined;

function fill<E extends Element>(element: E, attributes: Record<string, string | number>, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/** Strings become text nodes, so that nothing from a model is ever read as HTML. */
export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Record<string, string | number> = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** A list to choose from, with its label. */
export function choice(
  label: string,
  options: string[],
  chosen: number,
  onChange: (index: number) => void,
): HTMLElement {
  const select = html('select', {}, ...options.map((text) => html('option', {}, text)));
  select.selectedIndex = chosen;
  select.onchange = () => onChange(select.selectedIndex);
  return html('label', {}, html('span', {}, label), select);
}
