/** What makes a study's scores, such as a script or its data: a digest or a short text for each. */
export type Sources = Readonly<Record<string, string>>;

export interface SourceChange {
  name: string;
  was: string;
  now: string;
  /** There are scores of both already. */
  mixed: boolean;
}

/** Which sources a study's scores came from. One under which nothing was scored is forgotten. */
export class Provenance {
  current: Sources = {};
  readonly #scored = new Map<string, Set<string>>();

  scored(): void {
    for (const [name, value] of Object.entries(this.current)) {
      this.#scored.set(name, (this.#scored.get(name) ?? new Set<string>()).add(value));
    }
  }

  changes(sources: Sources): SourceChange[] {
    return Object.entries(sources).flatMap(([name, now]) => {
      const seen = [...(this.#scored.get(name) ?? [])];
      const was = seen.findLast((value) => value !== now);
      return was === undefined ? [] : { name, was, now, mixed: seen.includes(now) };
    });
  }
}
