import { bestObserved } from '../ranking.js';
import type { AlgorithmKind } from './algorithm.js';

/** Uniform draws from the unit cube, without repeats. */
export const random: AlgorithmKind<object> = {
  options: {},
  severalObjectives: true,
  create: (_options, history, allowed) => ({
    propose(seeded) {
      const params = allowed.drawNew(seeded());
      return params ? { params } : { message: allowed.usedUp };
    },
    recommend: () => bestObserved(history.settings),
  }),
};
