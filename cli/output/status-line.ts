const ERASE_LINE = '\r\x1b[K';

/** The terminal's last line, redrawn in place. Whatever else is printed scrolls by above it. */
export class StatusLine {
  #text = '';
  #shown = false;
  /** Someone has printed part of a line, which drawing would overwrite. */
  #midLine = false;
  readonly #write = process.stderr.write.bind(process.stderr);
  readonly #restores = [process.stdout, process.stderr]
    .filter((stream) => stream.isTTY)
    .map((stream) => this.#watch(stream));

  /** `text` must fit the terminal's width. */
  draw(text: string): void {
    this.#text = text;
    if (this.#midLine) return;
    this.#write(ERASE_LINE + text);
    this.#shown = true;
  }

  close(): void {
    this.#erase();
    for (const restore of this.#restores.splice(0)) restore();
  }

  #erase(): void {
    if (this.#shown) this.#write(ERASE_LINE);
    this.#shown = false;
  }

  #watch(stream: NodeJS.WriteStream): () => void {
    const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
      this.#erase();
      const accepted = write(chunk, ...rest);
      if (chunk.length > 0) this.#midLine = chunk.at(-1) !== '\n' && chunk.at(-1) !== 0x0a;
      this.draw(this.#text);
      return accepted;
    };
    return () => (stream.write = write);
  }
}
