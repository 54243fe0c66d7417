// Starts a program so that it cannot outlive us, however we end.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import crossSpawn from 'cross-spawn';
import { findProgram, IS_WINDOWS } from './find-program.js';

const SHELL = '/bin/sh';
/** Becomes the program when a line arrives, and exits if its pipe from us closes first. */
const GATE = 'read -r stosoo_gate && exec "$@" </dev/null';
/** Kills a process group if its pipe from us closes before a line arrives. */
const WATCHER = 'read -r released || kill -s KILL -- "-$0"';

export interface Call {
  words: readonly string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export interface Started {
  /** It leads a process group, except on Windows. */
  child: ChildProcessByStdio<Writable | null, Readable, Readable>;
  /** Calls the watcher off. */
  release?: () => void;
}

/**
 * No code of ours runs after a SIGKILL, so a watcher does the killing then. It needs the group's
 * id, which is why the group's first process waits at a gate until the watcher is there.
 */
export function startProgram(call: Call): Started {
  if (IS_WINDOWS || !existsSync(SHELL)) return { child: startUnwatched(call) };
  const { words, cwd, env } = call;
  const child = spawn(SHELL, ['-c', GATE, 'sh', ...keepingOddVariables(env), ...words], {
    cwd,
    env,
    detached: true,
  });
  if (child.pid === undefined) return { child };
  const watcher = spawn(SHELL, ['-c', WATCHER, String(child.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Either may be gone by the time that its line is sent. A watcher that failed has no pipe.
  for (const emitter of [child.stdin, watcher, watcher.stdin]) emitter?.on('error', () => {});
  child.stdin.end('\n');
  return { child, release: () => watcher.stdin?.end('\n') };
}

/** A shell may drop variables whose names it could not use, such as Bash's exported functions. */
function keepingOddVariables(env: NodeJS.ProcessEnv): string[] {
  const odd = Object.entries(env).filter(([name]) => !/^[A-Za-z_]\w*$/.test(name));
  return odd.length > 0 ? ['env', '--', ...odd.map((entry) => entry.join('='))] : [];
}

function startUnwatched({ words: [program, ...args], cwd, env }: Call): Started['child'] {
  const path = findProgram(program, cwd) ?? program;
  // cross-spawn cannot see the Store's Python, and would take its exit code 1 for a missing file.
  const start = /\.(exe|com)$/i.test(path) ? spawn : crossSpawn;
  return start(path, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: !IS_WINDOWS,
  }) as Started['child'];
}
