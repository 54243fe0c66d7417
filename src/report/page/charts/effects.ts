import * as Plot from '@observablehq/plot';
import { Z90 } from '../../../search/model/normal.js';
import { isDiscrete } from '../../../space/axis.js';
import type { Point } from '../../../space/cube.js';
import type { StudyTrial } from '../../../study/types.js';
import { anchorFor, effectOf, placesAlong } from '../../analysis/effect.js';
import { evenly, median } from '../../analysis/sample.js';
import { listed, valueText } from '../../format.js';
import { h } from '../dom.js';
import type { Part, View } from '../view.js';
import { MetricAxis, parameterScale, ticksAcross } from './axes.js';
import { chart, figure, key, ring, type Drawing } from './figure.js';
import { estimateOf } from './front.js';
import { tips } from './tips.js';

const PANEL_WIDTH = 290;
const GAP = 24;
/** Over all the panels. */
const MOST_DOTS = 1500;
const MOST_STRETCH = 5;

export function effectsFigure(): Part {
  return figure('The effect of each parameter', drawEffects);
}

function drawEffects(view: View, width: number): Drawing | undefined {
  const { rankedAxes, chosen, cube, metric } = view;
  if (!chosen || view.complete.length < 2 || rankedAxes.length === 0) return undefined;
  const fit = Math.max(1, Math.floor((width + GAP) / (PANEL_WIDTH + GAP)));
  const columns = Math.ceil(rankedAxes.length / Math.ceil(rankedAxes.length / fit));
  const point = cube.encode(chosen.params);
  const scale = sharedAxis(view, point);
  const panels = h(
    'div',
    { class: 'panels' },
    ...rankedAxes.map((d) =>
      panel(view, point, d, scale, Math.floor((width + GAP) / columns) - GAP),
    ),
  );
  panels.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 1fr))`;
  return {
    content: [panels],
    legend: [
      key('line accent', 'expected, with its 90% interval'),
      key('ring', `${view.chosenLabel} value`),
      key('dot', 'trials'),
    ],
    caption:
      rankedAxes.length === 1
        ? `The ${metric.name} to expect at each value.`
        : `The ${metric.name} to expect when one parameter changes and the others keep their ` +
          `${view.chosenLabel} values. Trials differ in the others too, so they stray from the line.`,
  };
}

/** The trials' range, stretched within reason so that half of each line shows. */
function sharedAxis(view: View, chosen: Point): MetricAxis {
  const { cube, metric } = view;
  const { best, worst, log } = metric.range;
  const sign = metric.direction === 'minimize' ? 1 : -1;
  const middles = view.rankedAxes.map((d) => {
    const line = placesAlong(cube.axes[d], 9).map((unit) => cube.snap(chosen.with(d, unit), [d]));
    return median(view.expected(line).map((value) => sign * value));
  });
  const most = sign * (best + MOST_STRETCH * (worst - best));
  const stretched = log ? worst : sign * Math.min(most, Math.max(sign * worst, ...middles));
  return new MetricAxis(
    null,
    { best, worst: stretched, log },
    estimateOf(view.chosen!, metric).interval,
    6,
  );
}

function panel(
  view: View,
  chosen: Point,
  d: number,
  scale: MetricAxis,
  width: number,
): HTMLElement {
  const { cube, history, metric, valueOf } = view;
  const model = view.model!;
  const axis = cube.axes[d];
  const conditions = Object.entries(axis.parameter.when ?? {}).map(
    ([name, wanted]) =>
      `${name} is ${[wanted]
        .flat()
        .map((value) => valueText(value))
        .join(' or ')}`,
  );
  const title = h(
    'h4',
    {},
    axis.name,
    'log' in axis.parameter && axis.parameter.log && h('small', {}, ' log scale'),
    conditions.length > 0 && h('small', {}, ` when ${listed(conditions)}`),
  );
  const anchor = anchorFor(history, chosen, [d]);
  if (!anchor)
    return h('div', {}, title, h('p', { class: 'note' }, 'No complete trial has used it.'));

  const effect = effectOf(cube, model, anchor, d).map(({ unit, mean, sd }) => {
    const ends = [mean - Z90 * sd, mean + Z90 * sd].map((target) => model.toValue(target));
    return { unit, value: model.toValue(mean), low: Math.min(...ends), high: Math.max(...ends) };
  });
  type Place = (typeof effect)[number];
  const y = ({ value }: Place) => scale.place(value);
  const line = { x: 'unit', y: ({ value }: Place) => scale.reach(value), clip: true };
  const band = {
    x: 'unit',
    y1: ({ low }: Place) => scale.place(low),
    y2: ({ high }: Place) => scale.place(high),
  };
  const used = view.complete
    .filter(({ params }) => axis.owner in params)
    .filter((trial) => scale.holds(valueOf(trial)));
  const accent = 'var(--accent)';
  const svg = chart(`The effect of ${axis.name} on ${metric.name}`, {
    width,
    height: width > 600 ? 280 : 190,
    marginTop: 8,
    marginRight: 18,
    marginBottom: 24,
    marginLeft: scale.margin,
    x: { ...parameterScale(axis, ticksAcross(axis, width - scale.margin)), label: null, inset: 6 },
    y: scale.scale,
    marks: [
      Plot.dot(evenly(used, Math.ceil(MOST_DOTS / cube.axes.length)), {
        x: (trial: StudyTrial) => axis.unitOf(axis.valueIn(trial.params)),
        y: valueOf,
        r: 2.2,
        fill: 'var(--mark)',
        fillOpacity: 0.45,
      }),
      !axis.ordered || (isDiscrete(axis) && axis.size <= 8)
        ? [
            Plot.ruleX(effect, {
              ...band,
              stroke: accent,
              strokeOpacity: 0.2,
              strokeWidth: Math.min(14, 120 / effect.length),
            }),
            axis.ordered ? Plot.line(effect, { ...line, stroke: accent }) : null,
            Plot.dot(effect, { x: 'unit', y, r: 3.5, fill: accent }),
          ]
        : [
            Plot.areaY(effect, { ...band, fill: accent, fillOpacity: 0.14 }),
            Plot.line(effect, { ...line, stroke: accent, strokeWidth: 2 }),
          ],
      anchor === chosen
        ? ring(chosen[d], scale.place(model.toValue(model.predict([chosen])[0].mean)))
        : null,
      tips(
        effect,
        ({ unit }) => unit,
        y,
        ({ unit, value, low, high }) =>
          `${axis.name}: ${valueText(axis.valueAt(unit))}\n${metric.name}: ${view.text(value)}\n${view.text(low)} to ${view.text(high)}`,
      ),
    ],
  });
  return h('div', {}, title, svg);
}
