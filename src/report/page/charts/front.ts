import * as Plot from '@observablehq/plot';
import type { Candidate, Estimate } from '../../../search/types.js';
import type { StudyTrial } from '../../../study/types.js';
import { evenly } from '../../analysis/sample.js';
import type { MetricSummary } from '../../data.js';
import { count } from '../../format.js';
import { labelled, picker } from '../dom.js';
import type { Part, View } from '../view.js';
import { MetricAxis } from './axes.js';
import { chart, figure, key, ring, type Drawing } from './figure.js';
import { paramLines, tips } from './tips.js';

const MOST_DOTS = 2000;

export function estimateOf(candidate: Candidate, { name }: MetricSummary): Estimate {
  return candidate.metrics[name] ?? candidate;
}

/** One metric against another, with the front and the limits. */
export function frontFigure({ data }: View, pick: (trialId: number) => void): Part {
  const names = data.metrics.map(({ name }) => name);
  const [across, up] = [picker(names, 1), picker(names, 0)];
  const controls = names.length > 2 ? [labelled('Across', across), labelled('Up', up)] : [];
  const title = data.definition.objectives.length > 1 ? 'The front' : 'What the limits cost';
  return figure(
    title,
    (view, width) =>
      names.length > 1 && view.chosen
        ? drawFront(
            view,
            width,
            [across, up].map((list) => view.data.metrics[list.selectedIndex]),
            pick,
          )
        : undefined,
    controls,
  );
}

function drawFront(
  view: View,
  width: number,
  metrics: MetricSummary[],
  pick: (trialId: number) => void,
): Drawing {
  const { front, definition } = view.data;
  const leaders = front.length > 0 ? front : [view.chosen!];
  const [across, up] = metrics.map((metric, i) => {
    const { min, max } = definition.limits[metric.name] ?? {};
    const bounds = [min, max].filter((bound) => bound !== undefined);
    // However far out it lies, a setting on the front belongs in the picture.
    const sign = metric.direction === 'minimize' ? 1 : -1;
    const reach = leaders.map((leader) => sign * estimateOf(leader, metric).estimate);
    const range = { ...metric.range, worst: sign * Math.max(sign * metric.range.worst, ...reach) };
    const axis = new MetricAxis(metric.name, range, bounds, i === 0 ? width / 90 : 6);
    return {
      axis,
      barred: [
        [-Infinity, min ?? -Infinity],
        [max ?? Infinity, Infinity],
      ].map((ends) => ends.map(axis.place)),
      bounds: bounds.filter((bound) => axis.holds(bound)),
      trial: (trial: StudyTrial) => view.measured(trial, metric.name)!,
      at: (leader: Candidate) => axis.place(estimateOf(leader, metric).estimate),
      end: (end: 0 | 1) => (leader: Candidate) =>
        axis.place(estimateOf(leader, metric).interval[end]),
    };
  });
  const shown = view.complete.filter((trial) =>
    [across, up].every((it) => it.axis.holds(it.trial(trial))),
  );
  const hidden = view.complete.length - shown.length;
  const accent = { stroke: 'var(--accent)' };
  const barred = { fill: 'var(--bad)', fillOpacity: 0.07 };
  const limit = { stroke: 'var(--bad)', strokeDasharray: '5 4', strokeWidth: 1.5 };
  const isStaircase =
    definition.objectives.length === 2 && metrics.every((it) => view.data.metrics.indexOf(it) < 2);
  const svg = chart(`${metrics[1].name} against ${metrics[0].name}`, {
    width,
    height: width < 500 ? 300 : 360,
    marginLeft: up.axis.margin,
    marginBottom: 38,
    x: across.axis.scale,
    y: up.axis.scale,
    marks: [
      Plot.rect(across.barred, { x1: '0', x2: '1', ...barred }),
      Plot.rect(up.barred, { y1: '0', y2: '1', ...barred }),
      Plot.ruleX(across.bounds, limit),
      Plot.ruleY(up.bounds, limit),
      Plot.dot(evenly(shown, MOST_DOTS), {
        x: across.trial,
        y: up.trial,
        r: 2.6,
        fill: 'var(--mark)',
        fillOpacity: 0.5,
      }),
      Plot.line(isStaircase ? leaders.toSorted((a, b) => across.at(a) - across.at(b)) : [], {
        x: across.at,
        y: up.at,
        curve: metrics[0].direction === 'minimize' ? 'step-after' : 'step-before',
        ...accent,
      }),
      Plot.ruleX(leaders, {
        x: across.at,
        y1: up.end(0),
        y2: up.end(1),
        ...accent,
        strokeWidth: 5,
        strokeOpacity: 0.22,
      }),
      Plot.ruleY(leaders, {
        y: up.at,
        x1: across.end(0),
        x2: across.end(1),
        ...accent,
        strokeWidth: 5,
        strokeOpacity: 0.22,
      }),
      ring(across.at(view.chosen!), up.at(view.chosen!)),
      Plot.dot(leaders, { x: across.at, y: up.at, r: 4, fill: 'var(--accent)' }),
      tips(leaders, across.at, up.at, (leader) =>
        [
          ...view.data.metrics.map(
            (it) => `${it.name}: ${view.text(estimateOf(leader, it).estimate, it)}`,
          ),
          ...paramLines(leader.params),
        ].join('\n'),
      ),
    ],
  });
  // The tip leaves the setting that is nearest to the pointer in `value`.
  svg.addEventListener('click', () => {
    const nearest = svg.value as Candidate | null;
    if (nearest && nearest !== view.chosen) pick(nearest.trialIds[0]);
  });
  return {
    content: [svg],
    legend: [
      front.length > 0 && key('dot accent', 'on the front, with 90% intervals'),
      key('ring', view.chosenLabel),
      key('dot', 'trials'),
      across.bounds.length + up.bounds.length > 0 && key('line dashed bad', 'limit'),
    ],
    caption:
      (front.length > 0
        ? 'No other setting beats one on the front in every objective. It is judged on estimates, so a lucky trial may lie beyond it. Click a setting to select it.'
        : 'Trials that did better beyond a limit show what loosening it would buy.') +
      (hidden > 0 ? ` ${count(hidden, 'trial')} did too badly to fit the scales.` : ''),
  };
}
