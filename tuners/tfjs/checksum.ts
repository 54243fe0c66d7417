/** Eight hex digits that almost surely differ when any of the words, or their order, does. */
export function checksum(parts: Iterable<number>[]): string {
  let hash = 0x811c9dc5;
  for (const words of parts) {
    for (const word of words) {
      hash = Math.imul(hash ^ word, 0x9e3779b1);
      // Multiplying carries a change upwards only, and a float's sign is its top bit.
      hash ^= hash >>> 15;
    }
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}
