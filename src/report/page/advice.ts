import { fill, h } from './dom.js';
import type { Part } from './view.js';

export function advicePart(): Part {
  const element = h('div');
  return {
    element,
    draw({ data: { advice } }) {
      const items = advice.map(({ kind, headline, evidence }) =>
        h('li', { class: kind }, h('h3', {}, headline), h('p', {}, evidence)),
      );
      fill(
        element,
        items.length > 0
          ? h('ul', { class: 'advice' }, ...items)
          : h('p', { class: 'note' }, 'The results so far give no grounds for advice.'),
      );
    },
  };
}
