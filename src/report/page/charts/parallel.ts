import * as Plot from '@observablehq/plot';
import type { AnyParams } from '../../../space/types.js';
import { evenly } from '../../analysis/sample.js';
import { count } from '../../format.js';
import { h, labelled } from '../dom.js';
import { themeColour } from '../shades.js';
import type { Part, View } from '../view.js';
import { axisTitle, ticksAcross } from './axes.js';
import { chart, figure, key, pixelsOf, shadeKey, withCanvas, type Drawing } from './figure.js';

const ROW = 64;
const MOST_LINES = 600;
const MOST_ROWS = 30;

export function parallelFigure(): Part {
  const share = h('input', { type: 'range', min: 5, max: 100, step: 5, value: 100 });
  const draw = (view: View, width: number) => drawParallel(view, width, share.valueAsNumber / 100);
  return figure('All parameters at once', draw, [labelled('Keep the best', share)]);
}

function drawParallel(view: View, width: number, share: number): Drawing | undefined {
  const { cube, shades, complete, chosen, rankedAxes } = view;
  const axes = rankedAxes.slice(0, MOST_ROWS).map((d) => cube.axes[d]);
  // Conditional parameters go last, where they interrupt the fewest lines.
  axes.sort((a, b) => Number('when' in a.parameter) - Number('when' in b.parameter));
  if (axes.length < 2 || complete.length < 2) return undefined;
  const ticks = axes.flatMap((axis, row) =>
    ticksAcross(axis, width - 44).map((tick) => ({ ...tick, row })),
  );
  const halo = { fill: 'var(--ink)', stroke: 'var(--page)', strokeWidth: 4, strokeOpacity: 0.85 };
  const svg = chart('Parallel coordinates: one line for each trial, across every parameter', {
    width,
    height: Math.max(240, (axes.length - 1) * ROW) + 52,
    marginLeft: 22,
    marginRight: 22,
    marginBottom: 24,
    x: { domain: [0, 1], axis: null },
    y: { domain: [axes.length - 1, 0], axis: null },
    marks: [
      Plot.ruleY(
        axes.map((_, row) => row),
        { stroke: 'var(--mark)' },
      ),
      Plot.text(ticks, { x: 'unit', y: 'row', text: 'text', dy: 11, ...halo }),
      Plot.text(
        axes.map((axis) => axisTitle(axis)),
        {
          y: (_, row) => row,
          frameAnchor: 'left',
          dx: -20,
          dy: -12,
          fontWeight: 600,
          fontSize: 12.5,
          ...halo,
        },
      ),
    ],
  });

  const ranked = complete.map((trial) => ({ trial, rank: shades.rankOf(view.valueOf(trial)) }));
  const kept = ranked.sort((a, b) => b.rank - a.rank).slice(0, Math.ceil(share * ranked.length));
  const stopped = share < 1 ? [] : view.data.trials.filter(({ state }) => state === 'stopped');
  const [x, y] = [pixelsOf(svg, 'x'), pixelsOf(svg, 'y')];
  const drawing = withCanvas(svg, (pen) => {
    const trace = (params: AnyParams, colour: string, thickness: number) => {
      pen.beginPath();
      const units = axes.map((axis) => axis.unitOf(params[axis.name]));
      units.forEach((unit, row) => {
        // A line breaks at a parameter that its trial did not have.
        const above = units[row - 1];
        if (unit === undefined) return;
        if (above === undefined) pen.moveTo(x(unit), y(row) - 2);
        else pen.bezierCurveTo(x(above), y(row - 0.6), x(unit), y(row - 0.4), x(unit), y(row));
        pen.lineTo(x(unit), y(row) + 1);
      });
      Object.assign(pen, { strokeStyle: colour, lineWidth: thickness }).stroke();
    };
    for (const { params } of evenly(stopped, MOST_LINES / 3)) trace(params, themeColour('line'), 1);
    pen.globalAlpha = kept.length > 200 ? 0.45 : 0.8;
    for (const { trial, rank } of evenly(kept, MOST_LINES).toReversed()) {
      trace(trial.params, shades.colourAt(rank), 1.2);
    }
    pen.globalAlpha = 1;
    trace(chosen!.params, themeColour('page'), 6);
    trace(chosen!.params, themeColour('ink'), 2.5);
  });
  const which =
    share < 1
      ? `the best ${count(kept.length, 'trial')}`
      : `the ${count(kept.length, 'complete trial')}`;
  return {
    content: [drawing],
    legend: [
      shadeKey(view),
      stopped.length > 0 && key('line stopped', 'stopped early'),
      key('line ink', view.chosenLabel),
    ],
    caption:
      `Coloured lines follow ${kept.length > MOST_LINES ? `${MOST_LINES} of ` : ''}${which}. ` +
      'Where the best lines bunch together, the search has settled on a value.' +
      (rankedAxes.length > MOST_ROWS
        ? ` These are the ${MOST_ROWS} most important parameters.`
        : ''),
  };
}
