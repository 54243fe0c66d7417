import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

/** Okabe and Ito's colours, which stay apart under colour blindness. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#666666'];

/** Draws charts side by side into an SVG file with a white background. */
export function writeCharts(
  file: string,
  charts: (Plot.PlotOptions & { width: number; height: number })[],
): void {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  let width = 0;
  const panels = charts.map((options) => {
    const svg = Plot.plot({ style: { fontSize: '12px', color: '#222' }, ...options, document });
    svg.setAttribute('x', String(width));
    width += options.width;
    // Plot's own style sheet would make each panel fill the whole picture.
    svg.querySelector('style')?.remove();
    return svg.outerHTML;
  });
  const height = Math.max(...charts.map((chart) => chart.height));
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(
    file,
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">` +
      `<rect width="100%" height="100%" fill="#fff"/>${panels.join('')}</svg>\n`,
  );
  console.log(`Drew ${file}`);
}

export interface Measured {
  series: string;
  budget: number;
  value: number;
  /** One standard error. */
  error?: number;
}

/** Lines of a value against the budget, on log axes, each labelled at its end. */
export function budgetChart(title: string, label: string, rows: Measured[], width = 420) {
  const budgets = [...new Set(rows.map(({ budget }) => budget))];
  const series = [...new Set(rows.map((row) => row.series))];
  const line = { x: 'budget', y: 'value', stroke: 'series' };
  return {
    width,
    height: 320,
    marginTop: 48,
    marginLeft: 52,
    marginRight: 120,
    marginBottom: 42,
    x: {
      type: 'log',
      label: 'Trials',
      ticks: budgets,
      tickFormat: 'd',
      inset: 8,
      labelAnchor: 'center',
    },
    y: { type: 'log', label, grid: true, tickFormat: '~g', inset: 8 },
    color: { domain: series, range: COLOURS },
    marks: [
      Plot.text([title], { frameAnchor: 'top', dy: -42, fontWeight: 600, fontSize: 13 }),
      Plot.ruleX(rows, {
        x: 'budget',
        y1: ({ value, error = 0 }: Measured) => value - error,
        y2: ({ value, error = 0 }: Measured) => value + error,
        stroke: 'series',
      }),
      Plot.line(rows, line),
      Plot.dot(rows, { ...line, fill: 'series', r: 2.5 }),
      Plot.text(
        rows,
        Plot.selectLast({
          ...line,
          stroke: undefined,
          z: 'series',
          fill: 'series',
          text: 'series',
          textAnchor: 'start',
          dx: 8,
        }),
      ),
    ],
  } satisfies Plot.PlotOptions;
}
