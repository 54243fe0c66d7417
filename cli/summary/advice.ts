// The report's advice as lines of text, with the command that follows it.
import type { Advice } from '../../src/report/data.js';
import { formatParameter } from '../../src/space/short-form.js';
import { nextName } from '../../src/study/differences.js';
import { hidePasswords } from '../../src/study/storage/passwords.js';
import { plain } from '../../src/terminal/format.js';
import { style } from '../../src/terminal/style.js';
import { wrap } from '../output/wrap.js';
import { joinWords } from '../setup/words.js';

const PRESSING: Advice['kind'][] = ['limits', 'failures', 'stopping'];

/** `call` is the `stosoo` call that ran the study, where that is known. */
export function formatAdvice(advice: Advice[], study: string, call?: readonly string[]): string[] {
  const lastWider = advice.findLast(({ wider }) => wider);
  return advice.flatMap((item) => [
    (PRESSING.includes(item.kind) ? style.yellow : String)(`${plain(item.headline)}.`),
    ...wrap(plain(item.evidence), 4).map((line) => `  ${style.dim(line)}`),
    ...(item === lastWider ? howToWiden(advice, study, call) : []),
  ]);
}

function howToWiden(advice: Advice[], study: string, call?: readonly string[]): string[] {
  const ranges = advice.flatMap(({ wider }) => wider ?? []);
  const flags = [
    ...ranges.flatMap(({ name, parameter }) => [
      '--param',
      `${name}=${formatParameter(parameter)}`,
    ]),
    ...['--name', nextName(study), '--from', study],
  ];
  const isReplaced = (flag: string, value: string) =>
    ['--name', '--from', '--fill'].includes(flag) ||
    (flag === '--param' && ranges.some(({ name }) => name === value.split('=')[0].trim()));
  const words = call ? ['stosoo', ...withFlags(call, flags, isReplaced)] : flags;
  return [
    `  To widen and keep the results${call ? '' : ", put these in the study's command"}:`,
    `    ${style.cyan(plain(hidePasswords(joinWords(words))))}`,
  ];
}

/** The call with `added` in place of some flags, and the program after `--` left as it is. */
function withFlags(
  call: readonly string[],
  added: string[],
  isReplaced: (flag: string, value: string) => boolean,
): string[] {
  const dashes = call.includes('--') ? call.indexOf('--') : call.length;
  const kept = [];
  for (let at = 0; at < dashes; at++) {
    const [flag, joined] = call[at].split(/=(.*)/s) as [string, string?];
    if (!isReplaced(flag, joined ?? call[at + 1] ?? '')) kept.push(call[at]);
    else if (joined === undefined) at++;
  }
  return [...kept, ...added, ...call.slice(dashes)];
}
