import { execSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const RUNTIME = 'onnxruntime-node';
const VERSION = '1.31.1';
/** The runtime is large, so only those who run these benchmarks install it. */
const HOME = fileURLToPath(new URL('../../node_modules/.cache/onnx/', import.meta.url));

interface Runtime {
  Tensor: new (type: string, data: Int32Array | Float32Array, shape: number[]) => unknown;
  InferenceSession: {
    create(
      file: string,
      options: object,
    ): Promise<{ run(inputs: object): Promise<Record<string, { data: Float32Array }>> }>;
  };
}

/** Loads a regression model, which maps rows of categories and of numbers to outputs, end to end. */
export async function loadModel(file: string) {
  if (!existsSync(join(HOME, 'node_modules', RUNTIME))) {
    mkdirSync(HOME, { recursive: true });
    const install = `npm install --ignore-scripts --prefix . ${RUNTIME}@${VERSION}`;
    execSync(install, { cwd: HOME, stdio: ['ignore', process.stderr, process.stderr] });
  }
  const { Tensor, InferenceSession } = createRequire(HOME)(RUNTIME) as Runtime;
  const session = await InferenceSession.create(file, { intraOpNumThreads: 1 });
  const shapeOf = (rows: number[][]) => [rows.length, rows[0].length];
  return async (categories: number[][], numbers: number[][]) => {
    const outputs = await session.run({
      x_cat: new Tensor('int32', Int32Array.from(categories.flat()), shapeOf(categories)),
      x_cont: new Tensor('float32', Float32Array.from(numbers.flat()), shapeOf(numbers)),
    });
    return Object.values(outputs)[0].data;
  };
}
