import { formatParameter } from '../../space/short-form.js';
import { nextName } from '../../study/differences.js';
import type { Advice } from '../data.js';
import { shellWord } from '../format.js';
import { fill, h } from './dom.js';
import type { Part } from './view.js';

export function advicePart(): Part {
  const element = h('div');
  return {
    element,
    draw({ data: { advice, name } }) {
      const items = advice.map(({ kind, headline, evidence, wider }) =>
        h(
          'li',
          { class: kind },
          h('h3', {}, headline),
          h('p', {}, evidence),
          wider && name !== undefined && widening(name, wider),
        ),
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

/** How to go on from a study with a wider range, and keep its results. */
function widening(study: string, { name, parameter }: NonNullable<Advice['wider']>): HTMLElement {
  const flags = {
    param: `${name}=${formatParameter(parameter)}`,
    name: nextName(study),
    from: study,
  };
  const words = Object.entries(flags).map(([flag, value]) => `--${flag} ${shellWord(value)}`);
  return h(
    'p',
    {},
    'To keep these results, run it again with ',
    h('code', {}, words.join(' ')),
    ' in place of the old range and name. A script takes the same options.',
  );
}
