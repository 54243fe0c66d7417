import * as Plot from '@observablehq/plot';
import type { Direction } from '../../search/types.js';

export const darkMode = matchMedia('(prefers-color-scheme: dark)');

// Lightness runs one way through each ramp, so colour blindness loses nothing. The best values
// stand out most from the page.
const LIGHT = ['#f3efc4', '#b5dcb8', '#5fb8c0', '#2f7fb8', '#22357f'];
const DARK = ['#262a4d', '#2d5a86', '#2f949b', '#7cc87c', '#f3e96b'];

const STEPS = 100;

/** Colours values by their rank among those seen, so that a diverged run is merely the worst. */
export class Shades {
  readonly ramp = darkMode.matches ? DARK : LIGHT;
  private readonly colours = blend(this.ramp);
  private readonly sign: number;
  private readonly rewards: number[];

  constructor(values: readonly number[], direction: Direction) {
    this.sign = direction === 'maximize' ? 1 : -1;
    this.rewards = [...new Set(values)].map((value) => this.sign * value).sort((a, b) => a - b);
  }

  /** From 0 for the worst value seen to 1 for the best, and continuous in between. */
  rankOf(value: number): number {
    const { rewards } = this;
    if (rewards.length < 2) return 0.75;
    const reward = this.sign * value;
    let [low, high] = [0, rewards.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (rewards[middle] <= reward) low = middle;
      else high = middle;
    }
    const between = (reward - rewards[low]) / (rewards[high] - rewards[low]);
    return (low + Math.min(1, Math.max(0, between))) / (rewards.length - 1);
  }

  valueAt(rank: number): number {
    const place = rank * (this.rewards.length - 1);
    const [low, high] = [this.rewards[Math.floor(place)], this.rewards[Math.ceil(place)]];
    return this.sign * (low + (high - low) * (place % 1));
  }

  colourAt(rank: number): string {
    return this.colours[Math.round(rank * STEPS)];
  }
}

function blend(ramp: string[]): string[] {
  const scale = Plot.scale({
    color: { type: 'linear', domain: [0, STEPS], range: ramp, interpolate: 'lab' },
  });
  return Array.from({ length: STEPS + 1 }, (_, step) => scale.apply(step) as string);
}

/** A colour of the style sheet, for drawing on a canvas. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
