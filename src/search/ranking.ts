import type { Setting } from './history.js';

/** Whether a setting fails too often to be counted on: in half of its runs that ended, or more. */
export const isUnreliable = ({ failed, complete }: Setting) => failed > 0 && failed >= complete;

/** Whether an algorithm with no model should give a setting up: it fails, or was stopped as hopeless. */
export const isWrittenOff = (setting: Setting) =>
  isUnreliable(setting) || (setting.stopped > 0 && setting.complete === 0);

/** The settings that have a score, less the unreliable ones unless there are no others. */
export function eligible(settings: readonly Setting[]): Setting[] {
  const scored = settings.filter((setting) => setting.complete > 0);
  const sound = scored.filter((setting) => !isUnreliable(setting));
  return sound.length > 0 ? sound : scored;
}

export function bestObserved(settings: readonly Setting[]): Setting | undefined {
  return highest(eligible(settings), (setting) => setting.mean);
}

/** The first item with the highest value. */
export function highest<T>(items: Iterable<T>, valueOf: (item: T) => number): T | undefined {
  let best: T | undefined;
  let bestValue = -Infinity;
  for (const item of items) {
    const value = valueOf(item);
    if (best === undefined || value > bestValue) {
      best = item;
      bestValue = value;
    }
  }
  return best;
}

/** So many items with the highest values, highest first, without sorting them all. */
export function topOf<T>(items: Iterable<T>, count: number, valueOf: (item: T) => number): T[] {
  const top: { item: T; value: number }[] = [];
  const trim = () => top.sort((a, b) => b.value - a.value || 0).splice(count);
  let bar: number | undefined;
  for (const item of items) {
    const value = valueOf(item);
    if (bar !== undefined && value <= bar) continue;
    if (top.push({ item, value }) < 2 * count) continue;
    trim();
    bar = top[count - 1].value;
  }
  trim();
  return top.map(({ item }) => item);
}

/** The items that no other beats on every count, where higher is better, by the first count. */
export function nonDominated<T>(items: readonly T[], rewardsOf: (item: T) => number[]): T[] {
  const sorted = items
    .map((item) => ({ item, rewards: rewardsOf(item) }))
    .sort((a, b) => a.rewards.reduce((order, reward, m) => order || b.rewards[m] - reward, 0));
  const front: typeof sorted = [];
  for (const next of sorted) {
    const matches = ({ rewards }: typeof next) => rewards.every((r, m) => r >= next.rewards[m]);
    // Of items that tie on every count, the first stands for all.
    if (!front.findLast(matches)) front.push(next);
  }
  return front.map(({ item }) => item);
}
