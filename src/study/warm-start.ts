import { canonical } from './canonical.js';
import type { StudyState } from './state.js';

type Lists = { tryFirst?: unknown; knownResults?: unknown };

/** By these a stored study knows the items of `tryFirst` and `knownResults` that it has had. */
export async function digestsOf({ tryFirst, knownResults }: Lists): Promise<Map<unknown, string>> {
  const items = [tryFirst, knownResults].filter(Array.isArray).flat() as unknown[];
  const digests = new Map<unknown, string>();
  for (const item of items) {
    const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(canonical(item)));
    digests.set(item, btoa(String.fromCharCode(...new Uint8Array(hash, 0, 12))));
  }
  return digests;
}

/** Applies the items that no earlier opening has applied. */
export function warmUp(state: StudyState, lists: Lists, known: Map<unknown, string>): void {
  const applied = new Map<string, number>();
  for (const digest of state.warmed) applied.set(digest, (applied.get(digest) ?? 0) + 1);
  const digests: string[] = [];
  const isNew = (item: unknown) => {
    const digest = known.get(item);
    if (!digest) return true;
    const times = applied.get(digest) ?? 0;
    if (times > 0) applied.set(digest, times - 1);
    else digests.push(digest);
    return times === 0;
  };
  const fresh = (list: unknown) => (Array.isArray(list) ? list.filter(isNew) : list);
  state.machine.warmStart({
    tryFirst: fresh(lists.tryFirst),
    knownResults: fresh(lists.knownResults),
  });
  if (digests.length > 0) state.record({ type: 'warmed', digests });
}
