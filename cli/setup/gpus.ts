import { InputError, show } from '../../src/input/errors.js';

const DEVICE = /^(\d+|(GPU|MIG)-[\w/-]+)$/;

/** The devices in `4,5`, or `all`. */
export function parseGpus(typed: string): string[] {
  const devices = typed.split(',').map((device) => device.trim());
  if (typed === 'all' || devices.every((device) => DEVICE.test(device))) return devices;
  throw new InputError(
    `gpus must be devices with commas between them, as in 4,5, or all, got ${show(typed)}.`,
  );
}

/**
 * The devices for the workers. They stay within `outer`, the CUDA_VISIBLE_DEVICES that a scheduler
 * may have set, whether they are named as it names them or counted from 0 as CUDA then does.
 */
export function devicesWithin(wanted: readonly string[], outer: string | undefined): string[] {
  const isAll = wanted[0] === 'all';
  if (outer === undefined) {
    if (!isAll) return [...wanted];
    throw new InputError(
      '--gpus all takes those in CUDA_VISIBLE_DEVICES, which is not set. List them, as in --gpus 0,1.',
    );
  }
  const allowed = outer
    .split(',')
    .map((device) => device.trim())
    .filter((device) => DEVICE.test(device));
  const readings = [
    isAll ? allowed : [...wanted],
    wanted.map((device) => allowed[Number(device)]),
  ].filter((devices) => devices.length > 0 && devices.every((device) => allowed.includes(device)));
  const [first, second = first] = readings;
  const given = `--gpus ${wanted.join()}`;
  if (!first) {
    throw new InputError(
      `${given} is outside CUDA_VISIBLE_DEVICES, which is ${show(outer)}. Name devices among those, or say --gpus all.`,
    );
  }
  if (first.toSorted().join() === second.toSorted().join()) return first;
  throw new InputError(
    `Within CUDA_VISIBLE_DEVICES=${outer}, ${given} could mean the devices ${first.join()} or ${second.join()}. ` +
      'Set the variable to those that you mean, and say --gpus all.',
  );
}

export function checkEnough(devices: readonly string[], workers: number): void {
  if (workers <= devices.length) return;
  throw new InputError(
    `${workers} workers need as many devices, and --gpus gives ${devices.length}. To share one, name it twice, as in --gpus 0,0,1,1.`,
  );
}
