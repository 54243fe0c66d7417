import type { ReportData } from '../data.js';
import { count, listed } from '../format.js';
import { fill, h } from './dom.js';
import type { Part } from './view.js';

/** The study's name and where it stands. `live` is the dashboard's sign of life. */
export function headerPart(live: HTMLElement | undefined): Part {
  const [title, facts] = [h('h1'), h('p', { class: 'facts' })];
  const brand = h(
    'p',
    { class: 'brand' },
    'stosoo',
    live && h('a', { href: './' }, 'All studies'),
    live,
  );
  return {
    element: h('header', {}, brand, title, facts),
    draw({ data }) {
      fill(title, data.name === undefined || data.name === 'default' ? 'Tuning report' : data.name);
      fill(facts, ...factsOf(data).flatMap((fact, i) => [i > 0 && ' · ', h('span', {}, fact)]));
    },
  };
}

function factsOf({ definition, status, trials }: ReportData): string[] {
  const { budget, asked, running, stopped, failed } = status;
  const goal = listed(definition.objectives.map(({ name, direction }) => `${direction} ${name}`));
  const done = asked - running;
  const interrupted = trials.filter(({ waiting }) => waiting).length;
  const others = {
    running: running - interrupted,
    interrupted,
    'stopped early': stopped,
    failed,
    'added from elsewhere': trials.length - asked,
  };
  return [
    goal[0].toUpperCase() + goal.slice(1),
    `${definition.algorithm.name} search`,
    done === budget
      ? count(done, 'trial')
      : `${done.toLocaleString('en')} of ${count(budget, 'trial')}`,
    ...Object.entries(others).flatMap(([what, amount]) =>
      amount > 0 ? `${amount.toLocaleString('en')} ${what}` : [],
    ),
  ];
}
