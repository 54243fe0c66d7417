// How the agent of a Weights & Biases sweep hands a setting to its program.
import { join } from 'node:path';
import type { Value, Values } from '../../../src/space/types.js';
import { asData, asPython } from './notation.js';

/** Each parameter's keys in the sweep, where it may be nested in others. */
export type SweepPaths = Readonly<Record<string, readonly string[]>>;

const JSON_FILE = 'sweep-params.json';
const CONFIG_FILE = 'sweep-config.yaml';

type Config = Record<string, Value>;

const each = (write: (name: string, value: Value) => string | string[]) => (config: Config) =>
  Object.entries(config).flatMap(([name, value]) => write(name, value));
const assigned = (prefix: string) => each((name, value) => `${prefix}${name}=${asPython(value)}`);

export const SWEEP_MACROS = new Map<string, (config: Config, dir: string) => string[]>([
  ['${args}', assigned('--')],
  ['${args_no_hyphens}', assigned('')],
  ['${args_append_hydra}', assigned('+')],
  ['${args_override_hydra}', assigned('++')],
  ['${args_no_equals}', each((name, value) => [`--${name}`, asPython(value)])],
  [
    '${args_no_boolean_flags}',
    each((name, value) => {
      if (typeof value !== 'boolean') return `--${name}=${asPython(value)}`;
      return value ? `--${name}` : [];
    }),
  ],
  ['${args_json}', (config) => [asData(config)]],
  ['${args_json_file}', (_, dir) => [join(dir, JSON_FILE)]],
]);

/** What a trial's macros become, and the file from which `wandb.init()` fills `wandb.config`. */
export function sweepCall(paths: SweepPaths, params: Values, dir: string) {
  const config: Config = {};
  for (const [name, value] of Object.entries(params)) {
    const keys = Object.hasOwn(paths, name) ? paths[name] : [name];
    const parent = keys
      .slice(0, -1)
      .reduce((at, key) => (at[key] = Object.hasOwn(at, key) ? at[key] : {}) as Config, config);
    if (value !== undefined) parent[keys.at(-1)!] = value;
  }
  const values = Object.entries(config).map(([name, value]): [string, Value] => [name, { value }]);
  return {
    expand: (word: string) => SWEEP_MACROS.get(word)?.(config, dir),
    variables: { WANDB_SWEEP_PARAM_PATH: join(dir, CONFIG_FILE) },
    files: {
      [JSON_FILE]: `${asData(config)}\n`,
      [CONFIG_FILE]: `${asData({ wandb_version: 1, ...Object.fromEntries(values) })}\n`,
    },
  };
}
