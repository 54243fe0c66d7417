// The worker's side of the protocol.
import { Writable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../input/errors.js';
import { hasFields, plainFields } from '../../search/extras.js';
import { checkScore } from '../../search/results.js';
import type { Trial } from '../../search/types.js';
import { SetupError } from '../../study/run/errors.js';
import { callObjective, type AnyObjective } from '../../study/run/executor.js';
import { pack, START_MARK, type Envelope, type FromWorker, type ToWorker } from './protocol.js';

/** Ends the worker and its children when the parent dies. A thread, since a trial may not yield. */
const WATCHDOG = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => {
    try {
      if (process.ppid === parent) return process.kill(parent, 0);
    } catch {}
    process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
  }, 200);`;

function send(message: FromWorker): void {
  // The callback takes the error of a closed channel, which the watchdog deals with.
  process.send!({ stosoo: message }, () => {});
}

export function watchParent(): void {
  new Worker(WATCHDOG, { eval: true, execArgv: [], workerData: process.ppid }).unref();
}

export function askForBrief(): Promise<ToWorker & { type: 'brief' }> {
  return new Promise((resolve) => {
    process.on('message', function take(envelope: Envelope<ToWorker> | null) {
      if (envelope?.stosoo?.type !== 'brief') return;
      process.off('message', take);
      resolve(envelope.stosoo);
    });
    send({ type: 'hello' });
  });
}

/** Runs the trials that the parent sends, until it says to exit. */
export function serve(objective: AnyObjective): void {
  let controller = new AbortController();
  const answers: ((stop: boolean) => void)[] = [];
  process.on('message', (envelope: Envelope<ToWorker> | null) => {
    const message = envelope?.stosoo;
    if (message?.type === 'answer') answers.shift()!(message.stop);
    if (message?.type === 'abort') controller.abort();
    if (message?.type === 'exit') void writeToOutputs('').then(() => process.exit(0));
    if (message?.type === 'run') {
      controller = new AbortController();
      void runTrial(message.trial, message.worker, controller.signal);
    }
  });
  // On Windows, Ctrl-C reaches every process of the console. The parent decides what it means.
  if (process.platform === 'win32') process.on('SIGINT', () => {});
  void writeToOutputs(START_MARK).then(() => send({ type: 'ready' }));

  async function runTrial(trial: Trial, worker: number, signal: AbortSignal): Promise<void> {
    let over = false;
    const outcome = await callObjective(objective, {
      trial,
      worker,
      signal,
      report(step, score, options) {
        if (over) return Promise.resolve(true);
        send({ type: 'report', step, score: checkPlain(score), options });
        return new Promise((resolve) => answers.push(resolve));
      },
      send: (value) => over || send({ type: 'message', value }),
    });
    over = true;
    try {
      if ('error' in outcome) throw outcome.error;
      const { result, watched } = outcome;
      const plain = hasFields(result) ? plainFields(result) : checkPlain(result);
      send({ type: 'returned', result: plain, watched });
    } catch (error) {
      send({ type: 'threw', thrown: pack(error) });
    }
  }
}

/** The parent checks scores, but a tensor or a promise would not reach it as what it is. */
function checkPlain<T>(score: T): T {
  try {
    if (Object(score) === score) checkScore('A score', score);
  } catch (error) {
    throw new SetupError(messageOf(error));
  }
  return score;
}

/** Writes past any patch of `write`, and resolves when all output so far has left. */
function writeToOutputs(text: string): Promise<unknown> {
  return Promise.all(
    [process.stdout, process.stderr].map(
      (stream) => new Promise((done) => Writable.prototype.write.call(stream, text, 'utf8', done)),
    ),
  );
}
