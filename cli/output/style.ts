export { stderrStyle, style } from '../../src/terminal/style.js';
