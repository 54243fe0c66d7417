import * as Plot from '@observablehq/plot';
import type { StudyTrial } from '../../../study/types.js';
import { rangeOf } from '../../analysis/range.js';
import { count } from '../../format.js';
import type { Part, View } from '../view.js';
import { countScale, MetricAxis } from './axes.js';
import { chart, figure, key, type Drawing } from './figure.js';
import { tips, trialTip } from './tips.js';

interface CurvePoint {
  trial: StudyTrial;
  step: number;
  score: number;
}

export function curvesFigure(): Part {
  return figure('Learning curves', drawCurves);
}

function drawCurves(view: View, width: number): Drawing | undefined {
  const { trials, metrics, curveIds } = view.data;
  const drawn = trials.filter(({ id, curve = [] }) => curve.length > 0 && curveIds.includes(id));
  if (!drawn.some(({ curve }) => curve!.length > 1)) return undefined;
  const pointsOf = (some: StudyTrial[]) =>
    some.flatMap((trial) => trial.curve!.map((point) => ({ trial, ...point })));
  const inState = (state: string) => drawn.filter((trial) => trial.state === state);
  const favoured = drawn.filter(({ id }) => view.chosen?.trialIds.includes(id));
  const points = pointsOf(drawn);
  const steps = points.map(({ step }) => step);

  // Each curve counts alike, by its start and its end, however long it ran.
  const ends = drawn
    .flatMap(({ curve }) => [curve![1] ?? curve![0], curve!.at(-1)!])
    .map(({ score }) => score);
  const range = rangeOf(ends, metrics[0].direction);
  const best = rangeOf(
    points.map(({ score }) => score),
    metrics[0].direction,
  ).best;
  const axis = new MetricAxis(metrics[0].name, range, [best]);
  const y = ({ score }: CurvePoint) => axis.place(score);
  const lines = (some: StudyTrial[], style: Plot.LineOptions) =>
    Plot.line(pointsOf(some), {
      x: 'step',
      y: ({ score }: CurvePoint) => axis.reach(score),
      clip: true,
      z: ({ trial }: CurvePoint) => trial.id,
      strokeWidth: 1,
      ...style,
    });
  const lastPoints = (some: StudyTrial[], style: Plot.DotOptions) =>
    Plot.dot(
      some.map(({ curve }) => curve!.at(-1)),
      { x: 'step', y, strokeWidth: 1.4, ...style },
    );

  const [stopped, failed, running] = ['stopped', 'failed', 'running'].map(inState);
  const svg = chart('The score of each trial, step by step', {
    width,
    height: 280,
    marginLeft: axis.margin,
    marginBottom: 38,
    x: countScale('step', Math.min(...steps), Math.max(...steps), width),
    y: axis.scale,
    marks: [
      lines([...stopped, ...failed], { stroke: 'var(--mark)', strokeOpacity: 0.45 }),
      lines(inState('complete'), { stroke: 'var(--accent)', strokeOpacity: 0.3 }),
      lines(running, { stroke: 'var(--ink)', strokeDasharray: '3 3' }),
      lines(favoured, { stroke: 'var(--accent)', strokeWidth: 2 }),
      lastPoints(stopped, { r: 2.8, stroke: 'var(--mark)', fill: 'var(--page)' }),
      lastPoints(failed, { r: 3.8, symbol: 'times', stroke: 'var(--bad)' }),
      tips(
        points,
        ({ step }) => step,
        y,
        ({ trial }) => trialTip(view, trial),
      ),
    ],
  });
  const withCurves = trials.filter(({ curve, state }) => curve && state !== 'retracted').length;
  const early = trials.filter(({ state }) => state === 'stopped').length;
  return {
    content: [svg],
    legend: [
      key('line faint', 'complete'),
      favoured.length > 0 && key('line accent', `${view.chosenLabel} setting`),
      stopped.length > 0 && key('hollow', 'stopped early'),
      failed.length > 0 && key('cross', 'failed'),
      running.length > 0 && key('line dashed', 'running'),
    ],
    caption: [
      early > 0 && `${count(early, 'trial')} fell behind the others and stopped early.`,
      drawn.length < withCurves && `${drawn.length} of ${count(withCurves, 'curve')} are drawn.`,
    ]
      .filter(Boolean)
      .join(' '),
  };
}
