import { newHolder, type Storage } from './storage.js';

/** Opens a connection to logs that last as long as the process. */
export function openMemory(
  { logs, alive } = { logs: new Map<string, string[]>(), alive: new Set<string>() },
): Storage {
  const holder = newHolder();
  const later = <T>(work: () => T) => Promise.resolve().then(work);
  return {
    label: 'memory',
    holder,
    read: (name, from) => later(() => logs.get(name)?.slice(from) ?? []),
    append: (name, from, decide) =>
      later(() => {
        const log = logs.get(name) ?? [];
        const entry = decide(log.slice(from), Date.now());
        if (entry === undefined) return;
        log.push(entry);
        logs.set(name, log);
      }),
    list: () => later(() => [...logs.keys()].sort()),
    delete: (name) => later(() => void logs.delete(name)),
    hold: () => later(() => void alive.add(holder)),
    gone: (holders) => later(() => holders.filter((other) => !alive.has(other))),
    close: () => later(() => void alive.delete(holder)),
  };
}
