import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';

/** A longer line is read in pieces that overlap, so memory stays flat. In characters. */
const MAX_LINE = 1 << 20;
const OVERLAP = 1024;
/** How much of a stream's start and end is kept for error messages. */
const EXCERPT = 16_384;

/** Backspaces and cursor moves start a redraw, as a carriage return does. Colours do not. */
// eslint-disable-next-line no-control-regex
const REDRAW = /\x08+|\x1b\[[\d;?]*[A-Hf]/g;

/** Takes a stream's text as a terminal does: a line is drawn once or many times, and then ends. */
export interface Screen {
  draw(text: string): void;
  endLine(): void;
}

/** Follows one output stream of a program. */
export class OutputReader {
  readonly #decoder = new StringDecoder('utf8');
  #pending = '';
  #head = '';
  #tail = '';

  constructor(private readonly screen: Screen) {}

  write(chunk: Buffer): void {
    const text = this.#decoder.write(chunk);
    const end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
    if (end > 0) {
      this.#read(this.#pending + text.slice(0, end));
      this.#pending = '';
    }
    this.#pending += text.slice(end);
    if (this.#pending.length > MAX_LINE) {
      this.#read(this.#pending);
      // The underscore keeps the end of a name that was cut from passing for a name.
      this.#pending = `_${this.#pending.slice(-OVERLAP)}`;
    }
  }

  end(): void {
    this.#read(`${this.#pending}${this.#decoder.end()}\n`);
    this.#pending = '';
  }

  /** The stream's first and last lines. */
  excerpt(): string {
    return `${this.#head.replace(/.*$/, '')}\n${this.#tail}`;
  }

  /** The last lines that are not blank, as a terminal would show them. */
  lastLines(count: number): string[] {
    return this.#tail
      .split('\n')
      .map((line) => line.split('\r').findLast((drawn) => drawn.trim()) ?? '')
      .filter((line) => line)
      .slice(-count);
  }

  #read(raw: string): void {
    const text = stripVTControlCharacters(raw.replace(REDRAW, '\r'));
    if (this.#head.length < EXCERPT) this.#head += text.slice(0, EXCERPT);
    this.#tail = (this.#tail + text.slice(-EXCERPT)).slice(-EXCERPT);

    text.split('\n').forEach((line, index) => {
      if (index > 0) this.screen.endLine();
      for (const drawn of line.split('\r')) if (drawn) this.screen.draw(drawn);
    });
  }
}
