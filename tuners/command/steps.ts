import type { RunningTrial } from '../../src/study/types.js';

/** Each step is stored, so a program that prints every batch is followed only this far. */
const MAX_STEPS = 1000;

/**
 * Feeds a program's printed values to early stopping, in order. A trial must not be stopped on its
 * last value, so a value that could be the last waits until another follows it.
 */
export class StepReporter {
  steps = 0;
  #held: number | undefined;
  #stopped = false;
  #reports = Promise.resolve();

  /** @param sureSteps Earlier trials all got this far, so the steps before it need not wait. */
  constructor(
    private readonly trial: Pick<RunningTrial, 'report'>,
    private readonly sureSteps: number,
    private readonly stop: () => void,
  ) {}

  add(value: number): void {
    if (!Number.isFinite(value) || this.steps >= MAX_STEPS) return;
    this.#release(false);
    this.steps++;
    this.#held = value;
    if (this.steps < this.sureSteps) this.#release(false);
  }

  /** Resolves to whether the trial was stopped. */
  async finish(ranToTheEnd: boolean): Promise<boolean> {
    if (ranToTheEnd) this.#release(true);
    await this.#reports;
    return this.#stopped;
  }

  #release(isLast: boolean): void {
    const [step, value] = [this.steps, this.#held];
    this.#held = undefined;
    if (value === undefined) return;
    this.#reports = this.#reports.then(async () => {
      this.#stopped ||= await this.trial.report(step, value, isLast ? { lastStep: step } : {});
      if (this.#stopped) this.stop();
    });
    // The program is ended now, and `finish` throws the error.
    this.#reports.catch(this.stop);
  }
}
