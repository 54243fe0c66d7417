import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commands } from '../../cli/commands.js';
import { EXIT } from '../../cli/exit.js';
import { parseDuration } from '../../cli/flag.js';
import { runCli } from '../../cli/parser.js';
import { checkWords } from '../../cli/typed-words.js';
import { InputError } from '../../src/input/errors.js';
import { callFor } from '../../tuners/command/calling/call.js';
import { MAIN, project, ROOT } from './driver.js';

test.each([
  [['tnue'], "Unknown command 'tnue'. Did you mean 'tune'?"],
  [['tune', 'a.ts', '--bugdet=5'], "Unknown flag --bugdet. Did you mean '--budget'?"],
  [['tune', 'a.ts', '--budget', 'ten'], '--budget must be a whole number of trials'],
  [['tune', 'a.ts', '--budget'], "--budget needs a value. See 'stosoo tune --help'"],
  [['tune', 'train.py'], 'A program goes after two dashes'],
  [['tune', 'a.ts', '--target', 'y'], '--target is for a data file, and this tunes a module'],
  [['create', '--require', 'size<5'], "as in 'bytes<=200000'"],
  [['create', '--param', 'x=int(1,2)'], 'as in --minimize val_loss'],
  [['--json', 'best'], 'The command comes first'],
  [['tune', 'a.ts', '--lr', '1'], "--lr. See 'stosoo tune --help'. Your own program's flags go"],
  [['best', 'digits'], 'argument: digits. A study goes after --name'],
  [['completion', 'csh'], "The shell cannot be 'csh'"],
  [['tell'], 'Too few arguments'],
  [['create', '--fill', 'x=0'], 'Name that study with --from'],
  [['create', '--from', 'a', '--fill', 'x'], "as in --fill dropout=0, got 'x'"],
  [['tell', '1', '--step', '0.31', '3'], "or 3/30 with the last step, got '0.31'"],
  [['retract', '1', '2'], 'Call it once for each trial'],
  [['tell', '1', '--fail=out of memory'], "--fail takes only yes or no, got 'out of memory'"],
  [['tell', '1', '--fail', 'try', '--help'], 'Nothing was recorded'],
  [['retract', '1', 'see', '-h'], 'Nothing was recorded'],
])('%j is refused', async (args, message) => {
  const refused = runCli(args);
  await expect(refused).rejects.toThrow(InputError);
  await expect(refused).rejects.toThrow(message);
});

test('help lists the commands, and gives examples for each', async () => {
  const { run } = project();
  const [all, one] = await Promise.all([run('--help'), run('tell', 7, 0.3, '--name', 'a', '-h')]);
  for (const name of Object.keys(commands)) expect(all.stdout).toContain(`stosoo ${name}`);
  expect(one).toMatchObject({ code: 0, stdout: expect.stringContaining('stosoo tell 7 -0.31') });
});

test('a yes or a no may follow a flag that needs neither', async () => {
  const tell = (await commands.tell()).default;
  const read = (value) => checkWords(tell, ['tell', `--json=${value}`])[1].slice(7);
  expect(new Set(['false', 'False', 'no', 'off', '0', ''].map(read))).toEqual(new Set(['false']));
  expect(new Set(['true', 'True', 'yes', 'on', '1'].map(read))).toEqual(new Set(['true']));
});

test('colour can be forced, and NO_COLOR wins', async () => {
  const { start } = project();
  const error = async (env) => (await start(['tnue'], { env }).done).stderr;
  expect(await error({ FORCE_COLOR: '1' })).toContain('\x1b[31mError:');
  expect(await error({ FORCE_COLOR: '1', NO_COLOR: '1' })).toMatch(/^Error:/);
});

test('bash completes commands and flags, and runs nothing meanwhile', () => {
  const { folder } = project();
  const script = `stosoo() { "${process.execPath}" "${MAIN}" "$@"; }; eval "$(stosoo completion)"
    tab() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _stosoo_yargs_completions; echo "\${COMPREPLY[@]}"; }
    tab stosoo cre; tab stosoo tune --bu; tab stosoo init ''`;
  const env = { ...process.env, SHELL: 'bash' };
  const { stdout, stderr } = spawnSync('bash', ['-c', script], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/^create\n--budget\n/);
  expect([stderr, readdirSync(folder)]).toEqual(['', []]);
});

test('the completion script is for the shell that is named', async () => {
  const { stdout } = await project().start(['completion', 'zsh'], { env: { SHELL: 'bash' } }).done;
  expect(stdout).toMatch(/^#compdef stosoo/);
});

test('a time is seconds, or has units', () => {
  const read = (text) => parseDuration(text, '--lease');
  expect(['90', '1.5m', '1h30m', '2 d', '250ms'].map(read)).toEqual([90, 90, 5400, 172_800, 0.25]);
  for (const text of ['0', '-5s', '1h30', 'soon']) expect(() => read(text)).toThrow('--lease must');
});

test('the manual lists every command, flag, variable and exit code', async () => {
  const manual = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
  const sections = manual.split(/^## /m);
  const shared = sections.find((section) => section.startsWith('Shared flags'));
  for (const [name, load] of Object.entries(commands)) {
    const { flags } = (await load()).default;
    const section = sections.find((text) => text.startsWith(`stosoo ${name}\n`));
    expect(section, name).toBeDefined();
    const listed = (text) => [...text.matchAll(/^\| `--([\w-]+)/gm)].map(([, flag]) => flag);
    const also = /^Also takes[^]*?\n\n/m.exec(section)?.[0] ?? '';
    const inherited = also.match(/(?<=`--)[\w-]+/g) ?? [];
    if (also.includes('define a study')) inherited.push(...listed(shared.split('These define')[1]));
    expect([...listed(section), ...inherited].sort(), name).toEqual(Object.keys(flags).sort());
    expect(listed(shared), name).toEqual(expect.arrayContaining(inherited));
  }
  const variables = Object.keys(callFor({ command: [], space: {} }, {}, {}).variables);
  for (const name of [...variables, 'STOSOO_STORAGE', 'STOSOO_DEBUG', 'NO_COLOR']) {
    expect(manual).toContain(`| \`${name}\``);
  }
  for (const code of Object.values(EXIT)) expect(manual).toMatch(new RegExp(`^\\| ${code} `, 'm'));
});
