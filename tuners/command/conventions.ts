// How a study reads its program. It is kept with the study, so that all its scores mean the same.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SharedStudy } from '../../src/study/study.js';
import type { Finder } from './reading/mentions.js';
import { OutputReader } from './reading/output-reader.js';
import { convert, isMultiplier, type Quantity } from './reading/quantity.js';
import { Transcript } from './reading/transcript.js';
import { LOG_NAME } from './trial-log.js';

/** Their part of a study's notes. */
type Notes = { units?: Record<string, string>; readsAsBefore?: boolean };

export class Conventions {
  /**
   * The study has scores from the first release, which took the last number under a name whatever it
   * was of, read `1.2M` as 1.2, and numbered the steps by their lines. So this study goes on doing that.
   */
  readonly asBefore: boolean;
  /** For such a study, the units of its first score, as far as that trial's log is still there. */
  readonly #oldUnits = new Map<string, string | undefined>();

  constructor(
    private readonly study: Pick<SharedStudy, 'snapshot' | 'note'>,
    folder: string,
    finders: ReadonlyMap<string, Finder>,
  ) {
    const { units, readsAsBefore = false } = this.#notes();
    const first = units ? undefined : this.#firstScored();
    this.asBefore = readsAsBefore || first !== undefined;
    const log = first && join(folder, String(first.id), LOG_NAME);
    if (!log || !existsSync(log)) return;
    const transcript = new Transcript(finders, { asBefore: true });
    const reader = new OutputReader(transcript.screen());
    reader.write(readFileSync(log));
    reader.end();
    for (const [name, tally] of transcript.tallies)
      this.#oldUnits.set(name, tally.last()?.quantity.unit);
  }

  hasScores(): boolean {
    return this.#firstScored() !== undefined;
  }

  /** The unit that the study first saw for a metric, and the value in it if it can be converted. */
  async measure(name: string, quantity: Quantity): Promise<{ value?: number; unit: string }> {
    let { units } = this.#notes();
    if (!units || !Object.hasOwn(units, name)) {
      const own = isMultiplier(quantity) && !this.asBefore ? '' : quantity.unit;
      const first = { [name]: this.#oldUnits.get(name) ?? own };
      // Another worker may have been first.
      const notes = await this.study.note((now: Notes) => ({
        units: { ...first, ...now.units },
        ...(this.asBefore && { readsAsBefore: true }),
      }));
      units = (notes as Notes).units!;
    }
    return { value: convert(quantity, units[name]), unit: units[name] };
  }

  #notes(): Notes {
    return this.study.snapshot().notes;
  }

  #firstScored() {
    const trials = this.study.snapshot().trials();
    return trials.find(({ state, origin }) => state === 'complete' && origin !== 'added');
  }
}
