import * as Plot from '@observablehq/plot';
import type { Cube } from '../../../space/cube.js';
import type { StudyTrial } from '../../../study/types.js';
import { labelled, picker, type Child } from '../dom.js';
import type { View } from '../view.js';
import { marginFor, parameterScale, ticksAcross, ticksOf } from './axes.js';
import { key } from './figure.js';

/** Two lists for picking the parameters of a chart's axes. They start at the two that matter most. */
export class PairPicker {
  readonly controls: HTMLElement[];
  private readonly choices: number[];
  private readonly lists: HTMLSelectElement[];

  constructor({ cube, rankedAxes }: View) {
    this.choices = rankedAxes.toSorted((a, b) => a - b);
    const names = this.choices.map((d) => cube.axes[d].name);
    this.lists = rankedAxes
      .slice(0, 2)
      .sort((a, b) => a - b)
      .map((d) => picker(names, this.choices.indexOf(d)));
    this.controls =
      names.length < 2 ? [] : this.lists.map((list, i) => labelled(['Across', 'Up'][i], list));

    // Picking the other axis's parameter swaps the two.
    let before = this.lists.map((list) => list.selectedIndex);
    this.lists.forEach((list, i) =>
      list.addEventListener('input', () => {
        const other = this.lists[1 - i];
        if (other.selectedIndex === list.selectedIndex) other.selectedIndex = before[i];
        before = this.lists.map(({ selectedIndex }) => selectedIndex);
      }),
    );
  }

  /** The axes across and up. There are fewer than two if the space has fewer that vary. */
  get axes(): number[] {
    return this.lists.map((list) => this.choices[list.selectedIndex]);
  }
}

/** The size and the scales of a chart over two parameters. */
export function pairFrame(cube: Cube, [dx, dy]: number[], width: number): Plot.PlotOptions {
  const height = Math.round(Math.min(460, Math.max(300, width * 0.7)));
  const [across, up] = [cube.axes[dx], cube.axes[dy]];
  const ticks = ticksOf(up, 'values' in up.parameter ? 16 : 7, width < 500 ? 10 : 20);
  const marginLeft = marginFor(ticks.map(({ text }) => text));
  return {
    width,
    height,
    marginLeft,
    marginRight: 18,
    marginBottom: 40,
    x: parameterScale(across, ticksAcross(across, width - marginLeft)),
    y: parameterScale(up, ticks),
  };
}

type Place = (trial: StudyTrial) => number | undefined;

/** Marks where trials lie, by how they ended, in a way that shows on any colour. */
export function trialMarks(trials: readonly StudyTrial[], x: Place, y: Place): Plot.Markish {
  const inState = (wanted: string) => trials.filter(({ state }) => state === wanted);
  const r = trials.length > 150 ? 1.7 : 2.6;
  const [ink, page] = ['var(--ink)', 'var(--page)'];
  const cross = { x, y, r: r + 1.2, symbol: 'times' } as const;
  return [
    Plot.dot(inState('stopped'), { x, y, r, fill: page, stroke: ink, strokeWidth: 0.8 }),
    Plot.dot(inState('complete'), { x, y, r, fill: ink, stroke: page, strokeWidth: 0.8 }),
    Plot.dot(inState('failed'), { ...cross, stroke: page, strokeWidth: 3.5 }),
    Plot.dot(inState('failed'), { ...cross, stroke: 'var(--bad)' }),
  ];
}

export function trialKeys(trials: readonly StudyTrial[]): Child[] {
  const has = (wanted: string) => trials.some(({ state }) => state === wanted);
  return [
    has('complete') && key('dot ink', 'complete'),
    has('stopped') && key('hollow ink', 'stopped early'),
    has('failed') && key('cross', 'failed'),
  ];
}
