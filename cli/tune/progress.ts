import type { SearchStatus } from '../../src/search/types.js';
import type { Progress, StudyTrial } from '../../src/study/types.js';
import { formatDuration, formatNumber, formatParams, plain } from '../output/format.js';
import { StatusLine } from '../output/status-line.js';
import { note } from '../output/streams.js';
import { stderrStyle as style } from '../output/style.js';

const REDRAW_MS = 500;
const MAX_BAR = 30;
/** Working out the best so far may take this share of the run's time. */
const BEST_SHARE = 0.05;

export const endedTrials = ({ complete, stopped, failed }: SearchStatus) =>
  complete + stopped + failed;

/** Follows a run on standard error: a line per trial, and under them a bar on a terminal. */
export class ProgressDisplay {
  readonly #line = process.stderr.isTTY && process.env.TERM !== 'dumb' ? new StatusLine() : null;
  readonly #timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
  readonly #startedAt = performance.now();
  readonly #doneAtStart: number;
  #done: number;
  #lastAt = 0;
  #best: number | undefined;
  #nextBestAt = 0;

  constructor(
    private readonly run: { done: number; budget: number; metric?: string; timeLimit?: number },
  ) {
    this.#doneAtStart = this.#done = run.done;
    this.#draw();
  }

  update(progress: Progress): void {
    this.#done = endedTrials(progress.status);
    this.run.budget = progress.status.budget;
    this.#lastAt = performance.now();
    if (this.#lastAt >= this.#nextBestAt) {
      const best = progress.best();
      this.#best = best?.feasible ? best.estimate : undefined;
      this.#nextBestAt = this.#lastAt + (performance.now() - this.#lastAt) / BEST_SHARE;
    }
    note(this.#describe(progress.trial));
    this.#draw();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#line?.close();
  }

  #describe(trial: StudyTrial): string {
    const budget = String(this.run.budget);
    const parts = [
      style.dim(this.#line ? `#${trial.id}` : `[${this.#done}/${budget}] #${trial.id}`),
      this.#outcome(trial),
      style.dim(formatParams(trial.params) + (trial.replicate ? ' (repeat)' : '')),
    ];
    if (!this.#line && this.#best !== undefined) parts.push(`best ${formatNumber(this.#best)}`);
    if (trial.reason) parts.push(`\n    ${plain(trial.reason.split('\n')[0])}`);
    return parts.join('  ').replace('  \n', '\n');
  }

  #outcome({ state, score, metrics, curve }: StudyTrial): string {
    if (state === 'stopped') return style.yellow(`stopped at step ${curve?.at(-1)?.step}`);
    if (score === undefined) return style.red(state);
    return Object.entries(metrics ?? { [this.run.metric ?? 'score']: score })
      .map(([name, value]) => `${plain(name)} ${formatNumber(value).padEnd(8)}`)
      .join(' ');
  }

  #draw(): void {
    if (!this.#line) return;
    const left = this.#secondsLeft();
    const text = [
      `${this.#done}/${this.run.budget} trials`,
      ...(this.#best === undefined ? [] : [`best ${formatNumber(this.#best)}`]),
      left === undefined
        ? `${formatDuration(this.#elapsed())} so far`
        : `${formatDuration(left)} left`,
    ].join(' · ');
    const columns = (process.stderr.columns || 80) - 1;
    const width = Math.max(0, Math.min(MAX_BAR, columns - text.length - 1));
    const filled = Math.round(width * Math.min(1, this.#done / this.run.budget));
    const bar = style.cyan('█'.repeat(filled)) + style.dim('░'.repeat(width - filled));
    this.#line.draw(width > 0 ? `${bar} ${text}` : text.slice(0, columns));
  }

  #elapsed(): number {
    return (performance.now() - this.#startedAt) / 1000;
  }

  /** At the pace of this run so far, which counts the trials of other machines too. */
  #secondsLeft(): number | undefined {
    const done = this.#done - this.#doneAtStart;
    if (done <= 0) return undefined;
    const perTrial = (this.#lastAt - this.#startedAt) / 1000 / done;
    const sinceLast = Math.min(perTrial, (performance.now() - this.#lastAt) / 1000);
    const left = perTrial * (this.run.budget - this.#done) - sinceLast;
    return Math.max(0, Math.min(left, (this.run.timeLimit ?? Infinity) - this.#elapsed()));
  }
}
