import { parseArgs } from "node:util";
import { VERSION } from "../host/version.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import { renderDiagnostics } from "../syntax/render.ts";
import { didYouMean } from "../syntax/suggest.ts";
import {
  type Arguments,
  type Command,
  type CommandContext,
  EXIT_FAILURE,
  EXIT_SUCCESS,
  EXIT_USAGE,
  type Options,
  UsageError,
  usesColor,
} from "./command.ts";
import { COMMANDS, type CommandEntry } from "./command-table.ts";
import { commandHelp, generalHelp, STANDARD_OPTIONS } from "./help.ts";

/** Runs `pulumi-hcl <args>`, and gives the exit code. */
export async function runCommand(args: readonly string[], context: CommandContext): Promise<number> {
  const [name, ...rest] = args;
  if (name === undefined) {
    context.stderr.write(generalHelp());
    return EXIT_USAGE;
  }
  if (name === "help" && rest[0] !== undefined) return runCommand([rest[0], "--help"], context);
  if (name === "help" || name === "--help" || name === "-h") return print(generalHelp(), context);
  if (name === "version" || name === "--version") return print(`${VERSION}\n`, context);

  const entry = COMMANDS.find((candidate) => candidate.name === name);
  try {
    if (entry === undefined) throw unknownCommand(name);
    return await runEntry(entry, rest, context);
  } catch (cause) {
    return report(cause, entry, context);
  }
}

async function runEntry(entry: CommandEntry, args: string[], context: CommandContext): Promise<number> {
  const { command } = await entry.load();
  const parsed = parse(command, args);
  if (parsed.options.help) return print(commandHelp(entry, command), context);
  if (parsed.options.version) return print(`${VERSION}\n`, context);
  const extra = parsed.operands[command.maxOperands ?? 0];
  if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}".`);
  return command.run(parsed, context);
}

function parse(command: Command, args: string[]): Arguments<Options> {
  const options: Options = { ...command.options, ...STANDARD_OPTIONS };
  // Terraform spells long options with one dash, and its users will too.
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const isLongOption = (arg: string): boolean => Object.hasOwn(options, /^-([^=]{2,})/.exec(arg)?.[1] ?? "");
  const spelled = args.map((arg, index) => (index < end && isLongOption(arg) ? `-${arg}` : arg));
  try {
    const { values, positionals, tokens } = parseArgs({ args: spelled, options, allowPositionals: true, tokens: true });
    return { options: values, operands: positionals, order: tokens.filter((token) => token.kind === "option") };
  } catch (cause) {
    const { message } = cause as Error;
    const unknown = /^Unknown option '([^']+)'/.exec(message)?.[1];
    if (unknown === undefined) throw new UsageError(message);
    const known = Object.keys(options).map((name) => `--${name}`);
    throw new UsageError(`Unknown option "${unknown}". ${didYouMean(unknown, known) ?? ""}`.trimEnd());
  }
}

function unknownCommand(name: string): UsageError {
  const names = COMMANDS.map((entry) => entry.name);
  return new UsageError(`Unknown command "${name}". ${didYouMean(name, names) ?? ""}`.trimEnd());
}

function report(cause: unknown, entry: CommandEntry | undefined, context: CommandContext): number {
  const { stderr } = context;
  if (cause instanceof UsageError) {
    stderr.write(`${cause.message}\nRun "pulumi-hcl ${entry ? `${entry.name} ` : ""}--help" for usage.\n`);
    return EXIT_USAGE;
  }
  if (cause instanceof DiagnosticError) {
    stderr.write(`${renderDiagnostics(cause.diagnostics, { color: usesColor(stderr, context) })}\n`);
  } else if (cause instanceof Error && "syscall" in cause) {
    stderr.write(`Error: ${cause.message}\n`);
  } else {
    throw cause;
  }
  return EXIT_FAILURE;
}

function print(text: string, { stdout }: CommandContext): number {
  stdout.write(text);
  return EXIT_SUCCESS;
}
