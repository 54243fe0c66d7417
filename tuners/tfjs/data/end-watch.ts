import { printWarning } from '../../../src/search/warnings.js';
import type { Dataset } from '../types.js';
import { type Label, LENGTHS } from './datasets.js';

/** In ms: how long a first pass may last before it is remarked on. */
const PATIENCE = 60_000;

/**
 * A generator does not say whether it ends. This names the missing option once, when no pass over
 * a dataset has ever ended and one lasts long or is cut short.
 */
export class EndWatch {
  readonly #settled = new Set<Label>();

  watch(label: Label, batches: Dataset, signal: AbortSignal | undefined): Dataset {
    if (this.#settled.has(label)) return batches;
    let count = 0;
    const remark = () => {
      // The rehearsal reads one batch, which shows nothing.
      if (count < 2 || this.#settled.has(label)) return;
      this.#settled.add(label);
      printWarning(
        `${label} has given ${count.toLocaleString('en')} batches, with no end so far. ` +
          `If it never ends, give ${LENGTHS[label]}.`,
      );
    };
    signal?.addEventListener('abort', remark, { once: true });

    const iterator = async () => {
      const [inner, start] = [await batches.iterator(), performance.now()];
      const next = async () => {
        const item = await inner.next();
        count++;
        if (item.done) this.#settled.add(label);
        if (performance.now() - start > PATIENCE) remark();
        return item;
      };
      return { next };
    };
    return Object.assign(Object.create(batches) as Dataset, { iterator });
  }
}
