import { text, toggle } from '../flag.js';

/** Flags that only `tune -- PROGRAM` takes. */
export const programFlags = {
  'result-file': text('Read the metrics from this file, as in result.json'),
  pattern: text('Read the metric with this regular expression; its group holds the number'),
  'param-flags': toggle('Pass a parameter that has no placeholder as --name=value (default: on)'),
  'trials-dir': text(
    "Where each trial's own folder goes (default: stosoo-trials, beside stosoo.db)",
  ),
};
