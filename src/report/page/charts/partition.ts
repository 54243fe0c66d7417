import * as Plot from '@observablehq/plot';
import type { Setting } from '../../../search/history.js';
import { Partition } from '../../../search/partition.js';
import { leavesOf, type Leaf } from '../../analysis/cells.js';
import type { StudyTrial } from '../../../study/types.js';
import { count } from '../../format.js';
import { h, labelled } from '../dom.js';
import { themeColour } from '../shades.js';
import type { Part, View } from '../view.js';
import { parameterScale, ticksAcross } from './axes.js';
import {
  chart,
  figure,
  key,
  pixelsOf,
  ring,
  shadeKey,
  withCanvas,
  type Drawing,
} from './figure.js';
import { pairFrame, PairPicker, trialMarks } from './pair.js';
import { tips, trialTip } from './tips.js';
import { Replay } from './replay.js';

/** More would hide the cells. */
const MOST_DOTS = 300;

/** What a setting's trials had shown: the rank of their mean, or how they ended without one. */
type Outcome = number | 'stopped' | 'failed' | undefined;

/** A cell as two parameters see it. Cells that differ only in the others share one box. */
interface Box {
  x: [number, number];
  y: [number, number];
  outcome: Outcome;
}

export function partitionFigure(first: View): Part {
  const pair = new PairPicker(first);
  const replay = new Replay();
  let grown: { view: View; partition: Partition; leaves: Leaf[] } | undefined;

  const draw = (view: View, width: number): Drawing | undefined => {
    const { trials, definition } = view.data;
    if (trials.length === 0 || pair.axes.length === 0) return undefined;
    if (grown?.view !== view) {
      const { branching } = definition.algorithm as { branching?: number };
      const partition = new Partition(view.cube, branching);
      grown = { view, partition, leaves: leavesOf(partition, view.history.settings) };
      replay.extendTo(trials.length);
    }
    const { at } = replay;
    const leaves = grown.leaves.filter(({ from, until }) => from <= at && at < until);
    const boxes = project(view, grown.partition, leaves, pair.axes, at);
    const has = (outcome: Outcome) => boxes.some((box) => box.outcome === outcome);
    return {
      content: [drawBoxes(view, boxes, pair.axes, at, width)],
      legend: [
        view.complete.length > 0 && shadeKey(view),
        has('stopped') && key('cell stopped', 'stopped early'),
        has('failed') && key('cell failed', 'failed'),
        has(undefined) && key('cell', 'no result'),
        key('ring', at < trials.length || !view.chosen ? `trial ${at}` : view.chosenLabel),
      ],
      caption:
        `${count(leaves.length, 'cell')} after ${count(at, 'trial')}. A cell is split until each ` +
        'setting has its own, so small cells show where the search looked closely.' +
        (view.rankedAxes.length > 2
          ? ' Where cells lie behind one another, the smallest and then the best is shown.'
          : ''),
    };
  };
  const slider = h(
    'div',
    { class: 'replay' },
    replay.button,
    labelled('After trial', replay.slider),
    replay.readout,
  );
  return figure('The cells of the partition', draw, [...pair.controls, slider]);
}

/** The boxes in the order of drawing: the largest first. */
function project(
  view: View,
  partition: Partition,
  leaves: Leaf[],
  [dx, dy]: number[],
  at: number,
): Box[] {
  const merit = (outcome: Outcome) =>
    typeof outcome === 'number' ? outcome : -1 - ['stopped', 'failed', undefined].indexOf(outcome);
  const boxes = new Map<string, Box>();
  for (const { cell, setting } of leaves) {
    const x = partition.bounds(cell, dx);
    const y: Box['y'] = dy === undefined ? [0, 1] : partition.bounds(cell, dy);
    const outcome = setting && outcomeOf(view, setting, at);
    const place = `${x.join()},${y.join()}`;
    const rival = boxes.get(place);
    if (!rival || merit(outcome) > merit(rival.outcome)) boxes.set(place, { x, y, outcome });
  }
  const area = ({ x, y }: Box) => (x[1] - x[0]) * (y[1] - y[0]);
  return [...boxes.values()].sort((a, b) => area(b) - area(a));
}

function outcomeOf({ history, metric, shades }: View, { trials }: Setting, at: number): Outcome {
  const known = trials.filter(({ id }) => id <= at);
  const complete = known.filter(({ state }) => state === 'complete');
  if (complete.length === 0) {
    return (['failed', 'stopped'] as const).find((end) => known.some(({ state }) => state === end));
  }
  const values = complete.map((trial) => history.valueOf(trial, metric.name));
  return shades.rankOf(values.reduce((mean, value) => mean + value / values.length, 0));
}

function drawBoxes(
  view: View,
  boxes: Box[],
  axes: number[],
  at: number,
  width: number,
): HTMLElement {
  const { cube, history, chosen, shades } = view;
  const [dx, dy] = axes;
  const isOver = at === history.trials.length && chosen;
  const marked = isOver ? cube.encode(chosen.params) : history.trials[at - 1].setting.point;
  const strip: Plot.PlotOptions = {
    width,
    height: 150,
    marginLeft: 18,
    marginRight: 18,
    marginBottom: 40,
    x: parameterScale(cube.axes[dx], ticksAcross(cube.axes[dx], width)),
    y: { domain: [0, 1], axis: null },
  };
  const dots = at > MOST_DOTS ? [] : view.data.trials.slice(0, at);
  const [across, up] = [dx, dy].map(
    (d) =>
      ({ id }: StudyTrial) =>
        history.trials[id - 1].setting.point[d] ?? 0.5,
  );
  const svg = chart(
    `The cells of the partition over ${axes.map((d) => cube.axes[d].name).join(' and ')}`,
    {
      ...(dy === undefined ? strip : pairFrame(cube, axes, width)),
      marks: [
        Plot.frame({ stroke: 'var(--line)' }),
        trialMarks(dots, across, up),
        ring(marked[dx], marked[dy] ?? 0.5),
        tips(dots, across, up, (trial) => trialTip(view, trial)),
      ],
    },
  );

  const [x, y] = [pixelsOf(svg, 'x'), pixelsOf(svg, 'y')];
  const rectangle = (box: Box) =>
    [x(box.x[0]), y(box.y[1]), x(box.x[1]) - x(box.x[0]), y(box.y[0]) - y(box.y[1])] as const;
  return withCanvas(svg, (pen) => {
    const fills = { stopped: themeColour('line'), failed: hatching(pen) };
    const [empty, edge] = [themeColour('line'), themeColour('page')];
    pen.strokeStyle = empty;
    for (const box of boxes) if (box.outcome === undefined) pen.strokeRect(...rectangle(box));
    pen.strokeStyle = edge;
    for (const box of boxes) {
      const { outcome } = box;
      if (outcome === undefined) continue;
      const [left, top, across, down] = rectangle(box);
      pen.fillStyle = typeof outcome === 'number' ? shades.colourAt(outcome) : fills[outcome];
      pen.fillRect(left, top, Math.max(1, across), Math.max(1, down));
      pen.lineWidth = Math.min(1.5, across / 10, down / 10);
      if (pen.lineWidth > 0.3) pen.strokeRect(left, top, across, down);
    }
  });
}

function hatching(pen: CanvasRenderingContext2D): CanvasPattern {
  const tile = h('canvas', { width: 7, height: 7 });
  const stripe = tile.getContext('2d')!;
  stripe.fillStyle = themeColour('page');
  stripe.fillRect(0, 0, 7, 7);
  stripe.strokeStyle = themeColour('bad');
  stripe.stroke(new Path2D('M0 7L7 0'));
  return pen.createPattern(tile, 'repeat')!;
}
