import * as Plot from '@observablehq/plot';
import type { AnyParams } from '../../../space/types.js';
import type { StudyTrial } from '../../../study/types.js';
import { shorten, valueText } from '../../format.js';
import type { View } from '../view.js';

export const STATE_WORDS = {
  complete: 'complete',
  stopped: 'stopped early',
  failed: 'failed',
  retracted: 'retracted',
  running: 'running',
} as const;

export function paramLines(params: AnyParams): string[] {
  const lines = Object.entries(params).map(([name, value]) => `${name}: ${valueText(value)}`);
  return lines.length > 12 ? [...lines.slice(0, 11), '…'] : lines;
}

export function trialTip(view: View, trial: StudyTrial): string {
  const { id, state, reason, params } = trial;
  const outcome =
    state === 'complete'
      ? view.data.metrics.map(
          (it) => `${it.name}: ${view.text(view.measured(trial, it.name)!, it)}`,
        )
      : [STATE_WORDS[state] + (reason ? `: ${shorten(reason, 60)}` : '')];
  return [`Trial ${id}`, ...outcome, ...paramLines(params)].join('\n');
}

/** Shows a text for whichever item is nearest to the pointer. */
export function tips<T>(
  items: readonly T[],
  x: (item: T) => unknown,
  y: (item: T) => unknown,
  text: (item: T) => string,
): Plot.Markish {
  // A title is worked out for every item at once, and its format only for the item on show.
  const title = (_: T, index: number) => index;
  const format = { title: (index: number) => text(items[index]) };
  return Plot.tip(items, Plot.pointer({ x, y, title, format, lineHeight: 1.3, lineWidth: 30 }));
}
