// The tuner in Node, with the parts that other tuners and the command line use.
import { AsyncLocalStorage } from 'node:async_hooks';
import { node as platform } from '../../src/platform/node.js';
import { type Context, setHost } from './host.js';
import { hintAtNativeSpeed, startBackend } from './node/backend.js';
import { prepareSave } from './node/model-files.js';
import { showProgress } from './node/progress.js';
import { tf } from './node/tf.js';

const storage = new AsyncLocalStorage();
const context: Context = {
  current: () => storage.getStore(),
  run: (store, work) => storage.run(store, work),
  outside: (wait) => storage.run(undefined, wait),
};
setHost(tf, { platform, context, startBackend, hintAtNativeSpeed, prepareSave, showProgress });

export { tf };
export { chooseBackend } from './backend.js';
export { loadModel, saveModel } from './node/model-files.js';
export { tidyTrial } from './tidy-trial.js';
export { trainModel } from './train-model.js';
export { runModelTuning, tuneModel } from './tune-model.js';
