import { randomUUID } from 'node:crypto';
import { node } from '../../platform/node.js';
import { viewStudy, type StudyView } from '../../study/stored.js';
import { analyse } from '../analysis/analyse.js';
import type { CheckpointCache } from '../analysis/checkpoints.js';
import type { ReportData } from '../data.js';

/** Each holds a connection and a whole study in memory. */
const MOST_OPEN = 8;

export interface Analysis {
  /** Changes whenever the data does, even across deletions and restarts. */
  version: string;
  data: ReportData;
}

interface Followed {
  view: StudyView;
  checkpoints: CheckpointCache;
  analysis?: Analysis;
}

/** The studies that someone is looking at. Each is analysed again only once it has changed. */
export class FollowedStudies {
  private readonly open = new Map<string, Followed>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly storage: string) {}

  latest(name: string): Promise<Analysis> {
    const analysis = this.turn.then(async () => {
      const study = await this.follow(name);
      study.analysis ??= { version: randomUUID(), data: analyse(study.view, study.checkpoints) };
      return study.analysis;
    });
    this.turn = analysis.catch(() => {});
    return analysis;
  }

  async close(): Promise<void> {
    await this.turn;
    for (const name of this.open.keys()) await this.drop(name);
  }

  private async follow(name: string): Promise<Followed> {
    const known = this.open.get(name);
    if (known) {
      const { machine } = known.view;
      try {
        if (await known.view.refresh()) known.analysis = undefined;
        if (known.view.machine !== machine) known.checkpoints.clear();
        return known;
      } catch {
        // It was deleted or replaced, or the connection broke. Opening it again tells which.
        await this.drop(name);
      }
    }
    const study = { view: await viewStudy(node, this.storage, name), checkpoints: new Map() };
    this.open.set(name, study);
    if (this.open.size > MOST_OPEN) await this.drop([...this.open.keys()][0]);
    return study;
  }

  private async drop(name: string): Promise<void> {
    const { view } = this.open.get(name)!;
    this.open.delete(name);
    await view.close().catch(() => {});
  }
}
