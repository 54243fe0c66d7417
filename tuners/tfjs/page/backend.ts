import { InputError } from '../../../src/input/errors.js';
import { tf } from '../host.js';
import type { Backend } from '../types.js';

/** Sets the back end to the one asked for. Otherwise the page's own stays. */
export async function startBackend({ backend }: { backend?: Backend }): Promise<void> {
  await tf.ready();
  const previous = tf.getBackend();
  if (!backend || backend === previous) return;
  if (tf.findBackendFactory(backend) && (await tf.setBackend(backend))) return;
  await tf.setBackend(previous);
  throw new InputError(
    `backend: '${backend}' cannot be used, as ${whyNot(backend)}. ` +
      `Leave \`backend\` out to train on this page's, which is '${previous}'.`,
  );
}

function whyNot(backend: Backend): string {
  if (backend === 'tensorflow') return 'it needs Node';
  if (backend === 'webgl' || tf.findBackendFactory(backend)) return 'this browser did not start it';
  return `'@tensorflow/tfjs-backend-${backend}' was not imported, or this browser lacks it`;
}
