// Node hands signals to the main thread's event loop, which a busy objective keeps from turning.
// The one exception is `breakOnSigint`, which interrupts a script in any thread. So a thread
// sleeps inside such a script, and is woken by Ctrl-C.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** How long the main thread gets to exit by itself after the second Ctrl-C. */
const PATIENCE_MS = 200;

const LISTENER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { released, messages, echoMs } = workerData;
  const sleep = (ms) => Atomics.wait(released, 0, 0, ms);

  function interrupted(wait) {
    try {
      require('node:vm').runInNewContext('wait()', { wait }, { breakOnSigint: true });
      return false;
    } catch {
      return true;
    }
  }

  function announce(count) {
    parentPort.postMessage(count);
    try {
      require('node:fs').writeSync(2, (workerData.isTTY ? '\\r\\x1b[K' : '') + messages[count - 1] + '\\n');
    } catch {}
  }

  // Outside every such script, SIGINT ends the process. Hence one inside the other.
  const twice = interrupted(() => {
    if (!interrupted(() => (parentPort.postMessage(0), sleep()))) return;
    interrupted(() => sleep(echoMs));
    announce(1);
    sleep();
  });
  if (twice) {
    announce(2);
    sleep(${PATIENCE_MS});
    process.kill(process.pid, 'SIGINT');
  }`;

/**
 * Takes Ctrl-C over: prints a message at the first and at the second, which ends the process.
 * Resolves to the function that stops listening.
 */
export async function listenFromThread(
  terms: { messages: [first: string, second: string]; echoMs: number },
  onInterrupt: (count: number) => void,
): Promise<() => Promise<void>> {
  const released = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { ...terms, released, isTTY: process.stderr.isTTY };
  const thread = new Worker(LISTENER, { eval: true, execArgv: [], workerData });
  const ended = once(thread, 'exit');
  thread.on('message', (count: number) => count > 0 && onInterrupt(count));
  await once(thread, 'message');
  thread.unref();
  return async () => {
    thread.ref();
    Atomics.store(released, 0, 1);
    Atomics.notify(released, 0);
    await ended;
  };
}
