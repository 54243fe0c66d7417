import { setTimeout as sleep } from 'node:timers/promises';
import { Casualty } from '../../study/run/errors.js';
import type { Executor, Job, Outcome } from '../../study/run/executor.js';
import { after } from '../../study/run/timer.js';
import type { Brief } from './calls.js';
import { Child } from './child.js';
import { commandLine } from './command-line.js';
import { START_MARK, unpack } from './protocol.js';

/** Runs trials in a child process, which is started when needed and replaced when it dies. */
export class WorkerProcess implements Executor {
  readonly #command: ReturnType<typeof commandLine>;
  readonly #brief;
  /** In seconds. The script took `uptime` to get here, and all its workers now share the cores. */
  readonly #startLimit: number;
  #child?: Child;
  /** Resolves when the child has reached its call, or to how it ended before that. */
  #started?: Promise<string | undefined>;
  #finish?: (outcome: Outcome) => void;

  constructor({ key, earlier }: Brief, workers: number) {
    this.#brief = { type: 'brief', target: key, earlier: earlier() } as const;
    this.#command = commandLine();
    this.#startLimit = Math.ceil(120 + 2 * workers * process.uptime());
  }

  start(): void {
    const child = (this.#child = new Child(this.#command));
    this.#started = new Promise((settle) => {
      child.onMessage = ({ type }) =>
        type === 'hello' ? child.send(this.#brief) : settle(undefined);
      void child.ended.then(async (how) => {
        settle(how);
        // A scheduler signals all of a job's processes. If ours is next, this is no failure.
        if (this.#finish && /SIG(TERM|INT|HUP)/.test(how)) await sleep(300);
        if (child === this.#child) this.#finish?.({ error: explainDeath(how, child.errorOutput) });
      });
    });
  }

  async ready(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return;
    if (!this.#child?.alive) this.start();
    const child = this.#child!;
    let settle!: (failure?: string) => void;
    const cutShort = new Promise<string | undefined>((resolve) => (settle = resolve));
    const abort = () => settle();
    const cancel = after(this.#startLimit, () => settle(`spent ${this.#startLimit} s`));
    signal.addEventListener('abort', abort);
    const failure = await Promise.race([this.#started, cutShort]);
    cancel();
    signal.removeEventListener('abort', abort);
    if (failure === undefined) return;
    throw new Error(
      `A worker ${failure} without reaching this tune call. Each worker runs your script again, ` +
        'and must come to the same call with the same space. Guard what may happen only once ' +
        `with isWorker.\n${child.errorOutput}`.trimEnd(),
    );
  }

  async run(job: Job): Promise<Outcome> {
    const child = this.#child!;
    const outcome = await new Promise<Outcome>((finish) => {
      this.#finish = finish;
      child.errorOutput = '';
      let answered = Promise.resolve();
      child.onMessage = (message) => {
        if (message.type === 'returned') finish(message);
        if (message.type === 'threw') finish({ error: unpack(message.thrown) });
        if (message.type === 'message') job.send(message.value);
        if (message.type !== 'report') return;
        const stop = job.report(message.step, message.score, message.options);
        answered = answered.then(async () => child.send({ type: 'answer', stop: await stop }));
      };
      job.signal.addEventListener('abort', () => child.send({ type: 'abort' }));
      child.send({ type: 'run', trial: job.trial, worker: job.worker });
    });
    this.#finish = undefined;
    return outcome;
  }

  async close(): Promise<void> {
    const child = this.#child;
    this.#child = undefined;
    if (this.#finish) child?.kill();
    this.#finish = undefined;
    await child?.stop();
  }
}

function explainDeath(how: string, output: string): Casualty {
  if (/heap out of memory|std::bad_alloc/.test(output)) {
    return new Casualty('the worker ran out of memory');
  }
  if (how.endsWith('SIGKILL')) return new Casualty(`the worker ${how}, perhaps for lack of memory`);
  const lines = output.replace(START_MARK, '').split('\n');
  const error = lines.findLast((line) => /^\w*Error\b/.test(line));
  return new Casualty(`the worker ${how}${error ? `: ${error}` : ''}`);
}
