// Runs a program so that it can be ended together with everything it starts.
import { type ChildProcess, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { IS_WINDOWS } from './find-program.js';
import { type Call, startProgram } from './start.js';

/** Between TERM and KILL: time to save a checkpoint or free a GPU. */
const GRACE_MS = 3000;
/** How long something that the program left running may go on writing to its output. */
const DRAIN_MS = 500;
const POLL_MS = 25;

export interface Launch extends Call {
  /** Ends the group. */
  signal: AbortSignal;
  onOutput(stream: 'stdout' | 'stderr', chunk: Buffer): void;
}

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** We ended it. Its code then says nothing: it may have caught TERM and exited with 0. */
  cutShort: boolean;
}

const running = new Set<number>();

/** Resolves once the program and the rest of its process group have ended. */
export async function runProcessGroup(launch: Launch): Promise<Exit> {
  const { signal } = launch;
  signal.throwIfAborted();
  const { child, release } = startProgram(launch);
  const group = child.pid;
  if (group === undefined) throw (await once(child, 'error'))[0];
  if (running.size === 0) process.on('exit', killRunning);
  running.add(group);
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].on('data', (chunk: Buffer) => launch.onOutput(stream, chunk));
  }
  const closed = once(child, 'close');
  const exited = once(child, 'exit');

  await Promise.race([exited, once(signal, 'abort')]);
  const cutShort = child.exitCode === null && child.signalCode === null;
  if (!cutShort) await drain(closed);
  await endGroup(group, child);
  await exited;
  // A daemon that left the group may hold the pipes for ever.
  await drain(closed);
  child.stdout.destroy();
  child.stderr.destroy();
  running.delete(group);
  if (running.size === 0) process.off('exit', killRunning);
  release?.();
  return { code: child.exitCode, signal: child.signalCode, cutShort };
}

async function drain(closed: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  // After a pause of our own the timer is due before the pipes were read, hence the extra turn.
  const waited = new Promise((resolve) => (timer = setTimeout(setImmediate, DRAIN_MS, resolve)));
  await Promise.race([closed, waited]);
  clearTimeout(timer);
}

async function endGroup(group: number, child: ChildProcess): Promise<void> {
  if (IS_WINDOWS && child.exitCode !== null) return;
  if (!signalGroup(group, 'SIGTERM')) return;
  const deadline = performance.now() + GRACE_MS;
  while (isRunning(group) && performance.now() < deadline) await sleep(POLL_MS);
  signalGroup(group, 'SIGKILL');
}

/** In a container with no init, dead members are never reaped, and must not be waited for. */
function isRunning(group: number): boolean {
  if (!signalGroup(group, 0)) return false;
  if (!existsSync('/proc/self/stat')) return true;
  return readdirSync('/proc').some((pid) => {
    try {
      const stat = /^\d+$/.test(pid) ? readFileSync(`/proc/${pid}/stat`, 'utf8') : '';
      const [state, , itsGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return Number(itsGroup) === group && state !== 'Z';
    } catch {
      return false;
    }
  });
}

/** Returns whether the group still has a member. Windows can only kill, and does so at once. */
function signalGroup(group: number, signal: NodeJS.Signals | 0): boolean {
  if (IS_WINDOWS) {
    spawnSync('taskkill', ['/pid', String(group), '/t', '/f']);
    return false;
  }
  try {
    return process.kill(-group, signal);
  } catch {
    return false;
  }
}

function killRunning(): void {
  for (const group of running) signalGroup(group, 'SIGKILL');
}
