export { chooseBackend } from './node.js';
