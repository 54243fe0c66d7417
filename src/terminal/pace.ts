import type { Measure } from './spending.js';

/** Foresees when a budget will be spent, by the pace so far. That counts other machines' trials too. */
export class Pace {
  /** For each unit: what was spent at the start, and what at its latest change, and when. */
  readonly #seen = new Map<string, { first: number; last: number; at: number }>();

  constructor(atStart: Measure[]) {
    this.secondsLeft(atStart, 0, 0);
  }

  /** `elapsed` seconds after the start, with `running` trials here. Infinity until it can be told. */
  secondsLeft(measures: Measure[], elapsed: number, running: number): number {
    const times = measures.map(({ unit, spent, budget }) => {
      let seen = this.#seen.get(unit);
      if (seen?.last !== spent) {
        this.#seen.set(unit, (seen = { first: seen?.first ?? spent, last: spent, at: elapsed }));
      }
      const observed = spent > seen.first ? (spent - seen.first) / seen.at : 0;
      const rate = unit === 'seconds' ? Math.max(observed, running) : observed;
      if (rate === 0) return Infinity;
      // The next unit is under way, and may be late.
      return Math.max(0, (budget - spent) / rate - Math.min(1 / rate, elapsed - seen.at));
    });
    return Math.min(...times);
  }
}
