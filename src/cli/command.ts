import type { ParseArgsConfig, parseArgs } from "node:util";
import type { Environment } from "../sources/home.ts";

export const EXIT_SUCCESS = 0;
export const EXIT_FAILURE = 1;
/** The command line itself is wrong. */
export const EXIT_USAGE = 2;

/** All that a command may know of its process. */
export interface CommandContext {
  readonly cwd: string;
  readonly environment: Environment;
  /** Where the built executables are. */
  readonly installDirectory: string;
  /** Set by `--no-color`. */
  readonly noColor?: boolean;
  readonly stdin: NodeJS.ReadStream;
  readonly stdout: NodeJS.WriteStream;
  readonly stderr: NodeJS.WriteStream;
}

type ParserOption = NonNullable<ParseArgsConfig["options"]>[string];

export interface Option extends ParserOption {
  readonly description: string;
  /** What the help calls a string option's value. */
  readonly value?: string;
}

export type Options = Readonly<Record<string, Option>>;

export interface Arguments<O extends Options> {
  readonly options: ReturnType<typeof parseArgs<{ options: O; strict: true }>>["values"];
  readonly operands: readonly string[];
  /** The options in the order given, for those that override one another. */
  readonly order: readonly { readonly name: string; readonly value?: string }[];
}

export interface Command<O extends Options = Options> {
  /** As the usage line shows them: `[directory]`. */
  readonly operands?: string;
  /** How many operands it takes at most; none unless given. */
  readonly maxOperands?: number;
  /** Printed by `--help`, under the summary. */
  readonly description?: string;
  readonly options: O;
  /** Whole command lines. */
  readonly examples: readonly string[];
  /** Gives the exit code. A `UsageError` or a `DiagnosticError` is printed for it. */
  run(args: Arguments<O>, context: CommandContext): Promise<number>;
}

/** Infers the types of the options. */
export function defineCommand<const O extends Options>(command: Command<O>): Command<O> {
  return command;
}

export class UsageError extends Error {}

/** Colour is for terminals, unless the user has opted out of it. */
export function usesColor(stream: NodeJS.WriteStream, { environment, noColor }: CommandContext): boolean {
  return stream.isTTY === true && !noColor && !environment.NO_COLOR && environment.TERM !== "dumb";
}
