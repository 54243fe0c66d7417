// The tuner in Node, with the parts that other tuners and the command line use.
export { chooseBackend } from './backend.js';
export { loadModel, saveModel } from './model-files.js';
export { tf } from './tf.js';
export { tidyTrial } from './tidy-trial.js';
export { trainModel } from './train-model.js';
export { runModelTuning, tuneModel } from './tune-model.js';
