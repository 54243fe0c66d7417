const MAX_WIDTH = 100;

/** On a terminal, breaks prose at spaces to fit beside a margin. In a pipe, it stays one line. */
export function wrap(text: string, margin: number): string[] {
  if (!process.stdout.isTTY) return [text];
  const width = Math.min(MAX_WIDTH, process.stdout.columns || 80) - margin;
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length === 0 || lines.at(-1)!.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}
