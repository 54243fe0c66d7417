import { decimalFlag, missingFlag } from '../file-flags.js';
import { list, oneOf, text } from '../flag.js';

/** Flags that only `tune DATA.csv` takes. */
export const dataFlags = {
  target: text('The column to predict: its name or, with no header, its position from 1'),
  task: oneOf('Overrides what is inferred from the target', ['classification', 'regression']),
  ignore: list('A column to leave out; repeatable'),
  numeric: list('A column to use as numbers, whatever it looks like; repeatable'),
  categorical: list('A column to use as categories, whatever it looks like; repeatable'),
  ...missingFlag,
  'not-missing': list('Text such as NA that is a category here, not a gap; repeatable'),
  ...decimalFlag,
  'split-by-time': text('A column of dates or numbers: test on the latest rows'),
  'split-by-group': text('A column such as a patient ID: keep the rows of each together'),
  save: text("A folder to write the model and its preprocessing to, for 'stosoo predict'"),
};
