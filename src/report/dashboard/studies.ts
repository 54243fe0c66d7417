import { node } from '../../platform/node.js';
import { Follower, type Analysis } from '../follower.js';

/** Each holds a connection and a whole study in memory. */
const MOST_OPEN = 8;

/** The studies that someone is looking at. */
export class FollowedStudies {
  private readonly open = new Map<string, Follower>();

  constructor(private readonly storage: string) {}

  async latest(name: string): Promise<Analysis> {
    const { open, storage } = this;
    const follower = open.get(name) ?? new Follower(node, 'dashboard', { storage, name });
    // A map keeps its order, so the one that was looked at longest ago comes first.
    open.delete(name);
    open.set(name, follower);
    const analysis = follower.latest();
    const stale = open.size > MOST_OPEN && this.drop([...open.keys()][0]);
    return (await Promise.all([analysis, stale]))[0];
  }

  async close(): Promise<void> {
    await Promise.all([...this.open.keys()].map((name) => this.drop(name)));
  }

  private drop(name: string): Promise<void> {
    const follower = this.open.get(name)!;
    this.open.delete(name);
    return follower.close();
  }
}
