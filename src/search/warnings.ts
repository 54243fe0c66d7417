import { show } from '../input/errors.js';

const MAX_WARNINGS = 10;

export const printWarning = (message: string) => console.warn(`stosoo: ${message}`);

/** What went wrong without being an error. Each kind is told once. */
export class Warnings {
  private readonly byKind = new Map<string, string>();

  constructor(private readonly tell?: (message: string) => void) {}

  get all(): string[] {
    return [...this.byKind.values()];
  }

  add(kind: string, message: string): void {
    if (this.byKind.has(kind) || this.byKind.size === MAX_WARNINGS) return;
    this.byKind.set(kind, message);
    this.tell?.(message);
  }

  ignoredReport(id: number, step: number, latest: number): void {
    this.add(
      'steps',
      `Trial ${id} reported step ${step} after step ${latest}, and such reports are ignored, by a budget in steps too. Steps must rise through a trial: with folds, count on from one fold to the next.`,
    );
  }

  droppedField(id: number, name: string, was: string): void {
    this.add(
      was,
      `Trial ${id}'s result was kept without its field ${show(name)}, which is ${was}. Beside the score, return only small JSON, such as a file's path.`,
    );
  }
}
