import { spawn, type ChildProcess } from 'node:child_process';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { PARENT_VARIABLE, START_MARK } from './protocol.js';
import type { Envelope, FromWorker, ToWorker } from './protocol.js';

/** How many characters of a child's error output are kept to explain its death. */
const TAIL = 8000;

/** In ms: how long a child may take to exit when asked, and its last output to arrive. */
const LINGER = 500;

const grouped = process.platform !== 'win32';
const living = new Set<Child>();
const killAll = () => living.forEach((child) => child.kill());

/** One worker process, from its start to its end. */
export class Child {
  /** Resolves, once the process is gone, to how it went: 'exited with code 1'. */
  readonly ended: Promise<string>;
  alive = true;
  errorOutput = '';
  onMessage: (message: FromWorker) => void = () => {};
  readonly #process: ChildProcess;

  constructor({ args, cwd }: { args: string[]; cwd: string }) {
    // A group of its own keeps a terminal's Ctrl-C from it, and lets us end its children with it.
    this.#process = spawn(process.execPath, args, {
      cwd,
      env: { ...process.env, [PARENT_VARIABLE]: String(process.pid) },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      serialization: 'advanced',
      detached: grouped,
    });
    if (living.size === 0) process.on('exit', killAll);
    living.add(this);

    const { stdout, stderr } = this.#process;
    relay(stdout, process.stdout);
    relay(stderr, process.stderr);
    stderr?.on('data', (chunk: Buffer) => {
      this.errorOutput = (this.errorOutput + chunk.toString()).slice(-TAIL);
    });
    this.#process.on('message', (envelope: Envelope<FromWorker> | null) => {
      if (envelope?.stosoo) this.onMessage(envelope.stosoo);
    });
    this.ended = this.#end();
  }

  send(message: ToWorker): void {
    // The callback takes the error of a closed channel, which `ended` reports.
    this.#process.send?.({ stosoo: message }, () => {});
  }

  /** Asks the process to exit, and kills it if it does not. */
  async stop(): Promise<void> {
    this.send({ type: 'exit' });
    const timer = setTimeout(() => this.kill(), LINGER);
    await this.ended;
    clearTimeout(timer);
  }

  kill(): void {
    const { pid } = this.#process;
    try {
      if (pid && this.alive) process.kill(grouped ? -pid : pid, 'SIGKILL');
    } catch {
      // Nothing of it is left.
    }
  }

  async #end(): Promise<string> {
    const closed = new Promise((resolve) => this.#process.once('close', resolve));
    const how = await new Promise<string>((resolve) => {
      this.#process.on('error', (error) => resolve(`could not be started (${error.message})`));
      this.#process.once('exit', (code, signal) =>
        resolve(signal ? `was ended by ${signal}` : `exited with code ${code}`),
      );
    });
    this.kill();
    this.alive = false;
    living.delete(this);
    if (living.size === 0) process.off('exit', killAll);
    // A process that left the group may still hold the pipes.
    await Promise.race([closed, sleep(LINGER, undefined, { ref: false })]);
    for (const stream of [this.#process.stdout, this.#process.stderr]) stream?.destroy();
    return how;
  }
}

/** Passes on a child's output from the start mark on. */
function relay(from: Readable | null, to: NodeJS.WriteStream): void {
  let before: Buffer | undefined = Buffer.alloc(0);
  from?.on('data', (chunk: Buffer) => {
    if (before) {
      const seen = Buffer.concat([before, chunk]);
      const mark = seen.indexOf(START_MARK);
      before = mark < 0 ? seen.subarray(-START_MARK.length) : undefined;
      chunk = seen.subarray(mark < 0 ? seen.length : mark + START_MARK.length);
    }
    if (chunk.length > 0) to.write(chunk);
  });
}
