// What the tests in a page call.
import * as tf from '@tensorflow/tfjs';
import { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
import '@tensorflow/tfjs-backend-webgpu';

export * from 'stosoo/tfjs';
export * from '../tuners/tfjs/problem.js';
export { checkLayer } from '../tuners/tfjs/slopes.js';
export { tf };

setWasmPaths('/node_modules/@tensorflow/tfjs-backend-wasm/dist/');
