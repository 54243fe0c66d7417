const ERASE_LINE = '\r\x1b[K';
const UP = '\x1b[A';
/** A line that wrapped, as wide characters may make it, would not be erased whole. */
const [NO_WRAP, WRAP] = ['\x1b[?7l', '\x1b[?7h'];

/** The terminal's last lines, redrawn in place. Whatever else is printed scrolls by above them. */
export class StatusArea {
  #lines: string[] = [];
  #shown = 0;
  /** Someone has printed part of a line, which drawing would overwrite. */
  #midLine = false;
  readonly #write = process.stderr.write.bind(process.stderr);
  readonly #restores = [process.stdout, process.stderr]
    .filter((stream) => stream.isTTY)
    .map((stream) => this.#watch(stream));

  /** The lines must fit the terminal. More than one is safe only if no other process prints to it. */
  draw(lines: string[]): void {
    this.#lines = lines;
    if (this.#midLine) return;
    this.#write(this.#erasure() + NO_WRAP + lines.join('\n') + WRAP);
    this.#shown = lines.length;
  }

  close(): void {
    this.#erase();
    for (const restore of this.#restores.splice(0)) restore();
  }

  #erasure(): string {
    return ERASE_LINE + (UP + ERASE_LINE).repeat(Math.max(0, this.#shown - 1));
  }

  #erase(): void {
    if (this.#shown > 0) this.#write(this.#erasure());
    this.#shown = 0;
  }

  #watch(stream: NodeJS.WriteStream): () => void {
    const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      this.#erase();
      const accepted = write(chunk, ...rest);
      if (chunk.length > 0) this.#midLine = chunk.at(-1) !== '\n' && chunk.at(-1) !== 0x0a;
      this.draw(this.#lines);
      return accepted;
    };
    return () => (stream.write = write);
  }
}
