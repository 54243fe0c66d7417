import type { Candidate } from '../../search/types.js';
import type { Rivals } from '../data.js';
import { count } from '../format.js';
import type { Findings } from './findings.js';

/** With fewer scores the noise is mostly a guess, so that any two settings seem alike. */
const LEAST_SCORES = 10;
/** A tie lies within this many standard deviations of one run. */
const TIE = 2;

/** The best setting's runners-up, under a title that claims no more than the results show. */
export function rivalsOf({ history, best }: Findings): Rivals | undefined {
  if (!best?.runnersUp.length) return undefined;
  const { sign, definition, trials } = history;
  const { runnersUp } = best;
  const scores = trials.filter(({ state }) => state === 'complete').length;
  const isMeasured = scores >= LEAST_SCORES || definition.noise === 'none';
  const lead = ({ estimate }: Candidate) => sign * (best.estimate - estimate);
  const isTie = (rival: Candidate) =>
    lead(rival) <= TIE * best.noise && (rival.risk ?? 0) <= (best.risk ?? 0);
  const ties = isMeasured ? runnersUp.filter(isTie) : [];
  if (ties.length === 0) {
    const basis = isMeasured ? 'The results are too uncertain' : `${scores} scores are too few`;
    return {
      title: 'Not ruled out yet',
      note: `${basis} to tell whether ${runnersUp.length === 1 ? 'this setting is' : 'these settings are'} better or worse than the recommended one.`,
      settings: runnersUp,
    };
  }
  const { name } = definition.algorithm;
  if (name !== 'guided' && lead(ties[0]) < 0) {
    return {
      title: 'As good or better',
      note: `The ${name} algorithm recommends by a rule of its own. Going by all the results, the setting of trial ${ties[0].trialIds[0]} is the better bet.`,
      settings: ties,
    };
  }
  return {
    title: 'As good, within noise',
    note: `The results cannot tell ${count(ties.length, 'other setting')} from the recommended one. Take whichever is cheapest to train or to run.`,
    settings: ties,
  };
}
