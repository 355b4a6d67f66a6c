import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { type ConfigValue, loadProgram } from "../../config/load.ts";
import type { Module } from "../../config/model.ts";
import { hasErrors } from "../../syntax/diagnostic.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { type CommandContext, defineCommand, EXIT_FAILURE, EXIT_SUCCESS, UsageError } from "../command.ts";
import { converse } from "../console/prompt.ts";
import { reply } from "../console/protocol.ts";
import { ConsoleSession } from "../console/session.ts";
import { findModule } from "../find-module.ts";
import { printDiagnostics } from "../print-diagnostics.ts";
import { readAssignment, VAR_FILE_OPTION, varFilePaths } from "../var-file.ts";

export const command = defineCommand({
  operands: "[directory]",
  maxOperands: 1,
  description: [
    "Reads expressions and prints their values, with the variables and locals of the module in the directory.",
    "Variables come from --var, --var-file, TF_VAR_<name>, tfvars files and defaults. No stack is read, so resources,",
    "data sources, module outputs and variables with no value are unknown.",
  ].join("\n"),
  options: {
    var: { type: "string", multiple: true, value: "name=value", description: "Set a variable; may be repeated" },
    "var-file": VAR_FILE_OPTION,
    json: { type: "boolean", description: "Read one JSON string per line, and answer each with one line of JSON" },
  },
  examples: ["pulumi-hcl console", `echo 'cidrsubnet(var.cidr, 8, 2)' | pulumi-hcl console --var cidr=10.0.0.0/16`],

  async run({ options, operands }, context): Promise<number> {
    const config = readAssignments(options.var ?? []);
    // An option wins over the environment, also in the dialect where config does not.
    const environment = { ...context.environment };
    for (const name of config.keys()) environment[`TF_VAR_${name}`] = undefined;
    const { programDirectory: directory } = await findModule(resolve(context.cwd, operands[0] ?? "."));
    const run = { baseDirectory: directory, preview: false, startedAt: new Date() };
    // An empty directory is a fine place to try out functions.
    const program = await loadProgram({
      directory,
      mode: "inspect",
      mayBeEmpty: true,
      config,
      environment,
      varFiles: varFilePaths(options["var-file"], context.cwd, directory),
      context: run,
    });
    printDiagnostics(program.diagnostics, context);
    if (hasErrors(program.diagnostics)) return EXIT_FAILURE;
    checkDeclared(config.keys(), program.tree.module);

    const session = new ConsoleSession(program, run);
    if (options.json) return serveJson(session, context);
    const succeeded = await converse(session, context);
    return succeeded || context.stdin.isTTY ? EXIT_SUCCESS : EXIT_FAILURE;
  },
});

function readAssignments(assignments: readonly string[]): Map<string, ConfigValue> {
  const values = new Map<string, ConfigValue>();
  for (const assignment of assignments) {
    const { name, text } = readAssignment(assignment);
    values.set(name, { text, secret: false });
  }
  return values;
}

function checkDeclared(names: Iterable<string>, { variables }: Module): void {
  for (const name of names) {
    if (variables.has(name)) continue;
    throw new UsageError(`The module has no variable "${name}". ${didYouMean(name, variables.keys()) ?? ""}`.trimEnd());
  }
}

async function serveJson(session: ConsoleSession, { stdin, stdout }: CommandContext): Promise<number> {
  for await (const line of createInterface({ input: stdin, crlfDelay: Infinity })) {
    if (line.trim() !== "") stdout.write(`${JSON.stringify(reply(session, line))}\n`);
  }
  return EXIT_SUCCESS;
}
