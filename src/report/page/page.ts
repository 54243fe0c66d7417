import { h } from './dom.js';

/** A piece of a page. It keeps its controls from one drawing to the next. */
export interface Part<V> {
  element: HTMLElement;
  draw(view: V): void;
}

export type Section<V> = [id: string, link: string, question: string, parts: Part<V>[]];

/** What a page is made of. Its parts draw a view `V` of the data `D`. */
export interface Layout<D, V> {
  viewOf(data: D): V;
  header: Part<V>;
  sections: Section<V>[];
  control?: HTMLElement | false;
  /** The parts that a change of the data concerns, if not all. */
  changed?(before: D, after: D): Part<V>[] | undefined;
}

export interface Page<D> {
  elements: HTMLElement[];
  show(data: D): Promise<void>;
  /** For when the room, the colours or a control have changed. */
  redraw(): Promise<void>;
}

/** Builds a page once. It is drawn part by part from the top, so that the answer can be used first. */
export function pageOf<D, V>(layout: Layout<D, V>): Page<D> {
  const { header, sections, control } = layout;
  const all = [header, ...sections.flatMap(([, , , parts]) => parts)];
  const due = new Set<Part<V>>();
  let latest: { data: D; view: V } | undefined;

  async function draw(data: D, parts = all): Promise<void> {
    const { view } = (latest = { data, view: layout.viewOf(data) });
    for (const part of parts) due.add(part);
    document.body.ariaBusy = 'true';
    for (const part of all.filter((each) => due.has(each))) {
      due.delete(part);
      try {
        part.draw(view);
      } catch (error) {
        // One chart that cannot be drawn must not cost the reader the others.
        reportError(error);
      }
      await nextTask();
      if (latest.view !== view) return;
    }
    document.body.ariaBusy = 'false';
  }

  const links = sections.map(([id, link]) => h('a', { href: `#${id}` }, link));
  const bodies = sections.map(([id, , question, parts]) =>
    h(
      'section',
      { id },
      h('h2', {}, question),
      ...parts.map(({ element }) => element),
      h('p', { class: 'note empty' }, 'Nothing to show yet.'),
    ),
  );
  return {
    elements: [
      header.element,
      h('nav', { 'aria-label': 'Sections' }, h('div', {}, ...links), control),
      h('main', {}, ...bodies),
    ],
    show: (data) => draw(data, latest && layout.changed?.(latest.data, data)),
    redraw: () => draw(latest!.data),
  };
}

/** Unlike a timer, a message is not held back in a tab that is out of sight. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => (port1.onmessage = resolve));
}
