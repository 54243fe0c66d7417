export { loadModel, saveModel, tidyTrial, trainModel, tuneModel } from './node.js';
export type { Scorer, TrainedModel, TuneModelOptions, TuneModelResult } from './types.js';
