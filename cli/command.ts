import type { Flag } from './flag.js';

export type Flags = Readonly<Record<string, Flag<unknown>>>;

/** The values of some flags, by their names as typed: `args['trial-timeout']`. */
export type Args<F extends Flags> = { [K in keyof F]: ReturnType<F[K]['read']> };

export interface Command<F extends Flags = Flags> {
  /** The name and the operands: `<required>`, `[optional]` or `[several..]`. */
  usage: string;
  /** One line, for the list of commands. */
  describe: string;
  /** What each operand of `usage` is, in order. */
  operands?: Readonly<Record<string, string>>;
  flags: F;
  /** Whether a program and its arguments may follow `--`. */
  takesProgram?: true;
  examples: readonly (readonly [call: string, effect: string])[];
  /** Resolves to the exit code, or to nothing for 0. An `InputError` exits with 2, others with 1. */
  run(args: Args<F>, operands: string[], program: string[]): Promise<number | void> | void;
}

export function defineCommand<F extends Flags>(command: Command<F>): Command<F> {
  return command;
}
