// What 'stosoo/tfjs' exports in a page or a Web Worker.
import * as tf from '@tensorflow/tfjs';
import { InputError } from '../../src/input/errors.js';
import { page as platform } from '../../src/platform/page.js';
import { setHost } from './host.js';
import { startBackend } from './page/backend.js';
import { prepareSave } from './page/model-store.js';
import { turns as context } from './page/turns.js';

setHost(tf, {
  platform,
  context,
  startBackend,
  prepareSave,
  async showProgress(options, run) {
    if (options.progress !== true) return run(options, {});
    throw new InputError('progress: a page has no terminal. Follow the run with onTrial.');
  },
});

export { loadModel, saveModel } from './page/model-store.js';
export { tidyTrial } from './tidy-trial.js';
export { trainModel } from './train-model.js';
export { tuneModel } from './tune-model.js';
