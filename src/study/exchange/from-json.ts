import { parseJsonValues } from '../../files/json.js';
import { isRecord } from '../../input/checks.js';
import { InputError, show } from '../../input/errors.js';
import { type Described, sheetOf, type Source } from './sheet.js';

/** Reads a list of trials, an object that holds one as `trials`, or one trial on each line. */
export function parseJsonSource(file: string, text: string): Source {
  const values = parseJsonValues(file, text);
  const entries = values
    .flatMap((value): unknown => (holdsTrials(value) ? value.trials : value))
    .map((entry, index) => {
      if (isRecord(entry)) return entry;
      throw new InputError(
        `${file}, entry ${index + 1}: expected an object such as ` +
          `{ "params": { "lr": 0.01 }, "score": 0.3 }, got ${show(entry)}.`,
      );
    });
  const sheet = sheetOf(file, entries, (index) => `entry ${index + 1}`);
  return { file, sheet: () => sheet, study: studyOf(values[0]) };
}

function holdsTrials(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Array.isArray(value.trials);
}

/** The study's options, where they stand beside its trials. */
function studyOf(value: unknown): Described | undefined {
  if (!holdsTrials(value)) return undefined;
  const {
    name,
    space,
    direction,
    objectives = direction && { score: direction },
    limits,
    noise,
  } = value;
  if (!space || !isRecord(objectives)) return undefined;
  return { name, space, objectives, limits, noise } as Described;
}
