type Attributes = Record<string, string | number>;
type Child = Node | string | false | undefined;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/** Strings become text nodes, so that nothing from a model is ever read as HTML. */
export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function button(text: string, onclick: () => void, attributes: Attributes = {}): HTMLElement {
  return Object.assign(html('button', { type: 'button', ...attributes }, text), { onclick });
}

/** A list to choose from, with its label. */
export function choice<T extends { name: string }>(
  label: string,
  options: T[],
  chosen: T,
  onChange: (option: T) => void,
): HTMLElement {
  const select = html('select', {}, ...options.map(({ name }) => html('option', {}, name)));
  select.selectedIndex = options.indexOf(chosen);
  select.onchange = () => onChange(options[select.selectedIndex]);
  return html('label', {}, html('span', {}, label), select);
}
