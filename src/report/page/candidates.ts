import type { Candidate } from '../../search/types.js';
import { formatShare, valueText } from '../format.js';
import { estimateTexts } from './answer.js';
import { estimateOf } from './charts/front.js';
import { fill, h, scroller, type Child } from './dom.js';
import type { Part, View } from './view.js';

/** The runners-up or, with several objectives, the front to pick from. */
export function candidatesPart(pick: (trialId: number) => void): Part {
  const [title, table, caption] = [h('h3'), h('table'), h('figcaption')];
  const box = scroller('Other settings', table);
  const element = h('figure', { class: 'candidates', hidden: true }, title, box, caption);
  return {
    element,
    draw(view) {
      const { best, front, rivals } = view.data;
      const rows = best ? [best, ...(rivals?.settings ?? [])] : front;
      box.hidden = rows.length < 2;
      title.hidden = box.hidden;
      element.hidden =
        !view.chosen?.feasible || view.history.settings.filter((it) => it.complete).length < 2;
      const [heading, text] = wordsFor(view);
      fill(title, heading);
      fill(table, ...tableOf(view, rows, best ? undefined : pick));
      fill(caption, text);
    },
  };
}

function wordsFor({ data: { best, front, rivals } }: View): [title: string, caption?: string] {
  if (rivals) return [rivals.title, rivals.note];
  if (best) return ['', 'No other setting that was tried is as good within noise.'];
  const hint = 'The setting that you select is shown above, and marked in the charts.';
  return ['Settings on the front', front.length > 1 ? hint : undefined];
}

function tableOf(view: View, rows: Candidate[], pick?: (trialId: number) => void): Child[] {
  const { metrics } = view.data;
  const axes = view.cube.axes.filter(
    ({ owner, size }) => size > 1 && rows.some(({ params }) => owner in params),
  );
  const hasBar = (metricIndex: number) => metricIndex === 0 && !pick;
  const isRisky = rows.some(({ risk }) => risk);
  const heads = [
    'Trial',
    ...metrics.flatMap(({ name }, i) => (hasBar(i) ? [name, '90% interval'] : name)),
    'Runs',
    ...(isRisky ? ['Risk of failing'] : []),
    ...axes.map(({ name }) => name),
  ];
  const low = Math.min(...rows.map(({ interval }) => interval[0]));
  const span = Math.max(...rows.map(({ interval }) => interval[1])) - low || 1;

  const rowOf = (row: Candidate) => {
    const [id] = row.trialIds;
    const isChosen = row === view.chosen;
    const radio =
      pick &&
      h('input', {
        type: 'radio',
        name: 'front',
        id: `front-${id}`,
        checked: isChosen,
        onchange: () => pick(id),
      });
    const bar = h('span', {
      class: 'interval',
      role: 'img',
      'aria-label': estimateTexts(row).range,
      title: estimateTexts(row).range,
    });
    Object.entries({ low: row.interval[0], at: row.estimate, high: row.interval[1] }).forEach(
      ([name, value]) => bar.style.setProperty(`--${name}`, `${(100 * (value - low)) / span}%`),
    );
    return h(
      'tr',
      { class: isChosen && 'chosen' },
      h('th', { scope: 'row' }, radio ? h('label', {}, radio, `${id}`) : `${id}`),
      ...metrics.flatMap((metric, i) => [
        h('td', {}, view.text(estimateOf(row, metric).estimate, metric)),
        hasBar(i) && h('td', {}, bar),
      ]),
      h('td', {}, `${row.count}`),
      isRisky && h('td', {}, row.risk ? formatShare(row.risk) : '–'),
      ...axes.map((axis) => h('td', {}, valueText(axis.valueIn(row.params)))),
    );
  };
  return [
    h('thead', {}, h('tr', {}, ...heads.map((text) => h('th', { scope: 'col' }, text)))),
    h('tbody', {}, ...rows.map(rowOf)),
  ];
}
