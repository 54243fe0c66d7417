// What 'stosoo/report' exports.
export { importance } from './importance.js';
export { writeReport } from './write.js';
