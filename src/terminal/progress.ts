import { formatDuration, formatNumber, shorten, spentText } from '../report/format.js';
import { requiredMetrics } from '../search/metrics.js';
import type { Best, SearchStatus } from '../search/types.js';
import type { SharedStudy } from '../study/study.js';
import type { Progress, RunSetup, StudyTrial } from '../study/types.js';
import { formatParams, plain } from './format.js';
import { Pace } from './pace.js';
import { measuresOf, shareSpent } from './spending.js';
import { StatusArea } from './status-area.js';
import { stderrStyle as style } from './style.js';

const REDRAW_MS = 500;
/** The columns of a score such as 0.0001234. */
const NUMBER = 9;
const [MIN_BAR, MAX_BAR] = [10, 30];
/** The columns kept for the text beside the bar, without and with the running trial in it. */
const [TEXT, SHARED_TEXT] = [60, 110];
/** Working out the best so far may take this share of the run's time, and this much to begin with. */
const BEST_SHARE = 0.1;
const BEST_ALLOWANCE_S = 0.5;

const clock = () => performance.now() / 1000;

export interface DisplayOptions extends Pick<RunSetup, 'timeLimit' | 'workers'> {
  /** The file that a running trial's output goes to. */
  logOf?: (id: number) => string | undefined;
}

type Running = StudyTrial & { elapsed: number };

/**
 * Follows a run on standard error: a line for each trial that ends and, on a terminal, the running
 * trials and a bar under them.
 */
export class ProgressDisplay {
  readonly #area = process.stderr.isTTY && process.env.TERM !== 'dumb' ? new StatusArea() : null;
  readonly #timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
  readonly #startedAt = clock();
  /** When each trial that runs here began. */
  readonly #starts = new Map<number, number>();
  readonly #metrics: string[];
  readonly #pace: Pace;
  #best: number | undefined;
  #spentOnBest = -BEST_ALLOWANCE_S;

  constructor(
    private readonly study: Pick<SharedStudy, 'snapshot'>,
    private readonly options: DisplayOptions = {},
  ) {
    const { definition, machine } = study.snapshot();
    this.#metrics = requiredMetrics(definition);
    this.#pace = new Pace(measuresOf(this.#status()));
    if (definition.objectives.length === 1) this.#noteBest(machine.best());
    this.#draw();
  }

  start({ id }: { id: number }): void {
    this.#starts.set(id, clock());
    this.#draw();
  }

  update(progress: Progress): void {
    this.#starts.delete(progress.trial.id);
    const now = clock();
    if (this.#spentOnBest < BEST_SHARE * (now - this.#startedAt)) {
      this.#noteBest(progress.best());
      this.#spentOnBest += clock() - now;
    }
    this.#draw();
    process.stderr.write(`${this.#describeEnded(progress.trial)}\n`);
  }

  close(): void {
    clearInterval(this.#timer);
    this.#area?.close();
  }

  #noteBest(best: Best | undefined): void {
    this.#best = best?.feasible ? best.estimate : undefined;
  }

  /** With the time that the running trials have taken since they last reported. */
  #status(running: Running[] = []): SearchStatus {
    const status = this.study.snapshot().machine.status();
    if (!status.seconds) return status;
    let { spent } = status.seconds;
    for (const { elapsed, seconds = 0 } of running) spent += Math.max(0, elapsed - seconds);
    return { ...status, seconds: { ...status.seconds, spent } };
  }

  #describeEnded(trial: StudyTrial): string {
    const measures = measuresOf(this.#status());
    const [{ spent, budget }] = measures;
    const done =
      measures.length === 1
        ? `${String(spent).padStart(String(budget).length)}/${budget}`
        : `${Math.floor(100 * shareSpent(measures))}%`.padStart(4);
    const line = [
      style.dim(`${this.#area ? '' : `[${done}] `}${this.#label(trial)}`),
      this.#outcome(trial),
      ...(this.#area || this.#best === undefined
        ? []
        : [`best ${formatNumber(this.#best).padEnd(NUMBER)}`]),
      style.dim(formatParams(trial.params) + (trial.replicate ? ' (repeat)' : '')),
    ].join('  ');
    // A program's reason goes on, after the cause and the log, with the end of its output.
    const reason = trial.reason?.split('\n', 2) ?? [];
    return [line, ...reason.map((text) => `    ${plain(text)}`)].join('\n');
  }

  #label({ id }: StudyTrial): string {
    const { budget } = this.#status();
    return `#${id}`.padEnd(1 + (budget === Infinity ? 2 : String(budget).length));
  }

  #outcome({ state, score, metrics }: StudyTrial): string {
    const width = this.#metrics[0].length + 1 + NUMBER;
    if (state === 'stopped') return style.yellow('stopped early'.padEnd(width));
    if (score === undefined) return style.red(state.padEnd(width));
    return this.#metrics
      .map((name) => `${plain(name)} ${formatNumber(metrics?.[name] ?? score).padEnd(NUMBER)}`)
      .join(' ');
  }

  #draw(): void {
    if (!this.#area) return;
    const { workers, logOf } = this.options;
    const study = this.study.snapshot();
    const running = [...this.#starts].map(([id, at]) => ({
      ...study.trial(id),
      elapsed: clock() - at,
    }));
    const columns = (process.stderr.columns || 80) - 1;
    // A trial in this process may start programs that print past us, so it shares the bar's line.
    if (workers === undefined && !logOf) {
      const trials = running.map((it) =>
        [`#${it.id}`, ...stepOf(it), formatParams(it.params)].join(' '),
      );
      return this.#area.draw([this.#bar(running, columns, SHARED_TEXT, trials)]);
    }
    const room = Math.floor((process.stderr.rows || 24) / 2 / (logOf ? 2 : 1));
    const lines = running.slice(0, room).flatMap((trial) => this.#describeRunning(trial, columns));
    if (running.length > room) lines.push(style.dim(`and ${running.length - room} more`));
    this.#area.draw([...lines, this.#bar(running, columns, TEXT)]);
  }

  #describeRunning(trial: Running, columns: number): string[] {
    const latest = trial.curve?.at(-1);
    const score = latest ? [`${plain(this.#metrics[0])} ${formatNumber(latest.score)}`] : [];
    const state = [`running ${formatDuration(trial.elapsed)}`, ...stepOf(trial), ...score];
    const line = `${this.#label(trial)}  ${state.join(', ')}  ${formatParams(trial.params)}`;
    const log = plain(this.options.logOf?.(trial.id) ?? '');
    const room = Math.max(2, columns - 4);
    return [
      style.cyan(shorten(line, columns)),
      ...(log ? [style.dim(`    ${log.length > room ? `…${log.slice(1 - room)}` : log}`)] : []),
    ];
  }

  #bar(running: Running[], columns: number, textWidth: number, more: string[] = []): string {
    const status = this.#status(running);
    const measures = measuresOf(status);
    const elapsed = clock() - this.#startedAt;
    const left = Math.min(
      this.#pace.secondsLeft(measures, elapsed, running.length),
      Math.max(0, (this.options.timeLimit ?? Infinity) - elapsed),
    );
    const text = [
      ...spentText(status).slice(columns < textWidth ? -1 : 0),
      ...(status.failed > 0 ? [`${status.failed} failed`] : []),
      ...(this.#best === undefined ? [] : [`best ${formatNumber(this.#best)}`]),
      left === Infinity ? `${formatDuration(elapsed)} so far` : `${formatDuration(left)} left`,
      ...more,
    ].join(' · ');
    // The width follows the terminal's alone, so that the bar holds still while the text changes.
    const width = Math.min(MAX_BAR, Math.max(MIN_BAR, columns - textWidth));
    const filled = Math.round(width * shareSpent(measures));
    const bar = style.cyan('█'.repeat(filled)) + style.dim('░'.repeat(width - filled));
    return `${bar} ${shorten(text, Math.max(1, columns - width - 1))}`;
  }
}

function stepOf({ curve, lastStep }: StudyTrial): string[] {
  return curve ? [`step ${curve.at(-1)!.step}${lastStep ? `/${lastStep}` : ''}`] : [];
}
