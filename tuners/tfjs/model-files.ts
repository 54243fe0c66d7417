export { loadModel, saveModel } from './node.js';
