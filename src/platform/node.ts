import { hostname } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { Platform } from '../study/platform.js';
import { openStorage } from '../study/storage/node.js';
import { withCtrlC } from './ctrl-c.js';
import { isWorker, meetCall } from './workers/calls.js';
import { WorkerProcess } from './workers/process.js';

export { isWorker };

export const node: Platform = {
  isWorker,
  maxLosses: 3,
  name: () => `${hostname()}:${process.pid}`,
  openStorage,
  nextTurn: () => setImmediate(),
  launch: (call, run) =>
    meetCall(call, (brief) => {
      const { processes: length, leavesCtrlC, stored } = call;
      const processes = length
        ? Array.from({ length }, () => new WorkerProcess(brief, length))
        : undefined;
      if (!leavesCtrlC || process.listenerCount('SIGINT') > 0) return run({ processes });
      return withCtrlC((ctrlC) => run({ processes, ctrlC }), stored);
    }),
};
