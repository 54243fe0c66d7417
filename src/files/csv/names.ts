/** Text without stray spaces, invisible marks or colour codes, and with one spelling for each letter. */
export function tidy(text: string): string {
  return text
    .normalize('NFC')
    .replace(/[\u200B\u200E\u200F\uFEFF]|\p{Cc}\[[\d;]*m/gu, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Text in the form that ignores letter case and full-width letters. */
export function fold(text: string): string {
  return tidy(text).normalize('NFKC').toLowerCase();
}

/** What is left of a column's name however it is typed: `Body Mass (g)` is `body_mass_g`. */
export function nameKey(name: string): string {
  return fold(name).replace(/[\s_()[\].-]/g, '') || fold(name);
}

/** The items whose name is `name`, by the strictest comparison that finds any. */
export function matchName<T extends { name: string }>(name: string, items: readonly T[]): T[] {
  for (const key of [String, tidy, fold, nameKey]) {
    const wanted = key(name);
    const matches = items.filter((item) => key(item.name) === wanted);
    if (matches.length > 0) return matches;
  }
  return [];
}
