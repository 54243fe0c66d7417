import { createRequire } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Plays a training script, with nothing but the Node that runs stosoo. */
const STAND_IN =
  'const [lr, layers] = process.argv.slice(1); ' +
  "console.log('val_loss:', (Math.log10(lr) + 2) ** 2 / 10 + (layers - 3) ** 2 / 20 + 0.2)";

const yaml = (file: string) => `# yaml-language-server: $schema=${schemaFrom(file)}

# Your program, in any language. Each {name} becomes that parameter's value.
# Replace this stand-in with a line such as:
#   command: python train.py --lr {lr} --layers {layers}
command:
  - node
  - -e
  - "${STAND_IN}"
  - '{lr}'
  - '{layers}'

space:
  lr: float(1e-5, 1, log)
  layers: int(1, 6)
  # batch_size: ordered(16, 32, 64, 128)
  # optimizer: choice(adam, sgd)
  # momentum: float(0, 0.9, step=0.1) when optimizer=sgd

# The program prints this metric, as in "val_loss: 0.31". For an accuracy, write maximize.
minimize: val_loss

# Trials, or a time such as 2h.
budget: 20
# workers: 4
# trialTimeout: 30m
# earlyStopping: true
`;

function json(file: string): string {
  const config = {
    $schema: schemaFrom(file),
    command: ['node', '-e', STAND_IN, '{lr}', '{layers}'],
    space: { lr: 'float(1e-5, 1, log)', layers: 'int(1, 6)' },
    minimize: 'val_loss',
    budget: 20,
  };
  return `${JSON.stringify(config, null, 2)}\n`;
}

const module = (annotation: string) => () => `import { float, int } from 'stosoo';

export default {
  space: {
    lr: float(1e-5, 1, { log: true }),
    layers: int(1, 6),
  },
  direction: 'minimize',
  budget: 20,

  // Train with these settings, and return the validation score. This formula is a stand-in.
  async objective({ lr, layers }${annotation}) {
    return (Math.log10(lr) + 2) ** 2 / 10 + (layers - 3) ** 2 / 20 + 0.2;
  },
};
`;

/** What `stosoo init` writes, by extension. */
export const STARTERS = new Map([
  ['.yaml', yaml],
  ['.yml', yaml],
  ['.json', json],
  ['.ts', module(': { lr: number; layers: number }')],
  ['.js', module('')],
  ['.mjs', module('')],
]);

/** A relative path when stosoo is in the project's node_modules, so the file can be shared. */
function schemaFrom(file: string): string {
  const schema = createRequire(import.meta.url).resolve('stosoo/schema.json');
  const path = relative(dirname(resolve(file)), schema).replaceAll(sep, '/');
  return /^(\.\.\/)*node_modules\//.test(path) ? `./${path}` : pathToFileURL(schema).href;
}
