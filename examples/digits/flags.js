import { parseArgs } from 'node:util';

/** Reads flags such as `--budget 10` as numbers, over the given defaults. */
export function numberFlags(defaults) {
  const options = Object.fromEntries(
    Object.keys(defaults).map((name) => [name, { type: 'string' }]),
  );
  const given = Object.entries(parseArgs({ options }).values);
  return { ...defaults, ...Object.fromEntries(given.map(([name, text]) => [name, Number(text)])) };
}
