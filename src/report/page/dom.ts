export type Child = Node | string | false | undefined;

type Attributes = Record<string, string | number | boolean | undefined | (() => void)>;

/** Makes an element. A string becomes text and is never parsed, and `onclick` adds a listener. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/** Replaces an element's content. The keyboard's focus moves to the newcomer with the same id. */
export function fill(element: Element, ...children: Child[]): void {
  const focused = element.contains(document.activeElement) && document.activeElement!.id;
  element.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== false && child !== undefined);
}

export function labelled(text: string, control: HTMLElement): HTMLElement {
  return h('label', {}, h('span', {}, text), control);
}

/** A drop-down list. Read its `selectedIndex`, since the labels are the user's own text. */
export function picker(labels: readonly string[], selected = 0): HTMLSelectElement {
  const select = h('select', {}, ...labels.map((label) => h('option', {}, label)));
  select.selectedIndex = selected;
  return select;
}

/** A box for a table that may be wider than the page, which the keyboard can scroll too. */
export function scroller(label: string, ...children: Child[]): HTMLElement {
  return h(
    'div',
    { class: 'scroller', role: 'region', 'aria-label': label, tabindex: 0 },
    ...children,
  );
}
