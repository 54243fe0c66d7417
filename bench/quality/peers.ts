import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

type ByBudget = Record<number, number>;

/** Other tuners' scores on the same problems. */
export interface Peers {
  scores: Record<string, ByBudget>;
  problems: Record<string, { unit: number } & Record<string, ByBudget>>;
}

/** The peers.json in or beside a folder of tables. */
export function readPeers(folder: string): Peers | undefined {
  const file = [folder, join(folder, '..')].map((at) => join(at, 'peers.json')).find(existsSync);
  return file ? (JSON.parse(readFileSync(file, 'utf8')) as Peers) : undefined;
}
