import { advise } from '../../src/report/advice/advise.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { warnings } from '../output/streams.js';
import { overviewOf } from './overview.js';

export type Findings = ReturnType<typeof findingsOf>;

/** What a study has found. All but `rivals` is what `tune --json` and `best --json` print. */
export function findingsOf(study: StudySnapshot) {
  const overview = overviewOf(study);
  const { advice, rivals, metrics } = advise(study.machine);
  return {
    ...overview,
    front: study.machine.front(),
    importance: metrics[0].importance,
    advice,
    warnings: [...new Set([...warnings, ...(overview.status.warnings ?? [])])],
    rivals,
  };
}

export function jsonOf(findings: Findings): object {
  return { ...findings, rivals: undefined };
}
