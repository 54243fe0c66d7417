// Follows the metrics through all that one trial prints, or writes as lines.
import { type Counts, countsIn } from './counters.js';
import type { Point, Sighting } from './curve.js';
import type { Finder } from './mentions.js';
import type { Screen } from './output-reader.js';
import { type Heading, headingAfter } from './roles.js';
import { type Series, Tally } from './tally.js';

export interface Following {
  /** Keep each step's value, for a score that is the best of them. */
  keepsValues?: boolean;
  /** See `Conventions.asBefore`. A best so far is then a value like any other. */
  asBefore?: boolean;
  /** Gets the first metric's value at each step. */
  onPoint?: (point: Point) => void;
  /** Called when a line has added to a tally. */
  onMention?: (name: string, tally: Tally) => void;
}

export class Transcript {
  readonly tallies = new Map<string, Tally>();

  constructor(
    private readonly finders: ReadonlyMap<string, Finder>,
    private readonly following: Following = {},
  ) {
    const { keepsValues = false, onPoint } = following;
    for (const name of finders.keys()) {
      this.tallies.set(name, new Tally(keepsValues, this.tallies.size ? undefined : onPoint));
    }
  }

  /** Each stream has counts and headings of its own, as the order between two is a matter of chance. */
  screen(): Screen {
    let counts: Counts = {};
    let heading: Heading | undefined;
    let draws = 0;
    /** The values of the line that is being drawn. */
    const drawn = new Map<Series, Omit<Sighting, 'settled'>>();
    const pass = (ended: boolean) => {
      for (const [series, sighting] of drawn) {
        // With no count of its own, a redrawn line is one step, however often it changes.
        if (!ended && !sighting.own) continue;
        const settled = ended && draws === 1 && !sighting.own?.bar;
        series.curve.add({ ...sighting, settled });
        if (settled) series.turns.add(series.latest, sighting.counts);
        drawn.delete(series);
      }
    };

    return {
      draw: (line) => {
        pass(false);
        draws++;
        const own = countsIn(line);
        if (own?.epoch && own.epoch.at !== counts.epoch?.at) {
          heading = undefined;
          for (const tally of this.tallies.values()) tally.sawEpoch(own.epoch);
        }
        if (own || counts.bar) counts = merge(counts, own);
        heading = headingAfter(line, heading);
        for (const [name, find] of this.finders) {
          const mentions = find(line, heading?.word);
          if (mentions.length === 0) continue;
          for (const mention of mentions) {
            if (this.following.asBefore && mention.rank === 'record') mention.rank = 'named';
          }
          const tally = this.tallies.get(name)!;
          for (const series of tally.add(mentions, own?.bar !== undefined)) {
            const { quantity, form } = series.latest;
            drawn.set(series, { quantity, form, counts, own });
          }
          this.following.onMention?.(name, tally);
        }
      },
      endLine: () => {
        pass(true);
        draws = 0;
      },
    };
  }

  end(): void {
    for (const tally of this.tallies.values()) tally.end();
  }
}

/** A count holds until the next of its kind, and a total until another. A bar holds for its line. */
function merge(before: Counts, own: Counts = {}): Counts {
  const [epoch, step] = (['epoch', 'step'] as const).map((kind) =>
    own[kind] ? { ...own[kind], of: own[kind].of ?? before[kind]?.of } : before[kind],
  );
  return { epoch, step, bar: own.bar };
}
