import type { Entry, History, Setting } from '../history.js';
import { isMatchedBy, requiredMetrics } from '../metrics.js';

/** A score is absurd if it lies this many times farther off than the better ones' range and size. */
const FAR_OFF = 100;
/** So many different scores show a range beyond which a repeated one can stand out. */
const ENOUGH_SCORES = 3;

/**
 * Finds the scores that mark a run as invalid or diverged rather than measure it: those beyond an
 * absurd gap, or a worst one that several share beyond the others' whole range. They say as little
 * of how scores vary as a failure does, and are modelled as failures.
 */
export class Penalties {
  /** The settings that have no such run. */
  readonly valid: Setting[];
  private readonly runs = new Set<Entry>();

  constructor(history: History, settings: Setting[]) {
    const { sign } = history;
    const trials = settings.flatMap((setting) => setting.trials);
    const complete = trials.filter(({ state }) => state === 'complete');
    const rewardOf = ({ score }: Entry) => sign * score!;
    const floor = floorOf(complete.map(rewardOf), requiredMetrics(history.definition).length === 1);
    const marked = complete.filter((trial) => rewardOf(trial) < floor);
    const sound = settings.filter(
      (setting) => setting.complete > 0 && !marked.some((trial) => trial.setting === setting),
    );
    // Beside other metrics, such a score can be a real price, like the size of the largest model.
    const buysNothing = ({ setting }: Entry) =>
      sound.some((other) => isMatchedBy(history, setting, other));
    if (marked.every(buysNothing)) for (const trial of marked) this.runs.add(trial);

    // A stopped run is judged against where sound curves start, too.
    const usual = complete
      .filter((trial) => rewardOf(trial) >= floor && trial.curve)
      .flatMap(({ curve, score }) => [sign * curve![0].score, sign * score!]);
    const [best, worst] = [Math.max(...usual), Math.min(...usual)];
    for (const trial of trials) {
      if (trial.state === 'stopped' && isAbsurd(sign * trial.curve!.at(-1)!.score, worst, best))
        this.runs.add(trial);
    }
    const invalid = new Set(
      [...this.runs].flatMap(({ setting, state }) =>
        state === 'complete' || setting.complete === 0 ? setting : [],
      ),
    );
    this.valid = settings.filter((setting) => !invalid.has(setting));
  }

  /** Whether a trial failed, or as good as failed. */
  isFailure(trial: Entry): boolean {
    return trial.state === 'failed' || this.runs.has(trial);
  }
}

function isAbsurd(reward: number, worst: number, best: number): boolean {
  return worst - reward > FAR_OFF * (Math.max(best - worst, Math.abs(best)) || Infinity);
}

/** The lowest reward that is no penalty. */
function floorOf(rewards: number[], mayStandOut: boolean): number {
  const values = [...new Set(rewards)].sort((a, b) => b - a);
  // Only the worse half is looked at: a rare find can be as far ahead of the rest.
  const cut = values.findIndex(
    (value, i) => 2 * (i + 1) > values.length && i > 0 && isAbsurd(value, values[i - 1], values[0]),
  );
  if (cut > 0) return values[cut - 1];
  const [next, worst] = values.slice(-2);
  const isShared = rewards.indexOf(worst) !== rewards.lastIndexOf(worst);
  const standsOut = isShared && values.length > ENOUGH_SCORES && next - worst > values[0] - next;
  return mayStandOut && standsOut ? next : -Infinity;
}
