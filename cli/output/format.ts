export { count, formatDuration, formatNumber } from '../../src/report/format.js';
export { formatValue, plain } from '../../src/terminal/format.js';
