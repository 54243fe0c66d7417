// Notices two print statements that take turns under one name, whatever words tell them apart.
import type { Counts } from './counters.js';
import { type Mention, REACH } from './mentions.js';

/** Numbers with their units, and marks, which differ between the lines of one statement. */
const VARYING = /\d+(?:\p{L}+| \p{L}{1,2}\b)?|[^\p{L}\d]+/gu;

interface Turn {
  mention: Mention;
  wording: string;
  step?: number;
}

export class Turns {
  /** The other statement's mention, if it gave the latest one's step another value. */
  twin?: Mention;
  #latest?: Turn;
  #other?: Turn;

  add(mention: Mention, { epoch, step }: Counts): void {
    const { line, nameAt = 0 } = mention;
    const wording = line.slice(Math.max(0, nameAt - REACH), nameAt).replace(VARYING, '');
    const [before, turn] = [this.#latest, { mention, wording, step: (epoch ?? step)?.at }];
    this.#latest = turn;
    if (!before || before.wording === wording) return;
    const isBack = wording === this.#other?.wording && before.step === turn.step;
    this.twin = isBack && !restates(mention, before.mention) ? before.mention : undefined;
    this.#other = before;
  }
}

/** Whether one is the other's value again, perhaps rounded. */
function restates({ quantity: a }: Mention, { quantity: b }: Mention): boolean {
  return Math.abs(a.value - b.value) <= 0.005 * Math.abs(a.value);
}
