import { createRequire } from 'node:module';
import yargs, { type Argv } from 'yargs';
import { checkOneOf, suggest } from '../src/input/checks.js';
import { InputError, show } from '../src/input/errors.js';
import type { Command } from './command.js';
import { commands } from './commands.js';
import { EXIT } from './exit.js';
import { note } from './output/streams.js';
import { checkWords, forYargs } from './typed-words.js';

const SHELLS = ['bash', 'zsh', 'fish'];

const tooFew = 'Too few arguments (%s of %s)';
const PLAIN_WORDS = {
  'Not enough non-option arguments: got %s, need at least %s': { one: tooFew, other: tooFew },
  'Not enough arguments following: %s': '--%s needs a value',
} as unknown as Record<string, string>;

/** What a word that belongs to no flag was probably meant as, by command. */
const STRAY_WORD = new Map([
  ['tune', ' A program goes after --.'],
  ...['ask', 'best', 'trials', 'report', 'dashboard', 'delete'].map(
    (name) => [name, ' A study goes after --name, and a file of studies after --storage.'] as const,
  ),
]);

/** Runs the command that `argv` names, and resolves to the exit code. */
export async function runCli(argv: readonly string[]): Promise<number> {
  const dashes = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const program = argv.slice(dashes + 1);
  const typed = forYargs(argv.slice(0, dashes));
  const offered = await commandsFor(typed);
  const words = Object.hasOwn(commands, typed[0]) ? checkWords(offered[0], typed) : typed;

  let code: number = EXIT.done;
  const shell = words[0] === 'completion' ? shellOf(words) : undefined;
  // That is where yargs looks.
  if (shell) process.env.SHELL = shell;
  const parser = createParser(words);
  for (const command of offered) {
    parser.command(
      command.usage,
      command.describe,
      (builder) => declare(builder, command),
      async (parsed) => {
        code = (await run(command, parsed, words, program)) ?? EXIT.done;
      },
    );
  }
  parser.completion('completion', 'Print a completion script for bash, zsh or fish');
  if (words.length === 0) {
    note(await parser.getHelp());
    return EXIT.badInput;
  }
  // Left to itself, yargs would print the script and then refuse the word.
  if (shell || words.join() === 'completion') parser.showCompletionScript();
  else await parser.parseAsync();
  return code;
}

function shellOf([, word]: string[]): string | undefined {
  return !word || word.startsWith('-') ? undefined : checkOneOf('The shell', word, SHELLS);
}

function createParser(words: string[]): Argv {
  const { version } = createRequire(import.meta.url)('stosoo/package.json') as { version: string };
  // @types/yargs lacks this method. Every value is read as text, so each type would say "string".
  const parser = yargs(words) as Argv & { usageConfiguration(settings: object): Argv };
  return parser
    .usageConfiguration({ 'hide-types': true })
    .scriptName('stosoo')
    .usage('Find good hyperparameters in few training runs.\n\nUsage: stosoo <command> [flags]')
    .epilogue("Run 'stosoo <command> --help' for a command's flags and examples.")
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
    })
    .locale('en')
    .updateStrings(PLAIN_WORDS)
    .version(version)
    .alias('help', 'h')
    .wrap(Math.min(100, process.stdout.columns || 100))
    .strict()
    .exitProcess(false)
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      const call = Object.hasOwn(commands, words[0]) ? `stosoo ${words[0]}` : 'stosoo';
      const hint = message.startsWith('Unknown') ? (STRAY_WORD.get(words[0]) ?? '') : '';
      throw new InputError(`${message.replaceAll('  ', ' ')}.${hint} See '${call} --help'.`);
    });
}

/** The command that is being called, or all of them for help and completion. */
async function commandsFor(words: string[]): Promise<Command[]> {
  const [first] = words;
  if (Object.hasOwn(commands, first)) return [(await commands[first]()).default];
  const names = [...Object.keys(commands), 'completion'];
  if (first && !first.startsWith('-') && !names.includes(first)) {
    throw new InputError(`Unknown command ${show(first)}. ${suggest(first, names)}`);
  }
  const isAboutUs = (word: string) => /^(-h|--help|--version|--get-yargs-completions)$/.test(word);
  if (first?.startsWith('-') && !words.some(isAboutUs)) {
    throw new InputError("The command comes first, and then its flags. See 'stosoo --help'.");
  }
  return Promise.all(Object.values(commands).map(async (load) => (await load()).default));
}

function declare(parser: Argv, { operands = {}, flags, examples }: Command): Argv {
  for (const [name, describe] of Object.entries(operands)) {
    parser.positional(name, { describe, type: 'string' });
  }
  for (const [name, { option }] of Object.entries(flags)) parser.option(name, option);
  const shown = examples.map(([call, effect]) => `  # ${effect}\n  ${call}`);
  return parser.epilogue(`Examples:\n${shown.join('\n\n')}`);
}

function run(
  command: Command,
  parsed: Record<string, unknown>,
  words: string[],
  afterDashes: string[],
) {
  const args = Object.fromEntries(
    Object.entries(command.flags).map(([name, flag]) => [
      name,
      flag.read(parsed[name], `--${name}`, words),
    ]),
  );
  const operands = Object.keys(command.operands ?? {})
    .flatMap((name) => (parsed[name] ?? []) as string[])
    .map((word) => word.trim());
  return command.takesProgram
    ? command.run(args, operands, afterDashes)
    : command.run(args, [...operands, ...afterDashes], []);
}
