import { bestObserved } from '../ranking.js';
import type { AlgorithmKind } from './algorithm.js';
import type { OptionsByAlgorithm } from './options.js';
import { Stosoo, stosoo } from './stosoo.js';

/**
 * SOO (Munos, 2011), for objectives without noise. It is StoSOO with one evaluation a cell, where
 * every bound has the same width, and the best observed score can be believed. A cell's children
 * are all evaluated before the sweep goes deeper.
 */
class Soo extends Stosoo {
  protected override readonly lingers = true;

  override recommend() {
    return bestObserved(this.history.settings);
  }
}

export const soo: AlgorithmKind<OptionsByAlgorithm['soo']> = {
  options: { hMax: stosoo.options.hMax, branching: stosoo.options.branching },
  severalObjectives: false,
  create: (options, history, allowed) => new Soo({ ...options, k: 1 }, history, allowed),
};
