import type { Candidate } from '../../../search/types.js';
import { Cube } from '../../../space/cube.js';
import type { ReportData } from '../../data.js';
import {
  count,
  formatDuration,
  formatNumber,
  formatShare,
  spentText,
  studyPath,
  valueText,
} from '../../format.js';
import { estimateTexts } from '../answer.js';
import { estimateOf } from '../charts/front.js';
import { spentUpTo } from '../charts/spending.js';
import { fill, h, scroller, type Child } from '../dom.js';
import type { Part } from '../page.js';
import { sharesGoal } from './race.js';

/** The recommended setting or, with several objectives, the best one for the first. */
const answerOf = ({ best, front }: ReportData): Candidate | undefined => best ?? front.at(0);

/** Each study's answer in a column, under a sentence on which is ahead. */
export function answersPart(): Part<ReportData[]> {
  const [verdict, table] = [h('p', { class: 'ahead' }), h('table', { class: 'versus' })];
  const caption = h(
    'figcaption',
    {},
    'Values that differ are in bold. Scores can be compared only if both studies measured them on the same data.',
  );
  return {
    element: h('figure', {}, verdict, scroller('Answers', table), caption),
    draw(studies) {
      const heads = studies.map(({ name }, i) =>
        h(
          'th',
          { scope: 'col' },
          h('i', { class: `swatch line study-${i}` }),
          h('a', { href: studyPath(name!) }, name),
        ),
      );
      fill(verdict, verdictOf(studies));
      fill(
        table,
        h('thead', {}, h('tr', {}, h('td'), ...heads)),
        ...[scoreRows, settingRows, costRows].map((rows) => h('tbody', {}, ...rows(studies))),
      );
    },
  };
}

function verdictOf(studies: ReportData[]): string {
  const lacking = studies.find((study) => !answerOf(study)?.feasible);
  if (lacking) {
    return `${lacking.name} has no ${answerOf(lacking) ? 'setting that meets its limits' : 'score yet'}.`;
  }
  if (!sharesGoal(studies))
    return 'The studies have different goals, so their scores are not compared.';
  const [{ name, direction }] = studies[0].metrics;
  const sign = direction === 'maximize' ? 1 : -1;
  const ranked = studies
    .map((study) => ({ study, ...answerOf(study)! }))
    .sort((a, b) => sign * (b.estimate - a.estimate));
  const [first, second] = ranked;
  const lead = Math.abs(first.estimate - second.estimate);
  if (lead === 0) return `Both expect the same ${name}.`;
  // The two estimates are independent, so the interval of their difference has this half-width.
  const doubt = Math.hypot(...ranked.map(({ interval: [low, high] }) => (high - low) / 2));
  const ahead = `${first.study.name} is ahead in ${name} by ${formatNumber(lead, 2)}`;
  return lead > doubt
    ? `${ahead}, which is more than noise explains.`
    : `${ahead}, which noise could explain.`;
}

function row(label: string, cells: Child[][], kind?: string | false): HTMLElement {
  const tds = cells.map((content) => h('td', {}, ...content));
  return h('tr', { class: kind }, h('th', { scope: 'row' }, label), ...tds);
}

function scoreRows(studies: ReportData[]): Child[] {
  const names = new Set(studies.flatMap(({ metrics }) => metrics.map(({ name }) => name)));
  const expected = (name: string) => (study: ReportData) => {
    const [answer, metric] = [answerOf(study), study.metrics.find((it) => it.name === name)];
    if (!answer || !metric) return ['–'];
    const { value, range } = estimateTexts(estimateOf(answer, metric));
    return [h('strong', {}, value), range && h('small', {}, `90% interval: ${range}`)];
  };
  const answers = studies.map(answerOf);
  return [
    ...[...names].map((name) => row(`Expected ${name}`, studies.map(expected(name)))),
    row(
      'Runs of this setting',
      answers.map((answer) => [valueText(answer?.count)]),
    ),
    answers.some((answer) => answer?.risk) &&
      row(
        'Risk of failing',
        answers.map((answer) => [answer?.risk ? formatShare(answer.risk) : '–']),
      ),
    studies.some(({ frontSize }) => frontSize > 1) &&
      row(
        'Front',
        studies.map(({ frontSize, metrics }) => [
          frontSize > 1 ? `the best ${metrics[0].name} of ${count(frontSize, 'setting')}` : '–',
        ]),
      ),
  ];
}

function settingRows(studies: ReportData[]): Child[] {
  const axes = studies.map(({ definition }) => new Cube(definition.space).axes);
  return [...new Set(axes.flat().map(({ name }) => name))].map((name) => {
    const texts = studies.map((study, i) => {
      const axis = axes[i].find((it) => it.name === name);
      return axis ? valueText(axis.valueIn(answerOf(study)?.params ?? {})) : 'not searched';
    });
    return row(
      name,
      texts.map((text) => [text]),
      new Set(texts).size > 1 && 'differs',
    );
  });
}

function costRows(studies: ReportData[]): Child[] {
  const time = ({ trials }: ReportData) => formatDuration(spentUpTo(trials, 'seconds').at(-1)!);
  return [
    row(
      'Search',
      studies.map(({ definition, status }) => [
        [definition.algorithm.name, ...spentText(status)].join(' · '),
      ]),
    ),
    row(
      'Training time',
      studies.map((study) => [time(study)]),
    ),
  ];
}
