export { isWorker } from '../../platform/node.js';
