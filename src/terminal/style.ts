export type Style = Record<'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan', Paint>;
type Paint = (text: string) => string;

function styleFor(stream: NodeJS.WriteStream): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb';
  const paint = (on: number, off: number): Paint =>
    wanted && !NO_COLOR ? (text) => `\x1b[${on}m${text}\x1b[${off}m` : (text) => text;
  return {
    bold: paint(1, 22),
    dim: paint(2, 22),
    red: paint(31, 39),
    green: paint(32, 39),
    yellow: paint(33, 39),
    cyan: paint(36, 39),
  };
}

/** Colours for text that goes to `print`. They do nothing in a pipe or under NO_COLOR. */
export const style = styleFor(process.stdout);

/** Colours for text that goes to `note`. */
export const stderrStyle = styleFor(process.stderr);
