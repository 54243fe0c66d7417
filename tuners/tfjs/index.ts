export { loadModel, saveModel } from './model-files.js';
export { tidyTrial } from './tidy-trial.js';
export { trainModel } from './train-model.js';
export { tuneModel } from './tune-model.js';
export type { Scorer, TrainedModel, TuneModelOptions, TuneModelResult } from './types.js';
