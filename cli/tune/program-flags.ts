import { oneOf, text, toggle } from '../flag.js';

/** Flags that only `tune -- PROGRAM` takes. */
export const programFlags = {
  'result-file': text('Read the metrics from this file, as in result.json'),
  pattern: text('Read the metric with this regular expression; its group holds the number'),
  'score-step': oneOf('The step whose score counts (default: last)', ['last', 'best']),
  'param-flags': toggle('Pass a parameter that has no placeholder as --name=value (default: on)'),
  hydra: toggle('Pass such a parameter as name=value, as Hydra takes it'),
  'param-file': text("The program's own YAML or JSON file; each trial gets a copy with its values"),
  gpus: text('Give each worker one of these devices, as in 4,5'),
  'trials-dir': text(
    "Where each trial's own folder goes (default: stosoo-trials, beside stosoo.db)",
  ),
};
