import { statSync } from "node:fs";
import { resolve } from "node:path";
import { VERSION } from "../host/version.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import { renderDiagnostics } from "../syntax/render.ts";
import { didYouMean } from "../syntax/suggest.ts";
import { type CommandContext, EXIT_FAILURE, EXIT_SUCCESS, EXIT_USAGE, UsageError, usesColor } from "./command.ts";
import { COMMANDS, type CommandEntry } from "./command-table.ts";
import { commandHelp, generalHelp, STANDARD_OPTIONS } from "./help.ts";
import { parseArguments } from "./parse-arguments.ts";
import { IN_PLACE_OF_COMMAND } from "./terraform-commands.ts";

/** Runs `pulumi-hcl <args>`, and gives the exit code. */
export async function runCommand(args: readonly string[], context: CommandContext): Promise<number> {
  const [name, ...rest] = args;
  if (name === undefined) {
    context.stderr.write(generalHelp());
    return EXIT_USAGE;
  }
  if (name === "help" && rest[0] !== undefined) return runCommand([rest[0], "--help"], context);
  if (/^(help|--?help|-h)$/.test(name)) return print(generalHelp(), context);
  if (/^(version|--?version|-v)$/.test(name)) return print(`${VERSION}\n`, context);

  const entry = COMMANDS.find((candidate) => candidate.name === name);
  let current = context;
  try {
    const directory = /^--?chdir=(.*)$/s.exec(name)?.[1];
    if (directory !== undefined) return await runCommand(rest, inDirectory(directory, context));
    if (entry === undefined) throw unknownCommand(name);
    const { command } = await entry.load();
    const parsed = parseArguments(rest, { ...command.options, ...STANDARD_OPTIONS });
    if (parsed.options["no-color"]) current = changed(context, { noColor: true });
    if (parsed.options.help) return print(commandHelp(entry, command), context);
    if (parsed.options.version) return print(`${VERSION}\n`, context);
    const extra = parsed.operands[command.maxOperands ?? 0];
    if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}".`);
    return await command.run(parsed, current);
  } catch (cause) {
    return report(cause, entry, current);
  }
}

/** A copy would set up the standard streams, which is left until they are used. */
function changed(context: CommandContext, changes: Partial<CommandContext>): CommandContext {
  return Object.setPrototypeOf({ ...changes }, context);
}

function inDirectory(directory: string, context: CommandContext): CommandContext {
  const cwd = resolve(context.cwd, directory);
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) throw new UsageError(`${cwd} is not a directory.`);
  return changed(context, { cwd });
}

function unknownCommand(name: string): UsageError {
  if (name.startsWith("-")) {
    const advice = "Only --chdir=<directory> may stand before the command.";
    return new UsageError(`Unknown option "${name.replace(/=.*/s, "")}". ${advice}`);
  }
  const instead = IN_PLACE_OF_COMMAND.get(name);
  if (instead !== undefined) return new UsageError(`pulumi-hcl has no command "${name}". Instead, ${instead}.`);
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
