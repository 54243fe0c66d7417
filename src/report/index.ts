// What 'stosoo/report' exports.
export { writeReport } from './write.js';
