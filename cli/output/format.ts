export { count, formatDuration, formatNumber } from '../../src/report/format.js';
export { formatParams, formatValue, plain } from '../../src/terminal/format.js';
