export { loadModel, saveModel } from './model-files.js';
export { tidyTrial } from './tidy-trial.js';
