import * as Plot from '@observablehq/plot';
import type { AnyAxis } from '../../../space/axis.js';
import type { AnyParams } from '../../../space/types.js';
import { evenly } from '../../analysis/sample.js';
import { count } from '../../format.js';
import { h, labelled } from '../dom.js';
import { themeColour } from '../shades.js';
import type { Part, View } from '../view.js';
import { axisTitle, CHARACTER, ticksAcross, ticksOf } from './axes.js';
import { chart, figure, key, pixelsOf, shadeKey, withCanvas, type Drawing } from './figure.js';

/** The pixels that an axis takes as a row, and needs at least as a column. */
const ROW = 64;
const COLUMN = 120;
const MOST_LINES = 600;
const MOST_AXES = 30;
const HALO = { fill: 'var(--ink)', stroke: 'var(--page)', strokeWidth: 4, strokeOpacity: 0.85 };
const TITLE = { ...HALO, fontWeight: 600, fontSize: 12.5 };

export function parallelFigure(): Part {
  const share = h('input', { type: 'range', min: 5, max: 100, step: 5, value: 100 });
  const readout = h('span', { class: 'readout short', 'aria-hidden': true });
  const draw = (view: View, width: number) => {
    readout.textContent = `${share.value}%`;
    return drawParallel(view, width, share.valueAsNumber / 100);
  };
  const control = labelled('Keep the best', share);
  control.append(readout);
  return figure('All parameters at once', draw, [control]);
}

function inColumns(axes: AnyAxis[], width: number): Plot.PlotOptions {
  const room = Math.floor(Math.min(160, width / axes.length) / CHARACTER);
  const ticks = axes.flatMap((axis, index) =>
    ticksOf(axis, 'values' in axis.parameter ? 14 : 7, Math.floor(room / 2)).map((tick) => ({
      ...tick,
      index,
    })),
  );
  const margin = (room * CHARACTER) / 2 + 8;
  return {
    height: 320,
    marginTop: 36,
    marginBottom: 12,
    marginLeft: margin,
    marginRight: margin,
    x: { domain: [0, axes.length - 1], axis: null },
    y: { domain: [0, 1], axis: null },
    marks: [
      Plot.ruleX([...axes.keys()], { y1: 0, y2: 1, stroke: 'var(--mark)' }),
      Plot.text(ticks, { x: 'index', y: 'unit', text: 'text', textAnchor: 'end', dx: -6, ...HALO }),
      Plot.text(
        axes.map((axis) => axisTitle(axis, room - 4)),
        { x: (_, index) => index, frameAnchor: 'top', dy: -28, ...TITLE },
      ),
    ],
  };
}

function inRows(axes: AnyAxis[], width: number): Plot.PlotOptions {
  const ticks = axes.flatMap((axis, index) =>
    ticksAcross(axis, width - 44).map((tick) => ({ ...tick, index })),
  );
  return {
    height: Math.max(240, (axes.length - 1) * ROW) + 52,
    marginLeft: 22,
    marginRight: 22,
    marginBottom: 24,
    x: { domain: [0, 1], axis: null },
    y: { domain: [axes.length - 1, 0], axis: null },
    marks: [
      Plot.ruleY([...axes.keys()], { stroke: 'var(--mark)' }),
      Plot.text(ticks, { x: 'unit', y: 'index', text: 'text', dy: 11, ...HALO }),
      Plot.text(
        axes.map((axis) => axisTitle(axis)),
        { y: (_, index) => index, frameAnchor: 'left', dx: -20, dy: -12, ...TITLE },
      ),
    ],
  };
}

function drawParallel(view: View, width: number, share: number): Drawing | undefined {
  const { cube, shades, complete, chosen, rankedAxes } = view;
  const axes = rankedAxes.slice(0, MOST_AXES).map((d) => cube.axes[d]);
  // Conditional parameters go last, where they interrupt the fewest lines.
  axes.sort((a, b) => Number('when' in a.parameter) - Number('when' in b.parameter));
  if (axes.length < 2 || complete.length < 2) return undefined;
  const upright = width >= COLUMN * axes.length;
  const svg = chart('Parallel coordinates: one line for each trial, across every parameter', {
    width,
    ...(upright ? inColumns : inRows)(axes, width),
  });

  const ranked = complete.map((trial) => ({ trial, rank: shades.rankOf(view.valueOf(trial)) }));
  const kept = ranked.sort((a, b) => b.rank - a.rank).slice(0, Math.ceil(share * ranked.length));
  const stopped = share < 1 ? [] : view.data.trials.filter(({ state }) => state === 'stopped');
  const [x, y] = [pixelsOf(svg, 'x'), pixelsOf(svg, 'y')];
  const at = (index: number, unit: number): [number, number] =>
    upright ? [x(index), y(unit)] : [x(unit), y(index)];
  const stub = (2 * axes.length) / Number(svg.getAttribute(upright ? 'width' : 'height'));
  const drawing = withCanvas(svg, (pen) => {
    const trace = (params: AnyParams, colour: string, thickness: number) => {
      pen.beginPath();
      const units = axes.map((axis) => axis.unitOf(axis.valueIn(params)));
      units.forEach((unit, i) => {
        // A line breaks at a parameter that its trial did not have.
        const last = units[i - 1];
        if (unit === undefined) return;
        if (last === undefined) pen.moveTo(...at(i - stub, unit));
        else pen.bezierCurveTo(...at(i - 0.6, last), ...at(i - 0.4, unit), ...at(i, unit));
        pen.lineTo(...at(i + stub, unit));
      });
      Object.assign(pen, { strokeStyle: colour, lineWidth: thickness }).stroke();
    };
    for (const { params } of evenly(stopped, MOST_LINES / 3)) trace(params, themeColour('line'), 1);
    pen.globalAlpha = kept.length > 200 ? 0.45 : 0.8;
    for (const { trial, rank } of evenly(kept, MOST_LINES).toReversed()) {
      trace(trial.params, shades.colourAt(rank), kept.length > 200 ? 1.2 : 1.6);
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
      (rankedAxes.length > MOST_AXES
        ? ` These are the ${MOST_AXES} most important parameters.`
        : ''),
  };
}
