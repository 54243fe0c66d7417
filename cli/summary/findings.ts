import { importanceOf } from '../../src/report/importance.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { overviewOf } from './overview.js';

export type Findings = ReturnType<typeof findingsOf>;

/** What a study has found: the value that `tune --json` and `best --json` print. */
export function findingsOf(study: StudySnapshot) {
  const { machine } = study;
  return {
    ...overviewOf(study),
    front: machine.front(),
    importance: importanceOf(machine.history),
  };
}
