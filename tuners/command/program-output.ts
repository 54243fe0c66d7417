import { namesIn } from './reading/mentions.js';
import { OutputReader } from './reading/output-reader.js';
import { type Reading, readingOf } from './reading/reading.js';
import type { Transcript } from './reading/transcript.js';
import { TrialLog } from './trial-log.js';

const LINES_SHOWN = 12;
const LINE_WIDTH = 200;

/** All that a program prints, on either stream: logged to a file, and read for metrics. */
export class ProgramOutput {
  readonly #log: TrialLog;
  readonly #readers: Record<'stdout' | 'stderr', OutputReader>;

  constructor(
    log: string,
    private readonly transcript: Transcript,
  ) {
    const reader = () => new OutputReader(transcript.screen());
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
    return readingOf(this.transcript, () => namesIn(`${stdout.excerpt()}\n${stderr.excerpt()}`));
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
