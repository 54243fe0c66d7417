import { correctGradients } from './corrections/gradients.js';
import { correctKernels } from './corrections/kernels.js';
import { host } from './host.js';
import type { Backend } from './types.js';

/** Has the host choose a back end, and corrects what tfjs would get wrong on any that is loaded. */
export async function chooseBackend(options: { backend?: Backend; quiet?: boolean } = {}) {
  await host.startBackend(options);
  correctGradients();
  correctKernels();
}
