import * as Plot from '@observablehq/plot';
import type { StudyTrial } from '../../../study/types.js';
import { count, formatDuration, shorten } from '../../format.js';
import type { Part, View } from '../view.js';
import { marginFor, timeScale } from './axes.js';
import { chart, figure, key, pixelsOf, shadeKey, withCanvas, type Drawing } from './figure.js';
import { themeColour } from '../shades.js';
import { tips, trialTip } from './tips.js';

/** A time for which nothing ran is left out if it is longer than this many seconds. */
const PAUSE = 60;

/** As shares of a row. Height tells the states apart where colour cannot. */
const HEIGHTS = { complete: 0.7, running: 0.7, stopped: 0.2, failed: 0.4, retracted: 0.2 };

/** A trial's run, in seconds from the first one's start. */
interface Run {
  trial: StudyTrial;
  row: number;
  start: number;
  end: number;
}

export function timelineFigure(): Part {
  return figure('Timeline by worker', drawTimeline);
}

function drawTimeline(view: View, width: number): Drawing | undefined {
  const { runs, workers, pauses, length } = layOut(view.data.trials);
  if (length === 0) return undefined;
  const rowHeight = Math.min(26, 480 / workers.length);
  const labels = rowHeight < 13 ? [] : shortNames(workers);
  const svg = chart('When each trial ran, and on which worker', {
    width,
    height: workers.length * rowHeight + 44,
    marginTop: 6,
    marginBottom: 38,
    marginLeft: marginFor(labels),
    x: timeScale(length, width),
    y: {
      domain: [workers.length - 0.5, -0.5],
      ticks: labels.map((_, row) => row),
      tickFormat: (row: number) => labels[row],
      tickSize: 0,
    },
    marks: [
      Plot.ruleX(pauses, { strokeDasharray: '2 3' }),
      tips(
        runs,
        ({ start, end }) => (start + end) / 2,
        ({ row }) => row,
        ({ trial, start, end }) =>
          `${trialTip(view, trial)}\n${formatDuration(end - start)} on ${trial.worker}`,
      ),
    ],
  });
  const [x, y] = [pixelsOf(svg, 'x'), pixelsOf(svg, 'y')];
  const colours = {
    stopped: themeColour('mark'),
    failed: themeColour('bad'),
    retracted: themeColour('line'),
    running: themeColour('line'),
  };
  const drawing = withCanvas(svg, (pen) => {
    for (const { trial, row, start, end } of runs) {
      const { state } = trial;
      const height = rowHeight * HEIGHTS[state];
      const span = x(end) - x(start);
      pen.fillStyle =
        state === 'complete'
          ? view.shades.colourAt(view.shades.rankOf(view.valueOf(trial)))
          : colours[state];
      pen.fillRect(x(start), y(row) - height / 2, Math.max(1, span - 1), height);
    }
  });
  const has = (state: string) => runs.some(({ trial }) => trial.state === state);
  const total = runs.reduce((sum, { start, end }) => sum + end - start, 0);
  return {
    content: [drawing],
    legend: [
      has('complete') && shadeKey(view),
      has('stopped') && key('bar thin', 'stopped early'),
      has('failed') && key('bar bad', 'failed'),
      has('retracted') && key('bar thin stopped', 'retracted'),
      has('running') && key('cell stopped', 'running'),
    ],
    caption:
      `${count(runs.length, 'trial')} on ${count(workers.length, 'worker')} took ${formatDuration(length)}, ` +
      `about ${formatDuration(total / runs.length)} each.` +
      (pauses.length > 0 ? ' Dashed lines stand for pauses, which are left out.' : ''),
  };
}

function layOut(trials: readonly StudyTrial[]) {
  const timed = trials.filter(({ startedAt, waiting }) => startedAt !== undefined && !waiting);
  timed.sort((a, b) => a.startedAt! - b.startedAt!);
  const now = timed.reduce((last, it) => Math.max(last, it.endedAt ?? it.startedAt!), 0);
  const workers = [...new Set(timed.map(({ worker = '' }) => worker))];
  workers.sort(new Intl.Collator('en', { numeric: true }).compare);
  const rows = new Map(workers.map((worker, row) => [worker, row]));

  const pauses: number[] = [];
  let [origin, length] = [timed[0]?.startedAt ?? 0, 0];
  const runs = timed.map((trial): Run => {
    const idle = (trial.startedAt! - origin) / 1000 - length;
    if (idle > PAUSE) {
      pauses.push(length);
      origin += 1000 * idle;
    }
    const [start, end] = [trial.startedAt!, trial.endedAt ?? now].map((at) => (at - origin) / 1000);
    length = Math.max(length, end);
    return { trial, row: rows.get(trial.worker ?? '')!, start, end };
  });
  return { runs, workers, pauses, length };
}

/** A worker is named `host:process/index`. What all of them share says nothing, and is dropped. */
function shortNames(workers: string[]): string[] {
  const same = (part: RegExp) => new Set(workers.map((name) => part.exec(name)?.[0])).size === 1;
  if (same(/^[^/]*/)) return workers.map((name) => `worker ${name.split('/')[1] ?? 0}`);
  return workers.map((name) => shorten(same(/^.*:/) ? name.replace(/^.*:/, '') : name, 20));
}
