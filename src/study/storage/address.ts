export { openStorage } from './node.js';
export { hidePasswords, storageLabel } from './passwords.js';
