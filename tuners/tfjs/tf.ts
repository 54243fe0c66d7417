export { tf } from './node.js';
