import { InputError } from '../input/errors.js';
import type { Platform } from '../study/platform.js';
import { viewStudy, type StudyView } from '../study/stored.js';
import { SharedStudy } from '../study/study.js';
import { analyse, type AnalysisCache } from './analysis/analyse.js';
import type { ReportData } from './data.js';
import { placeOf, subjectOf, type Subject } from './source.js';

export interface Analysis {
  /** Changes whenever the data does, even across deletions and restarts. */
  version: string;
  data: ReportData;
  subject: Subject;
}

/** Keeps up with a source, and analyses it again only once it has changed. */
export class Follower {
  private view: StudyView | undefined;
  private last: { revision: string; cache: AnalysisCache; analysis: Analysis } | undefined;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly platform: Platform,
    private readonly owner: string,
    private readonly source: unknown,
  ) {}

  latest(): Promise<Analysis> {
    return this.inTurn(async () => {
      // A view changes in place.
      const subject = { ...(await this.read()) };
      const revision = revisionOf(subject);
      const last = this.last?.analysis.subject.machine === subject.machine ? this.last : undefined;
      if (last?.revision === revision) return last.analysis;
      const cache = last?.cache ?? { checkpoints: new Map() };
      const version = Math.random().toString(36).slice(2);
      const analysis = { version, data: analyse(subject, cache), subject };
      this.last = { revision, cache, analysis };
      return analysis;
    });
  }

  close(): Promise<void> {
    return this.inTurn(() => this.drop());
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }

  private async read(): Promise<Subject> {
    const { platform, owner, source } = this;
    if (source instanceof SharedStudy) {
      // A study that has been closed still knows how it ended.
      await source.status().catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
      });
      return source.snapshot();
    }
    const place = placeOf(owner, source);
    if (!place) return subjectOf(platform, owner, source);
    // If it was deleted or replaced, or the connection broke, opening it again tells which.
    await this.view?.refresh().catch(() => this.drop());
    return (this.view ??= await viewStudy(platform, place.storage, place.name));
  }

  private async drop(): Promise<void> {
    await this.view?.close().catch(() => {});
    this.view = undefined;
  }
}

/** A study counts its changes. In a plain search, they show in its results, its curves or its status. */
function revisionOf({ version, machine }: Subject): string {
  if (version !== undefined) return String(version);
  const points = machine.history.trials.reduce((sum, { curve = [] }) => sum + curve.length, 0);
  return JSON.stringify([machine.history.version, points, machine.status()]);
}
