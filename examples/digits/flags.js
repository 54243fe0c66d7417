import { parseArgs } from 'node:util';

/**
 * Reads flags such as `--budget 10` as numbers, over the given defaults.
 * @template {Record<string, number | undefined>} Flags
 * @param {Flags} defaults
 * @returns {Flags}
 */
export function numberFlags(defaults) {
  const options = Object.fromEntries(
    Object.keys(defaults).map((name) => [name, { type: /** @type {const} */ ('string') }]),
  );
  const given = Object.entries(parseArgs({ options }).values);
  return { ...defaults, ...Object.fromEntries(given.map(([name, text]) => [name, Number(text)])) };
}
