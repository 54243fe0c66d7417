import { closeSync, existsSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../src/input/errors.js';
import { SetupError } from '../../src/study/run/errors.js';

export const LOG_NAME = 'output.log';

const HEAD_BYTES = 50_000_000;
const TAIL_BYTES = 1_000_000;

/** Makes an empty folder for a trial: `7`, or `7.2` if an earlier run has used that name. */
export function makeTrialFolder(parent: string, id: number): string {
  for (let attempt = 1; ; attempt++) {
    const folder = join(parent, attempt === 1 ? `${id}` : `${id}.${attempt}`);
    try {
      mkdirSync(parent, { recursive: true });
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (existsSync(folder)) continue;
      throw new SetupError(
        `Cannot make a trial's folder (${messageOf(error)}). Name another place with --trials-dir.`,
      );
    }
  }
}

/** A trial's output on disk. Of a flood it keeps the start and the end, to spare the disk. */
export class TrialLog {
  readonly #file: number;
  readonly #tail: Buffer[] = [];
  #headBytes = 0;
  #tailBytes = 0;
  #droppedBytes = 0;

  constructor(readonly path: string) {
    this.#file = openSync(path, 'a');
  }

  write(chunk: Buffer): void {
    if (this.#headBytes < HEAD_BYTES) {
      this.#headBytes += chunk.length;
      return this.#append(chunk);
    }
    this.#tail.push(chunk);
    this.#tailBytes += chunk.length;
    while (this.#tailBytes - this.#tail[0].length >= TAIL_BYTES) {
      const { length } = this.#tail.shift()!;
      this.#tailBytes -= length;
      this.#droppedBytes += length;
    }
  }

  close(): void {
    if (this.#droppedBytes > 0) this.#append(`\n[stosoo left out ${this.#droppedBytes} bytes]\n`);
    this.#append(Buffer.concat(this.#tail));
    closeSync(this.#file);
  }

  #append(data: Buffer | string): void {
    try {
      writeFileSync(this.#file, data);
    } catch {
      // A full disk may cost the log, but not the training run.
    }
  }
}
