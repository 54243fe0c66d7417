import type { ReportData } from '../data.js';
import { listed, spentText } from '../format.js';
import { fill, h } from './dom.js';
import type { Part } from './page.js';

/** A title and a line of facts, under the links and the sign of life that a live page has. */
export function headerPart<V>(
  extras: HTMLElement[],
  wordsOf: (view: V) => [title: string, facts: string[]],
): Part<V> {
  const [title, line] = [h('h1'), h('p', { class: 'facts' })];
  return {
    element: h('header', {}, h('p', { class: 'brand' }, 'stosoo', ...extras), title, line),
    draw(view) {
      const [text, facts] = wordsOf(view);
      fill(title, text);
      fill(line, ...facts.flatMap((fact, i) => [i > 0 && ' · ', h('span', {}, fact)]));
    },
  };
}

export function titleOf({ name }: ReportData): string {
  return name === undefined || name === 'default' ? 'Tuning report' : name;
}

export function goalOf({ definition }: ReportData): string {
  const goal = listed(definition.objectives.map(({ name, direction }) => `${direction} ${name}`));
  return goal[0].toUpperCase() + goal.slice(1);
}

/** What a study is after, and where it stands. */
export function factsOf(data: ReportData): string[] {
  const { definition, status, trials } = data;
  const { asked, running, stopped, failed, retracted = 0 } = status;
  const interrupted = trials.filter(({ waiting }) => waiting).length;
  const others = {
    running: running - interrupted,
    interrupted,
    'stopped early': stopped,
    failed,
    retracted,
    'added from elsewhere': trials.length - asked,
  };
  return [
    goalOf(data),
    `${definition.algorithm.name} search`,
    ...spentText(status),
    ...Object.entries(others).flatMap(([what, amount]) =>
      amount > 0 ? `${amount.toLocaleString('en')} ${what}` : [],
    ),
  ];
}
