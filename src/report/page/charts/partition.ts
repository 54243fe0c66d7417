import * as Plot from '@observablehq/plot';
import { Partition } from '../../../search/partition.js';
import type { Point } from '../../../space/cube.js';
import type { StudyTrial } from '../../../study/types.js';
import { leavesOf, type Leaf } from '../../analysis/cells.js';
import { count } from '../../format.js';
import { h, labelled } from '../dom.js';
import { themeColour, type Shades } from '../shades.js';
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
import { pairFrame, PairPicker, trialKeys, trialMarks } from './pair.js';
import { tips, trialTip } from './tips.js';
import { Replay } from './replay.js';

/** More would hide the cells. */
const MOST_DOTS = 300;

/** The model colours at most this many cells that have no score, the largest first. */
const MOST_EXPECTED = 1000;

/** Where cells coincide, the one that comes last here is shown. */
const OUTCOMES = ['untried', 'failed', 'stopped', 'complete'] as const;

/** A cell as two parameters see it. Cells that differ only in the others share one box. */
interface Box {
  x: [number, number];
  y: [number, number];
  /** Its setting or, if it has none yet, its centre. */
  point: Point;
  outcome: (typeof OUTCOMES)[number];
  /** Of its mean score, or else of the expected one, among the shades. */
  rank?: number;
}

export function partitionFigure(first: View): Part {
  const pair = new PairPicker(first);
  const replay = new Replay();
  let grown: { view: View; partition: Partition; leaves: Leaf[]; shades: Shades } | undefined;

  const draw = (view: View, width: number): Drawing | undefined => {
    const { trials, definition } = view.data;
    if (trials.length === 0 || pair.axes.length === 0) return undefined;
    if (grown?.view !== view) {
      const { branching } = definition.algorithm as { branching?: number };
      const partition = new Partition(view.cube, branching);
      const shades = isModelled(view)
        ? view.mapShades(view.complete.map(view.valueOf))
        : view.shades;
      grown = { view, partition, leaves: leavesOf(partition, view.history.settings), shades };
      replay.extendTo(trials.length);
    }
    const { at } = replay;
    const leaves = grown.leaves.filter(({ from, until }) => from <= at && at < until);
    const { partition, shades } = grown;
    const boxes = project(view, shades, partition, leaves, pair.axes, at);
    if (isModelled(view)) addExpectations(view, shades, boxes);
    const has = (outcome: Box['outcome']) => boxes.some((box) => box.outcome === outcome);
    return {
      content: [drawBoxes(view, shades, boxes, pair.axes, at, width)],
      legend: [
        view.complete.length > 0 && shadeKey(view, shades),
        ...(at > MOST_DOTS
          ? [has('failed') && key('cell failed', 'failed')]
          : trialKeys(trials.slice(0, at))),
        key('ring', at < trials.length || !view.chosen ? `trial ${at}` : view.chosenLabel),
      ],
      caption:
        `${count(leaves.length, 'cell')} after ${count(at, 'trial')}. A cell is split until each ` +
        'setting has its own, so small cells show where the search looked closely.' +
        (isModelled(view) && (has('untried') || has('stopped'))
          ? ' A cell without a score shows the one to expect, going by all the results.'
          : '') +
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

const isModelled = ({ complete }: View) => complete.length > 1;

/** The boxes in the order of drawing: the largest first. */
function project(
  view: View,
  shades: Shades,
  partition: Partition,
  leaves: Leaf[],
  [dx, dy]: number[],
  at: number,
): Box[] {
  const merit = ({ outcome, rank = 0 }: Box) => OUTCOMES.indexOf(outcome) + rank;
  const boxes = new Map<string, Box>();
  for (const { cell, setting } of leaves) {
    const known = setting?.trials.filter(({ id }) => id <= at) ?? [];
    const scores = known.flatMap((trial) =>
      trial.state === 'complete' ? view.history.valueOf(trial, view.metric.name) : [],
    );
    const mean = scores.reduce((sum, score) => sum + score / scores.length, 0);
    const box: Box = {
      x: partition.bounds(cell, dx),
      y: dy === undefined ? [0, 1] : partition.bounds(cell, dy),
      point: known.length > 0 ? setting!.point : cell.point,
      outcome: OUTCOMES.findLast((end) => known.some(({ state }) => state === end)) ?? 'untried',
      rank: scores.length > 0 ? shades.rankOf(mean) : undefined,
    };
    const place = `${box.x.join()},${box.y.join()}`;
    const rival = boxes.get(place);
    if (!rival || merit(box) > merit(rival)) boxes.set(place, box);
  }
  const area = ({ x, y }: Box) => (x[1] - x[0]) * (y[1] - y[0]);
  return [...boxes.values()].sort((a, b) => area(b) - area(a));
}

function addExpectations(view: View, shades: Shades, boxes: Box[]): void {
  const open = boxes.filter(({ outcome }) => outcome === 'untried' || outcome === 'stopped');
  view
    .expected(open.slice(0, MOST_EXPECTED).map(({ point }) => view.cube.snap(point)))
    .forEach((value, i) => (open[i].rank = shades.rankOf(value)));
}

function drawBoxes(
  view: View,
  shades: Shades,
  boxes: Box[],
  axes: number[],
  at: number,
  width: number,
): HTMLElement {
  const { cube, history, chosen } = view;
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
    const [page, line, hatched] = [themeColour('page'), themeColour('line'), hatching(pen)];
    const isUntried = ({ outcome }: Box) => outcome === 'untried';
    for (const box of [...boxes.filter(isUntried), ...boxes.filter((it) => !isUntried(it))]) {
      const [left, top, across, down] = rectangle(box);
      const colour = box.rank === undefined ? line : shades.colourAt(box.rank);
      pen.fillStyle = box.outcome === 'failed' ? hatched : colour;
      pen.fillRect(left, top, Math.max(1, across), Math.max(1, down));
      const lineWidth = Math.min(1.5, across / 10, down / 10);
      Object.assign(pen, { strokeStyle: page, lineWidth });
      if (lineWidth > 0.3) pen.strokeRect(left, top, across, down);
    }
  });
}

function hatching(pen: CanvasRenderingContext2D): CanvasPattern {
  const tile = h('canvas', { width: 7, height: 7 });
  const stripe = tile.getContext('2d')!;
  stripe.fillStyle = themeColour('page');
  stripe.fillRect(0, 0, 7, 7);
  stripe.globalAlpha = 0.55;
  stripe.strokeStyle = themeColour('bad');
  stripe.stroke(new Path2D('M0 7L7 0'));
  return pen.createPattern(tile, 'repeat')!;
}
