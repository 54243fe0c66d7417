import * as Plot from '@observablehq/plot';
import type { StudyTrial } from '../../../study/types.js';
import type { Checkpoint, ReportData } from '../../data.js';
import { count } from '../../format.js';
import { labelled, picker } from '../dom.js';
import type { Part, View } from '../view.js';
import { countScale, MetricAxis } from './axes.js';
import { chart, figure, key, type Drawing } from './figure.js';
import { spendingScale, spentUpTo, type Unit } from './spending.js';
import { tips, trialTip } from './tips.js';

const UNITS: Record<Unit, string> = { trials: 'trial', steps: 'steps', seconds: 'training time' };

/** It starts out in the unit of the budget. */
export function progressFigure({ status }: ReportData): Part {
  const units = Object.keys(UNITS) as Unit[];
  const budgeted = status.seconds ? 'seconds' : status.steps ? 'steps' : 'trials';
  const across = picker(Object.values(UNITS), units.indexOf(budgeted));
  const control = labelled('By', across);
  const draw = (view: View, width: number) => {
    const known = units.map((unit) => spentUpTo(view.data.trials, unit).at(-1)! > 0);
    known.forEach((isKnown, i) => (across.options[i].hidden = !isKnown));
    control.hidden = known.filter(Boolean).length < 2;
    return drawProgress(view, width, units[known[across.selectedIndex] ? across.selectedIndex : 0]);
  };
  return figure('Scores by trial', draw, [control]);
}

function drawProgress(view: View, width: number, unit: Unit): Drawing | undefined {
  const { data, metric, complete, valueOf, chosen } = view;
  if (complete.length === 0) return undefined;
  const checkpoints = data.best && metric === data.metrics[0] ? data.checkpoints : [];
  const axis = new MetricAxis(metric.name, metric.range, checkpoints.at(-1)?.interval);
  const spent = unit === 'trials' ? undefined : spentUpTo(data.trials, unit);
  const x = ({ id }: { id: number }) => spent?.[id] ?? id;
  const most = x({ id: data.trials.length });
  const y = (trial: StudyTrial) => axis.place(valueOf(trial));
  const off = complete.filter((trial) => !axis.holds(valueOf(trial)));
  const shown = complete.filter((trial) => axis.holds(valueOf(trial)));
  const outside = shown.filter(view.breaksLimit);
  const favoured = chosen?.trialIds.map((trialId) => data.trials[trialId - 1]) ?? [];
  const [stopped, failed] = ['stopped', 'failed'].map((state) =>
    data.trials.filter((trial) => trial.state === state),
  );
  const visible = uncovered(view, axis, (trial) => (x(trial) / most) * width);
  const r = data.trials.length > 1000 ? 1.5 : 3.2;
  const strip = stopped.length + failed.length > 0 ? 18 : 0;
  // Trials without a score line up along the worse edge.
  const isLowBest = metric.direction === 'minimize';
  const edge = isLowBest
    ? ({ frameAnchor: 'top', dy: 8 } as const)
    : ({ frameAnchor: 'bottom', dy: -8 } as const);
  const inStrip = { x, ...edge, r: r + 0.6, strokeWidth: 1.4 };
  const steps = { x, curve: 'step-after' } as const;
  const band = {
    y1: ({ interval }: Checkpoint) => axis.place(interval[0]),
    y2: ({ interval }: Checkpoint) => axis.place(interval[1]),
    opacity: 0.14,
  };

  const svg = chart(`${metric.name} of each trial, in order`, {
    width,
    height: width < 500 ? 260 : 320,
    marginLeft: axis.margin,
    marginBottom: 38,
    x: spent ? spendingScale(unit, most, width) : countScale('trial', 1, Math.max(2, most), width),
    y: { ...axis.scale, [isLowBest ? 'insetTop' : 'insetBottom']: strip },
    marks: [
      Plot.areaY(checkpoints, {
        ...steps,
        ...band,
        fill: 'var(--accent)',
      }),
      Plot.ruleX(checkpoints.slice(1).slice(-1), {
        x,
        ...band,
        dx: 4,
        stroke: 'var(--accent)',
        strokeWidth: 8,
      }),
      Plot.dot(visible(shown.filter((trial) => !view.breaksLimit(trial))), {
        x,
        y,
        r,
        fill: 'var(--mark)',
        fillOpacity: 0.7,
      }),
      Plot.dot(visible(outside), { x, y, r, symbol: 'square', fill: 'var(--bad)' }),
      Plot.dot(visible(off), { x, y, r, ...offScale(view) }),
      Plot.line(checkpoints, {
        ...steps,
        y: ({ estimate }: Checkpoint) => axis.place(estimate),
        stroke: 'var(--accent)',
        strokeWidth: 2,
      }),
      Plot.dot(visible(favoured), {
        x,
        y,
        r: 4.2,
        fill: 'var(--accent)',
        stroke: 'var(--page)',
      }),
      Plot.dot(visible(stopped), { ...inStrip, r: r - 0.4, stroke: 'var(--mark)' }),
      Plot.dot(visible(failed), { ...inStrip, symbol: 'times', stroke: 'var(--bad)' }),
      tips(complete, x, y, (trial) => trialTip(view, trial)),
    ],
  });
  return {
    content: [svg],
    legend: [
      key('dot', 'complete'),
      key('dot accent', `${view.chosenLabel} setting`),
      checkpoints.length > 1 && key('line accent', 'recommendation so far, with its 90% interval'),
      outside.length > 0 && key('bad', 'outside the limits'),
      off.length > 0 && key(isLowBest ? 'triangle' : 'triangle down', 'off the scale'),
      stopped.length > 0 && key('hollow', 'stopped early'),
      failed.length > 0 && key('cross', 'failed'),
    ],
    caption: [
      `${isLowBest ? 'Lower' : 'Higher'} is better.`,
      checkpoints.length > 1 && 'The line steps back when a lucky score is found out.',
      off.length > 0 && `${count(off.length, 'trial')} did too badly to fit the scale.`,
    ]
      .filter(Boolean)
      .join(' '),
  };
}

/** Thins trials to one for each spot of a few pixels, since a big study's dots hide one another. */
function uncovered({ valueOf }: View, axis: MetricAxis, pixelOf: (trial: StudyTrial) => number) {
  const rows = Plot.scale({ y: { ...axis.scale, range: [0, 99] } });
  const spot = (trial: StudyTrial) => {
    const row = trial.state === 'complete' ? (rows.apply(axis.place(valueOf(trial))) as number) : 0;
    return 100 * Math.round(pixelOf(trial) / 3) + Math.round(row);
  };
  return (trials: StudyTrial[]) => [
    ...new Map(trials.map((trial) => [spot(trial), trial])).values(),
  ];
}

/** A triangle that points the way in which a value left the chart. */
function offScale({ metric }: View): Plot.DotOptions {
  return {
    symbol: 'triangle',
    rotate: metric.direction === 'minimize' ? 0 : 180,
    fill: 'var(--mark)',
  };
}
