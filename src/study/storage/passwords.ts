import { show } from '../../input/errors.js';

/** Tells a URL, or something meant as one, from a file's path. */
export const URL_LIKE = /^(\w[\w+]+:\/|postgres(ql)?(:|\/\/))|password=/i;

/** Names a storage without its password, for anything that is printed or stored. */
export function storageLabel(address: string): string {
  if (!URL_LIKE.test(address)) return address;
  // By pattern, since a password with a stray '/' or '#' is just what a URL parser gets wrong.
  return address
    .replace(/(^|[?& ])\w*password=.*/is, '')
    .replace(/^([\w+]+[:/]+[^:/]*):.*@/s, '$1@')
    .replace(/\?.*/s, '');
}

/** Whatever was given as an address, for an error. An object may be a URL with a password. */
export function showAddress(given: unknown): string {
  if (typeof given === 'object' && given) return 'an object';
  return show(typeof given === 'string' ? storageLabel(given) : given);
}

/** Takes the passwords out of any PostgreSQL URLs in a text. */
export function hidePasswords(text: string): string {
  return text.replace(/postgres(ql)?:\/\/\S+/gi, storageLabel);
}
