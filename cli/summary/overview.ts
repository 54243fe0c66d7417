import type { Definition } from '../../src/search/definition.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { plain } from '../../src/terminal/format.js';

/** A study in brief, as `--json` prints it. */
export function overviewOf({ name, label, definition, machine }: StudySnapshot) {
  const { objectives } = definition;
  return {
    name,
    storage: label,
    objectives: Object.fromEntries(objectives.map(({ name, direction }) => [name, direction])),
    status: machine.status(),
    best: (objectives.length === 1 && machine.best()) || null,
  };
}

/** `maximize accuracy, minimize bytes`. */
export function describeGoal({ objectives }: Definition): string {
  return objectives.map(({ name, direction }) => `${direction} ${plain(name)}`).join(', ');
}
