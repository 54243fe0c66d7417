import { decimalFlag, missingFlag } from '../file-flags.js';
import { list, oneOf, text } from '../flag.js';

/** Flags that only `tune DATA.csv` takes. */
export const dataFlags = {
  target: text('The column to predict'),
  task: oneOf('Overrides what is inferred from the target', ['classification', 'regression']),
  ignore: list('A column to leave out; repeatable'),
  numeric: list('A column to use as numbers, whatever it looks like; repeatable'),
  categorical: list('A column to use as categories, whatever it looks like; repeatable'),
  ...missingFlag,
  ...decimalFlag,
  save: text("A folder to write the model and its preprocessing to, for 'stosoo predict'"),
};
