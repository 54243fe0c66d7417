import { EXIT } from '../exit.js';
import { note } from '../output/streams.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm and other wrappers pass on a Ctrl-C that we have had from the terminal already. */
const ECHO_MS = 50;

/** Runs `work` with a signal that the first Ctrl-C aborts. A second one exits at once. */
export async function withInterrupts<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = () => {
    if (!controller.signal.aborted) {
      firstAt = performance.now();
      note('Stopping. Press Ctrl-C again to stop at once.');
      controller.abort();
    } else if (performance.now() - firstAt > ECHO_MS) {
      note('Stopped. Every finished trial is saved; run the same command to resume.');
      process.exit(EXIT.interrupted);
    }
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
