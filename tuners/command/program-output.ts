import { type Finder, namesIn } from './metrics.js';
import { OutputReader } from './output-reader.js';
import type { Reading } from './result-file.js';
import { TrialLog } from './trial-log.js';

const LINES_SHOWN = 12;
const LINE_WIDTH = 200;

/** All that a program prints, on either stream: logged to a file, and read for metrics. */
export class ProgramOutput {
  readonly #log: TrialLog;
  readonly #values = new Map<string, number>();
  readonly #readers: Record<'stdout' | 'stderr', OutputReader>;

  constructor(log: string, finders: ReadonlyMap<string, Finder>, onStep?: (value: number) => void) {
    const reader = () => new OutputReader(finders, this.#values, onStep);
    this.#readers = { stdout: reader(), stderr: reader() };
    this.#log = new TrialLog(log);
  }

  write(stream: 'stdout' | 'stderr', chunk: Buffer): void {
    this.#log.write(chunk);
    this.#readers[stream].write(chunk);
  }

  /** Reads the last lines too, which may have no line end. */
  end(): void {
    for (const reader of Object.values(this.#readers)) reader.end();
  }

  close(): void {
    this.#log.close();
  }

  reading(): Reading {
    const { stdout, stderr } = this.#readers;
    return {
      values: this.#values,
      names: () => namesIn(`${stdout.excerpt()}\n${stderr.excerpt()}`),
    };
  }

  /** The end of the error output or, if there was none, of the rest. */
  lastLines(): string[] {
    const errors = this.#readers.stderr.lastLines(LINES_SHOWN);
    const lines = errors.length > 0 ? errors : this.#readers.stdout.lastLines(LINES_SHOWN);
    return lines.map((line) => `  | ${line.slice(0, LINE_WIDTH)}`);
  }

  /** The line of the error output that most likely says what went wrong. */
  lastError(): string | undefined {
    const lines = this.#readers.stderr.lastLines(2 * LINES_SHOWN);
    const line = lines.findLast((text) => /^\S*(error|exception)\b/i.test(text)) ?? lines.at(-1);
    return line?.trim().slice(0, LINE_WIDTH);
  }
}
