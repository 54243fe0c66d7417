import { EXIT } from '../exit.js';
import { note } from '../output/streams.js';
import { listenFromThread } from './sigint-thread.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npm and other wrappers pass on a Ctrl-C that we have had from the terminal already. */
const ECHO_MS = 50;

const STOPPING = 'Stopping. Press Ctrl-C again to stop at once.';
const STOPPED = 'Stopped. Every finished trial is saved; run the same command to resume.';

/**
 * Runs `work` with a signal that the first Ctrl-C aborts. A second one exits at once, and with
 * `mayBlock` it does so even while `work` never yields.
 */
export async function withInterrupts<T>(
  work: (signal: AbortSignal) => Promise<T>,
  { mayBlock = false } = {},
): Promise<T> {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = () => {
    if (!controller.signal.aborted) {
      firstAt = performance.now();
      note(STOPPING);
      controller.abort();
    } else if (performance.now() - firstAt > ECHO_MS) {
      note(STOPPED);
      process.exit(EXIT.interrupted);
    }
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  const release = mayBlock
    ? await listenFromThread({ messages: [STOPPING, STOPPED], echoMs: ECHO_MS }, (count) =>
        count === 1 ? controller.abort() : process.exit(EXIT.interrupted),
      )
    : undefined;
  try {
    return await work(controller.signal);
  } finally {
    await release?.();
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
