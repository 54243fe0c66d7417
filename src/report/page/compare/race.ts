import * as Plot from '@observablehq/plot';
import { rangeOf } from '../../analysis/range.js';
import type { Checkpoint, ReportData } from '../../data.js';
import { formatDuration, formatNumber } from '../../format.js';
import { MetricAxis } from '../charts/axes.js';
import { chart, figure, key, type Drawing } from '../charts/figure.js';
import { spendingScale, spentUpTo, type Unit } from '../charts/spending.js';
import { tips } from '../charts/tips.js';
import type { Part } from '../page.js';

/** Dashes tell the studies apart where colour cannot. */
const STYLES = [{ stroke: 'var(--accent)' }, { stroke: 'var(--second)', strokeDasharray: '6 3' }];

interface Place extends Checkpoint {
  study: ReportData;
  spent: number;
}

/** Whether the studies' first objectives can go on one axis. */
export function sharesGoal(studies: ReportData[]): boolean {
  const goals = studies.map(({ metrics: [{ name, direction }] }) => `${direction} ${name}`);
  return new Set(goals).size === 1;
}

/** How each study's recommendation improved as it spent trials or time. */
export function raceFigure(title: string, unit: Unit): Part<ReportData[]> {
  return figure(title, (studies: ReportData[], width): Drawing | undefined => {
    const lines = studies.map((study) => placesOf(study, unit));
    const most = Math.max(0, ...lines.flat().map(({ spent }) => spent));
    if (most === 0) return undefined;
    const groups = sharesGoal(studies) ? [lines] : [lines.with(1, []), lines.with(0, [])];
    const drawn = groups.filter((group) => group.flat().length > 0);
    return {
      content: drawn.map((group) => drawLines(group, unit, most, width)),
      legend: studies.map(({ name }, i) => key(`line study-${i}`, name!)),
      caption:
        'What each study would have recommended by then, with its 90% interval.' +
        (unit === 'seconds' ? ' Time is the trials’ own, summed over all workers.' : ''),
    };
  });
}

function placesOf(study: ReportData, unit: Unit): Place[] {
  const spent = spentUpTo(study.trials, unit);
  return study.checkpoints.map((checkpoint) => ({
    ...checkpoint,
    study,
    spent: spent[checkpoint.id],
  }));
}

function drawLines(lines: Place[][], unit: Unit, most: number, width: number) {
  const places = lines.flat();
  const [{ name, direction }] = places[0].study.metrics;
  const ends = lines.flatMap((line) => line.slice(-1));
  const estimates = places.map(({ estimate }) => estimate);
  const range = rangeOf(estimates, direction);
  // However far behind a study ends, its end belongs in the picture.
  const worst = Math[direction === 'minimize' ? 'max' : 'min'](
    range.worst,
    ...ends.map(({ estimate }) => estimate),
  );
  const axis = new MetricAxis(
    name,
    { ...range, worst },
    ends.flatMap(({ interval }) => interval),
  );
  const steps = { x: 'spent', curve: 'step-after' } as const;
  const y = ({ estimate }: Place) => axis.place(estimate);
  return chart(`The expected ${name} of each study's recommendation`, {
    width,
    height: width < 500 ? 240 : 300,
    marginLeft: axis.margin,
    marginBottom: 38,
    x: spendingScale(unit, most, width),
    y: axis.scale,
    marks: [
      lines.map((line, i) =>
        Plot.areaY(line, {
          ...steps,
          y1: ({ interval }: Place) => axis.place(interval[0]),
          y2: ({ interval }: Place) => axis.place(interval[1]),
          fill: STYLES[i].stroke,
          opacity: 0.12,
        }),
      ),
      lines.map((line, i) => [
        Plot.line(line, {
          ...steps,
          y: ({ estimate }: Place) => axis.reach(estimate),
          clip: true,
          strokeWidth: 2,
          ...STYLES[i],
        }),
        Plot.dot(line.slice(-1), { x: 'spent', y, r: 4, fill: STYLES[i].stroke }),
      ]),
      tips(
        places,
        ({ spent }) => spent,
        y,
        ({ study, id, spent, estimate }) =>
          `${study.name}, after ${unit === 'seconds' ? formatDuration(spent) : `trial ${id}`}\n${name}: ${formatNumber(estimate)}`,
      ),
    ],
  });
}
