import type { TuneResult } from '../study/types.js';

const EXIT_INTERRUPTED = 130;

/** In ms. A launcher such as npm passes on a Ctrl-C that the terminal has already sent. */
const ECHO = 100;

/**
 * For a script that leaves Ctrl-C alone. It still ends the process, but first the trials are given
 * back and the best so far is printed. A second Ctrl-C ends it at once.
 */
export async function withCtrlC(
  run: (signal: AbortSignal) => Promise<TuneResult>,
  stored: boolean,
): Promise<TuneResult> {
  const controller = new AbortController();
  let pressedAt = Infinity;
  const press = () => {
    if (performance.now() > pressedAt + ECHO) process.exit(EXIT_INTERRUPTED);
    pressedAt = Math.min(pressedAt, performance.now());
    controller.abort();
  };
  process.on('SIGINT', press);
  const result = await run(controller.signal).finally(() => process.off('SIGINT', press));
  if (!controller.signal.aborted) return result;

  const settings = result.front.map(
    ({ params, estimate }) =>
      `  ${JSON.stringify(params)}, about ${Number(estimate.toPrecision(4))}`,
  );
  const lines = [
    settings.length > 0 ? 'Interrupted. The best so far:' : 'Interrupted before any score.',
    ...settings,
    stored ? 'Run the script again to resume.' : "To be able to resume, set storage: 'stosoo.db'.",
  ];
  await new Promise((written) => process.stderr.write(`${lines.join('\n')}\n`, written));
  process.exit(EXIT_INTERRUPTED);
}
