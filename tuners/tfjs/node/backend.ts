import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import util from 'node:util';
import { InputError, messageOf } from '../../../src/input/errors.js';
import { isWorker } from '../../../src/platform/node.js';
import type { Backend } from '../types.js';
import { findBesideTfjs, tf } from './tf.js';

const FASTEST_FIRST: Backend[] = ['tensorflow', 'wasm', 'cpu'];

const PACKAGES: Partial<Record<Backend, string>> = {
  tensorflow: '@tensorflow/tfjs-node',
  wasm: '@tensorflow/tfjs-backend-wasm',
};

// tfjs-node 4.22 calls two functions of which Node 23 removed one, and warns of the other.
const legacyUtil = util as unknown as Record<string, unknown>;
legacyUtil.isNullOrUndefined ??= (value: unknown) => value === null || value === undefined;
legacyUtil.isArray = Array.isArray;

const wasChosen = watchChoice();
const said = new Set<string>();
let pending: Promise<unknown> = Promise.resolve();

/**
 * Tells a back end that somebody chose from the cpu that tfjs falls into when the first tensor is
 * made. Both go through `setBackend`, but only tfjs ranks the back ends first. For what happened
 * before this module loaded, tensors are the only evidence.
 */
function watchChoice(): () => boolean {
  const engine = tf.engine();
  const internals = engine as unknown as { getSortedBackends: () => string[] };
  const rank = internals.getSortedBackends.bind(engine);
  const set = engine.setBackend.bind(engine);
  let chosen = engine.backendName === 'cpu' && engine.state.numTensors === 0;
  let ranked = false;
  internals.getSortedBackends = () => {
    ranked = true;
    return rank();
  };
  engine.setBackend = (name) => {
    chosen = !ranked;
    ranked = false;
    const started = set(name);
    // Skips the cpu back end's advertisement for tfjs-node, which its first tensor would print.
    if (name === 'cpu') Object.assign(tf.findBackend(name), { firstUse: false });
    return started;
  };
  return () => Boolean(engine.backendName) && (chosen || engine.backendName !== 'cpu');
}

/**
 * Sets the back end to the one asked for, else the one the user has set, else the fastest that
 * loads. Names it once on standard error, unless `quiet`.
 */
export function startBackend(options: { backend?: Backend; quiet?: boolean }) {
  const choice = pending.then(() => choose(options.backend, options.quiet));
  pending = choice.catch(() => undefined);
  return choice;
}

async function choose(backend?: Backend, quiet?: boolean): Promise<void> {
  // The user may not have waited for their own `setBackend`.
  if (tf.getBackend()) await tf.ready();

  let note = '';
  if (backend) await insistOn(backend);
  else if (!wasChosen()) note = await startFastest();

  const name = tf.getBackend();
  const shown = name === 'tensorflow' ? 'native (tfjs-node)' : name;
  if (!quiet) sayOnce(name, `training on the ${shown} back end${note}.`);
}

/** For a model with convolutions or embeddings. */
export function hintAtNativeSpeed(): void {
  if (tf.getBackend() !== 'wasm') return;
  sayOnce('hint', 'convolutions and embeddings train much faster with @tensorflow/tfjs-node.');
}

function sayOnce(topic: string, line: string): void {
  if (!isWorker && !said.has(topic)) console.error(`stosoo: ${line}`);
  said.add(topic);
}

async function insistOn(name: Backend): Promise<void> {
  if (!FASTEST_FIRST.includes(name) && !tf.findBackendFactory(name)) {
    throw new InputError(
      `backend: '${name}' needs a browser. Leave \`backend\` out to get the fastest one in Node.`,
    );
  }
  const problem = await start(name);
  if (problem === undefined) return;
  throw new InputError(
    `backend: '${name}' cannot be used, as ${PACKAGES[name] ?? 'it'} ${problem}. ` +
      'Install it, or leave `backend` out to get the fastest one that works.',
  );
}

const MISSING = 'is not installed';

/** Resolves to a note on the faster back ends that are installed but broken. */
async function startFastest(): Promise<string> {
  const broken = [];
  for (const name of FASTEST_FIRST) {
    const problem = await start(name);
    if (problem === undefined) break;
    if (problem !== MISSING) broken.push(`${PACKAGES[name]} ${problem}`);
  }
  return broken.length > 0 ? `, as ${broken.join(' and ')}` : '';
}

/** Resolves to what went wrong, if anything did. */
async function start(name: Backend): Promise<string | undefined> {
  const previous = tf.getBackend();
  const forgetHandlers = rememberErrorHandlers();
  try {
    if (!tf.findBackendFactory(name)) {
      const path = findBesideTfjs(PACKAGES[name] ?? name);
      if (!path) return MISSING;
      // Otherwise libtensorflow prints a notice about the processor's features.
      if (name === 'tensorflow') process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
      createRequire(import.meta.url)(path);
    }
    if (await tf.setBackend(name)) return undefined;
    await tf.setBackend(previous ?? 'cpu');
    return 'did not start';
  } catch (error) {
    return `did not load (${messageOf(error).trim().split('\n')[0]})`;
  } finally {
    forgetHandlers();
  }
}

/** The wasm runtime adds handlers that rethrow every uncaught error from inside its own code. */
function rememberErrorHandlers(): () => void {
  const emitter: EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  return () => {
    for (const event of events) {
      for (const handler of emitter.listeners(event)) {
        if (!before.has(handler)) emitter.off(event, handler as () => void);
      }
    }
  };
}
