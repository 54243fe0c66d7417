import type { RunningTrial } from '../../src/study/types.js';
import type { Point } from './reading/curve.js';
import type { Quantity } from './reading/quantity.js';

/** Each step is stored, so past this many the curve is kept at steps that are this far apart. */
const DENSE_STEPS = 200;
const SPACING = 1.02;

export interface Reporting {
  /** Whether the search may stop the trial. Its curve is stored either way. */
  mayStop: boolean;
  /** Earlier trials all got this far, so the steps before it are not the last. */
  sureSteps: number;
  /** Number the steps 1, 2, 3, whatever the program calls them. */
  renumber: boolean;
  /** The value in the study's unit, or NaN. */
  scoreOf(quantity: Quantity): Promise<number>;
  stop(this: void): void;
}

/**
 * Feeds a program's curve to the study, in order. A trial must not be stopped on its last value, so
 * a value that could be the last waits until another follows it.
 */
export class StepReporter {
  /** How many points have come, the latest one's step, and the latest score that was reported. */
  points = 0;
  step = 0;
  score = NaN;
  #sent = -1;
  #held: Point | undefined;
  #stopped = false;
  #reports = Promise.resolve();

  constructor(
    private readonly trial: Pick<RunningTrial, 'report'>,
    private readonly terms: Reporting,
  ) {}

  add(given: Point): void {
    if (!Number.isFinite(given.quantity.value)) return;
    this.#release();
    this.points++;
    const { mayStop, sureSteps, renumber } = this.terms;
    const point = renumber ? { ...given, step: this.points, lastStep: undefined } : given;
    [this.#held, this.step] = [point, point.step];
    // Counted from 0, the last step is one short of the total.
    const sure = point.lastStep === undefined ? sureSteps : point.lastStep - 1;
    if (!mayStop || point.followed || point.step < sure) this.#release();
  }

  /** Resolves to whether the trial was stopped. */
  async finish(ranToTheEnd: boolean): Promise<boolean> {
    if (ranToTheEnd && this.#held) this.#send({ ...this.#held, lastStep: this.#held.step });
    await this.#reports;
    return this.#stopped;
  }

  /** A point that is too close to the last one stays, in case it turns out to end the curve. */
  #release(): void {
    if (!this.#held || (this.points > DENSE_STEPS && this.#held.step < SPACING * this.#sent))
      return;
    this.#send(this.#held);
  }

  #send({ step, quantity, lastStep }: Point): void {
    [this.#held, this.#sent] = [undefined, step];
    const { mayStop, stop } = this.terms;
    const options = { ...(lastStep !== undefined && { lastStep }), ...(!mayStop && { mayStop }) };
    this.#reports = this.#reports.then(async () => {
      const score = await this.terms.scoreOf(quantity);
      if (Number.isNaN(score)) return;
      this.score = score;
      this.#stopped ||= await this.trial.report(step, score, options);
      if (this.#stopped) stop();
    });
    // The program is ended now, and `finish` throws the error.
    this.#reports.catch(stop);
  }
}
