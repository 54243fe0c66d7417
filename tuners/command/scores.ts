// From what a trial gave to its metrics: each is right, or the user is told what was in doubt.
import { suggest } from '../../src/input/checks.js';
import { show } from '../../src/input/errors.js';
import type { Direction, Metrics } from '../../src/search/types.js';
import { SetupError } from '../../src/study/run/errors.js';
import type { Conventions } from './conventions.js';
import { describeDoubts, describeMixed, describeRivals } from './reading/ambiguity.js';
import type { Mention } from './reading/mentions.js';
import { convert, type Quantity } from './reading/quantity.js';
import type { Found, Reading } from './reading/reading.js';

const NAMES_SHOWN = 30;

export interface Scoring {
  /** The metrics to read. The first one is the score. */
  metrics: readonly string[];
  /** Set when the score is that of the best step rather than of the last. */
  best?: Direction;
  resultFile?: string;
  pattern?: string;
}

/** Says something to the user, once for each topic. */
export type Tell = (topic: string, text: string) => void;

export class Scorer {
  constructor(
    private readonly setup: Scoring,
    private readonly conventions: Conventions,
    private readonly tell: Tell,
  ) {}

  async metricsFrom({ metrics: given, names }: Reading): Promise<Metrics> {
    const found = this.setup.metrics.map((name) => {
      const its = given.get(name);
      if (!its) throw new Error(this.#whyMissing(name, names()));
      const isScore = name === this.setup.metrics[0];
      if (its.rivals && !this.conventions.asBefore) {
        // Until there is a score, every trial would meet the same rivals, so they end the run.
        const message = describeRivals(name, its.rivals, isScore);
        throw this.conventions.hasScores() ? new Error(message) : new SetupError(message);
      }
      if (its.doubts) this.tell(`doubts ${name}`, describeDoubts(name, its.doubts, isScore));
      return its;
    });
    const best = this.#bestOf(found[0]);
    const metrics: Metrics = {};
    for (const [index, name] of this.setup.metrics.entries()) {
      const { last, values, line } = found[index];
      // A metric that has a value at each of the score's steps is taken at the same one.
      const isInStep = best >= 0 && values.length === found[0].values.length;
      if (best >= 0 && !isInStep && values.length > 1) {
        this.tell(
          `step ${name}`,
          `${name} is not given at the same steps as the score, so its last value counts. To have the best step's, give both at each.`,
        );
      }
      metrics[name] = await this.#valueOf(name, isInStep ? values[best] : last, line);
    }
    return metrics;
  }

  /** Tells of a name's several meanings while the trial runs, as its end may be hours away. */
  foresee(name: string, mixed: Mention[]): void {
    this.tell(`doubts ${name}`, describeMixed(name, mixed, name === this.setup.metrics[0]));
  }

  /** The index of the best finite value, or -1 if the last one counts. */
  #bestOf({ values }: Found): number {
    if (!this.setup.best) return -1;
    const sign = this.setup.best === 'minimize' ? 1 : -1;
    const unit = values.find(({ value }) => Number.isFinite(value))?.unit ?? '';
    let [best, least] = [-1, Infinity];
    values.forEach((quantity, index) => {
      const loss = sign * (convert(quantity, unit) ?? NaN);
      if (Number.isFinite(loss) && loss < least) [best, least] = [index, loss];
    });
    return best;
  }

  async #valueOf(name: string, quantity: Quantity, line?: string): Promise<number> {
    if (!Number.isFinite(quantity.value)) {
      const where = line ? ` in ${show(line.trim())}` : '';
      throw new Error(`${name} was ${quantity.value}${where}.`);
    }
    const { value, unit } = await this.conventions.measure(name, quantity);
    const printed = `${quantity.value} ${quantity.unit}`.trim();
    if (value === undefined) {
      const held = unit ? `is in ${unit}` : 'has no unit';
      throw new Error(
        `${name} was ${printed}, and in this study it ${held}. Print it in one way, or pick the number with --pattern.`,
      );
    }
    if (unit || quantity.unit) {
      const rule = unit
        ? `This study keeps ${name} and its limits in ${unit}, and converts other units.`
        : `So give any limit on ${name} in full.`;
      this.tell(`unit ${name}`, `A ${name} of ${printed} is read as ${value}. ${rule}`);
    }
    return value;
  }

  #whyMissing(name: string, seen: string[]): string {
    const { resultFile, pattern } = this.setup;
    const where = resultFile ?? "the program's output";
    const how = pattern === undefined ? '' : ` with the pattern ${show(pattern)}`;
    const missing = `The metric ${show(name)} never appeared in ${where}${how}.`;
    if (seen.length === 0) {
      const or = resultFile || pattern ? '' : ', or pick the number with --pattern';
      return `${missing} No name did: write a line such as '${name}: 0.31'${or}.`;
    }
    const list =
      seen.slice(0, NAMES_SHOWN).join(', ') + (seen.length > NAMES_SHOWN ? ', ...' : '.');
    const hint = seen.includes(name) ? '' : suggest(name, seen);
    return `${missing} These names did: ${list}${hint.startsWith('Did') ? ` ${hint}` : ''}`;
  }
}
