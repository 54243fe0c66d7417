import { requiredMetrics } from '../../src/search/metrics.js';
import type { SearchStatus } from '../../src/search/types.js';
import type { Progress, StudyTrial } from '../../src/study/types.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { formatDuration, formatNumber, formatParams, plain } from '../output/format.js';
import { StatusLine } from '../output/status-line.js';
import { note } from '../output/streams.js';
import { stderrStyle as style } from '../output/style.js';
import { endedTrials, overviewOf } from '../summary/overview.js';

const REDRAW_MS = 500;
const MAX_BAR = 30;
/** Working out the best so far may take this share of the run's time, and this much to begin with. */
const BEST_SHARE = 0.1;
const BEST_ALLOWANCE_S = 0.5;

const clock = () => performance.now() / 1000;

/** Follows a run on standard error: a line per trial, and under them a bar on a terminal. */
export class ProgressDisplay {
  readonly #line = process.stderr.isTTY && process.env.TERM !== 'dumb' ? new StatusLine() : null;
  readonly #timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
  readonly #startedAt = clock();
  readonly #doneAtStart: number;
  readonly #metrics: string[];
  #status: SearchStatus;
  #lastAt = 0;
  #best: number | undefined;
  #spentOnBest = -BEST_ALLOWANCE_S;

  constructor(
    study: StudySnapshot,
    private readonly timeLimit = Infinity,
  ) {
    const { status, best } = overviewOf(study);
    this.#status = status;
    this.#best = best?.feasible ? best.estimate : undefined;
    this.#doneAtStart = endedTrials(status);
    this.#metrics = requiredMetrics(study.definition);
    this.#draw();
  }

  update(progress: Progress): void {
    this.#status = progress.status;
    this.#lastAt = clock();
    if (this.#spentOnBest < BEST_SHARE * (this.#lastAt - this.#startedAt)) {
      const best = progress.best();
      this.#best = best?.feasible ? best.estimate : undefined;
      this.#spentOnBest += clock() - this.#lastAt;
    }
    note(this.#describe(progress.trial));
    this.#draw();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#line?.close();
  }

  #describe(trial: StudyTrial): string {
    const { budget } = this.#status;
    const width = String(budget).length;
    const done = `[${String(endedTrials(this.#status)).padStart(width)}/${budget}] `;
    const line = [
      style.dim(`${this.#line ? '' : done}${`#${trial.id}`.padEnd(width + 1)}`),
      this.#outcome(trial),
      ...(this.#line || this.#best === undefined
        ? []
        : [`best ${formatNumber(this.#best).padEnd(8)}`]),
      style.dim(formatParams(trial.params) + (trial.replicate ? ' (repeat)' : '')),
    ].join('  ');
    // A program's reason goes on, after the cause and the log, with the end of its output.
    const reason = trial.reason?.split('\n', 2) ?? [];
    return [line, ...reason.map((text) => `    ${plain(text)}`)].join('\n');
  }

  #outcome({ state, score, metrics }: StudyTrial): string {
    const width = this.#metrics[0].length + 9;
    if (state === 'stopped') return style.yellow('stopped early'.padEnd(width));
    if (score === undefined) return style.red(state.padEnd(width));
    return this.#metrics
      .map((name) => `${plain(name)} ${formatNumber(metrics?.[name] ?? score).padEnd(8)}`)
      .join(' ');
  }

  #draw(): void {
    if (!this.#line) return;
    const [done, { budget, failed }] = [endedTrials(this.#status), this.#status];
    const text = [
      `${done}/${budget} trials`,
      ...(failed > 0 ? [`${failed} failed`] : []),
      ...(this.#best === undefined ? [] : [`best ${formatNumber(this.#best)}`]),
      this.#time(),
    ].join(' · ');
    const columns = (process.stderr.columns || 80) - 1;
    const width = Math.max(0, Math.min(MAX_BAR, columns - text.length - 1));
    const filled = Math.round(width * Math.min(1, done / budget));
    const bar = style.cyan('█'.repeat(filled)) + style.dim('░'.repeat(width - filled));
    this.#line.draw(width > 0 ? `${bar} ${text}` : text.slice(0, columns));
  }

  /** At the pace of this run so far, which counts the trials of other machines too. */
  #time(): string {
    const [done, elapsed] = [endedTrials(this.#status), clock() - this.#startedAt];
    if (done <= this.#doneAtStart) return `${formatDuration(elapsed)} so far`;
    const perTrial = (this.#lastAt - this.#startedAt) / (done - this.#doneAtStart);
    const left =
      perTrial * (this.#status.budget - done) - Math.min(perTrial, clock() - this.#lastAt);
    return `${formatDuration(Math.max(0, Math.min(left, this.timeLimit - elapsed)))} left`;
  }
}
