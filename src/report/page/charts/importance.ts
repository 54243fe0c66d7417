import { formatShare } from '../../format.js';
import { h } from '../dom.js';
import type { Part, View } from '../view.js';
import { figure, type Drawing } from './figure.js';

export function importanceFigure(): Part {
  return figure('Importance', drawImportance);
}

function drawImportance({ metric, complete }: View): Drawing | undefined {
  const { name, importance } = metric;
  if (complete.length < 2) return undefined;
  if (importance[0].share === 0) {
    const text = `The results so far do not show that any parameter changes ${name} beyond noise, so the shapes below are only guesses.`;
    return { content: [h('p', { class: 'note' }, text)], caption: '' };
  }
  if (importance.length === 1) return undefined;
  const rows = importance.map(({ name: parameter, share }) => {
    const bar = h('i');
    bar.style.width = `${100 * share}%`;
    return h(
      'li',
      {},
      h('span', { class: 'name' }, parameter),
      h('span', { class: 'share' }, formatShare(share)),
      h('span', {}, bar),
    );
  });
  return {
    content: [h('ol', { class: 'importance' }, ...rows)],
    caption: `Each parameter’s share of how much ${name} varies across the ranges that were searched, alone or together with others. Shares are rough when few trials lie far from the best.`,
  };
}
