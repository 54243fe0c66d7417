import { expect, test } from 'vitest';
import { devicesWithin, parseGpus } from '../../../cli/setup/gpus.js';

const devices = (typed, outer) => devicesWithin(parseGpus(typed), outer).join();

test.each([
  ['4, 5', undefined, '4,5'],
  ['0,0,1', undefined, '0,0,1'],
  ['5,6', '4,5,6,7', '5,6'],
  ['0,3', '4,5,6,7', '4,7'],
  ['1', 'GPU-ab-1,GPU-cd-2', 'GPU-cd-2'],
  ['0,1', '1,0', '0,1'],
  ['all', '2,3', '2,3'],
])('%s within %s is %s', (typed, outer, expected) => expect(devices(typed, outer)).toBe(expected));

test.each([
  ['0-3', undefined, /as in 4,5/],
  ['all', undefined, /is not set/],
  ['2', '4,5', /outside CUDA_VISIBLE_DEVICES/],
  ['0', '', /outside/],
  ['all', '-1', /outside/],
  ['1', '1,2', /could mean the devices 1 or 2/],
])('%s within %s is refused', (typed, outer, message) => {
  expect(() => devices(typed, outer)).toThrow(message);
});
