import type { Progress } from '../../../src/study/types.js';
import { ProgressDisplay } from '../../../src/terminal/progress.js';
import type { Host } from '../host.js';

/** The command line's display, by default only on a terminal that the script leaves to us. */
export const showProgress: Host['showProgress'] = async (options, run) => {
  const { onTrial, progress = process.stderr.isTTY && !onTrial } = options;
  if (!progress || (onTrial && typeof onTrial !== 'function')) return run(options, {});
  let display: ProgressDisplay | undefined;
  const follow = (now: Progress) => {
    display?.update(now);
    return onTrial?.(now);
  };
  try {
    return await run(
      { ...options, onTrial: follow },
      {
        onOpen: (study) => void (display = new ProgressDisplay(study, options)),
        onStart: (trial) => display?.start(trial),
        onEnd: () => display?.close(),
      },
    );
  } finally {
    display?.close();
  }
};
