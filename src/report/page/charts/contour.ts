import * as Plot from '@observablehq/plot';
import { isDiscrete, type AnyAxis } from '../../../space/axis.js';
import type { StudyTrial } from '../../../study/types.js';
import { anchorFor } from '../../analysis/effect.js';
import { evenly } from '../../analysis/sample.js';
import { h } from '../dom.js';
import type { Part, View } from '../view.js';
import { chart, figure, key, ring, shadeKey, type Drawing } from './figure.js';
import { pairFrame, PairPicker, trialKeys, trialMarks } from './pair.js';
import { tips, trialTip } from './tips.js';

const GRID = 48;
const BANDS = 12;
const MOST_DOTS = 600;

/** What to expect at a place on the chart, on the model's scale. */
type Surface = (x: number, y: number) => number;
type Paint = (target: number) => string;

export function contourFigure(first: View): Part {
  const pair = new PairPicker(first);
  const draw = (view: View, width: number) => drawContour(view, width, pair.axes);
  return figure('Two parameters together', draw, pair.controls);
}

function drawContour(view: View, width: number, axes: number[]): Drawing | undefined {
  const { cube, history, chosen, metric } = view;
  if (!chosen || axes.length < 2 || view.complete.length < 2) return undefined;
  const [across, up] = axes.map((d) => cube.axes[d]);
  const point = cube.encode(chosen.params);
  const anchor = anchorFor(history, point, axes);
  if (!anchor) {
    const text = `No complete trial has used both ${across.name} and ${up.name}. Pick another pair.`;
    return { content: [h('p', { class: 'note' }, text)], caption: '' };
  }

  // Two shares of one whole cannot both be large, and tiles can leave such places blank.
  const isWhole = across.owner === up.owner;
  const exists = (x: number, y: number) =>
    !isWhole || Number(across.valueAt(x)) + Number(up.valueAt(y)) <= 1;
  const isTiled = isWhole || hasSlots(across) || hasSlots(up);
  const tried = evenly(history.settings, MOST_DOTS).map((setting) => setting.point);
  const shades = view.mapShades(view.expected([point, ...tried]));
  const model = view.model!;
  const surface: Surface = (x, y) => {
    const place = cube.snap(anchor.with(axes[0], x).with(axes[1], y), axes);
    // Rounding to whole numbers would put steps in the contours.
    return model.predict([isTiled ? place : place.with(axes[0], x).with(axes[1], y)])[0].mean;
  };
  const paint: Paint = (target) => shades.colourAt(shades.rankOf(model.toValue(target)));
  const levels = Array.from({ length: BANDS }, (_, band) =>
    model.toTarget(shades.valueAt((band + 1) / (BANDS + 1))),
  );
  const used = view.data.trials.filter(
    ({ params }) => across.owner in params && up.owner in params,
  );
  const dots = evenly(used, MOST_DOTS);
  const [x, y] = [across, up].map(
    (axis) => (trial: StudyTrial) => axis.unitOf(axis.valueIn(trial.params)),
  );
  const svg = chart(`${metric.name} over ${across.name} and ${up.name}`, {
    ...pairFrame(cube, axes, width),
    color: { type: 'identity' },
    marks: [
      isTiled
        ? tiles(across, up, exists, (x, y) => paint(surface(x, y)))
        : contours(surface, levels, paint),
      trialMarks(dots, x, y),
      anchor === point ? ring(point[axes[0]], point[axes[1]]) : null,
      tips(dots, x, y, (trial) => trialTip(view, trial)),
    ],
  });
  const held =
    anchor === point ? `their ${view.chosenLabel} values` : 'the best setting that has both';
  return {
    content: [svg],
    legend: [
      shadeKey(view, shades),
      ...trialKeys(dots),
      anchor === point && key('ring', view.chosenLabel),
    ],
    caption:
      `The ${metric.name} to expect${view.rankedAxes.length > 2 ? `, with the other parameters held at ${held}` : ''}. ` +
      'It is a guess wherever there are few trials.',
  };
}

/** Whether an axis has separate values, between which a smooth contour would mislead. */
function hasSlots(axis: AnyAxis): boolean {
  return !axis.ordered || axis.size <= 16;
}

function contours(surface: Surface, levels: number[], paint: Paint): Plot.Markish {
  // The grid reaches one sample past the frame, where a contour's cut corners are out of sight.
  const margin = 1 / (GRID - 2);
  const at = (index: number) => (index - 0.5) * margin;
  const values = Array.from({ length: GRID * GRID }, (_, i) =>
    surface(at(i % GRID), at(Math.floor(i / GRID))),
  );
  const lowest = Math.min(...values);
  return Plot.contour(values, {
    width: GRID,
    height: GRID,
    x1: -margin,
    x2: 1 + margin,
    y1: -margin,
    y2: 1 + margin,
    clip: true,
    value: Plot.identity,
    fill: ({ value }: { value: number }) => paint(value),
    thresholds: [lowest, ...levels.filter((level) => level > lowest)],
    stroke: 'var(--page)',
    strokeOpacity: 0.3,
    strokeWidth: 0.6,
  });
}

function tiles(
  across: AnyAxis,
  up: AnyAxis,
  exists: (x: number, y: number) => boolean,
  colourAt: (x: number, y: number) => string,
): Plot.Markish {
  const slices = (axis: AnyAxis) => {
    const own = isDiscrete(axis) && axis.size <= GRID;
    const edge = (index: number) => (own ? axis.edge(index) : index / GRID);
    return Array.from({ length: own ? axis.size : GRID }, (_, i) => [edge(i), edge(i + 1)]);
  };
  const cells = slices(across).flatMap(([x1, x2]) =>
    slices(up).flatMap(([y1, y2]) => {
      const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
      return exists(x, y) ? { x1, x2, y1, y2, fill: colourAt(x, y) } : [];
    }),
  );
  return Plot.rect(cells, {
    x1: 'x1',
    x2: 'x2',
    y1: 'y1',
    y2: 'y2',
    fill: 'fill',
    shapeRendering: 'crispEdges',
  });
}
