import { resolve } from "node:path";
import { distinct } from "../../check/distinct.ts";
import { componentDirectories } from "../../component/layout.ts";
import { wireDiagnostic } from "../../host/wire-diagnostic.ts";
import { validateModule } from "../../runtime/validate.ts";
import { type Diagnostic, DiagnosticError, hasErrors } from "../../syntax/diagnostic.ts";
import { DEFAULT_TEST_DIRECTORY } from "../../testing/files/load.ts";
import { validateTests } from "../../testing/validate.ts";
import type { CommandContext } from "../command.ts";
import { defineCommand, EXIT_FAILURE, EXIT_SUCCESS } from "../command.ts";
import { findModule } from "../find-module.ts";
import { namedFrom, printDiagnostics } from "../print-diagnostics.ts";
import { InstalledSchemas } from "../validate/installed-schemas.ts";
import { VAR_FILE_OPTION, varFilePaths } from "../var-file.ts";

export const command = defineCommand({
  operands: "[directory]",
  maxOperands: 1,
  description: `Runs every check that needs no stack and no credentials on the project or module, and on its tests.
It downloads nothing: a provider or a remote module that is not installed gets a warning, and the rest is checked.
The exit code is 1 if there is an error.`,
  options: {
    json: { type: "boolean", description: "Print the result as JSON, as `terraform validate -json` does" },
    "var-file": VAR_FILE_OPTION,
    "test-directory": { type: "string", value: "path", description: 'Look for tests here, in place of "tests"' },
    "no-tests": { type: "boolean", description: "Leave out the test files" },
  },
  examples: ["pulumi-hcl validate", "pulumi-hcl validate --json modules/network"],

  async run({ options, operands }, context): Promise<number> {
    const tests = options["no-tests"] ? undefined : (options["test-directory"] ?? DEFAULT_TEST_DIRECTORY);
    const diagnostics = await validate(
      resolve(context.cwd, operands[0] ?? "."),
      options["var-file"],
      tests,
      context,
    ).catch((cause: unknown) => {
      if (cause instanceof DiagnosticError) return cause.diagnostics;
      throw cause;
    });
    if (options.json) {
      context.stdout.write(`${JSON.stringify(jsonReport(diagnostics, context.cwd), null, 2)}\n`);
    } else {
      printDiagnostics(diagnostics, context);
      context.stdout.write(`${verdict(diagnostics)}\n`);
    }
    return hasErrors(diagnostics) ? EXIT_FAILURE : EXIT_SUCCESS;
  },
});

async function validate(
  directory: string,
  files: readonly string[] | undefined,
  testDirectory: string | undefined,
  { cwd, environment }: CommandContext,
): Promise<readonly Diagnostic[]> {
  const { projectDirectory, programDirectory: root, role } = await findModule(directory);
  const schemas = await InstalledSchemas.open(projectDirectory, environment);
  const settings = { projectDirectory, environment, schemas, signal: new AbortController().signal };
  const found: Diagnostic[][] = [];
  for (const programDirectory of role === "package" ? componentDirectories(root) : [root]) {
    const varFiles = varFilePaths(files, cwd, programDirectory);
    const diagnostics = await validateModule({
      ...settings,
      programDirectory,
      varFiles,
      isProgram: role === "program",
    });
    const inTests =
      testDirectory === undefined ? [] : await validateTests({ ...settings, programDirectory }, testDirectory);
    found.push(programDirectory === root ? diagnostics : diagnostics.map((each) => namedFrom(root, each)));
    found.push(inTests.map((each) => namedFrom(root, each)));
  }
  return distinct(found.flat());
}

function countOf(severity: Diagnostic["severity"], diagnostics: readonly Diagnostic[]): number {
  return diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;
}

function verdict(diagnostics: readonly Diagnostic[]): string {
  const counts = (["error", "warning"] as const).flatMap((severity) => {
    const count = countOf(severity, diagnostics);
    return count === 0 ? [] : `${count} ${severity}${count === 1 ? "" : "s"}`;
  });
  const outcome = hasErrors(diagnostics) ? "Not valid" : "Valid";
  return counts.length === 0 ? `${outcome}.` : `${outcome}, with ${counts.join(" and ")}.`;
}

function jsonReport(diagnostics: readonly Diagnostic[], cwd: string): object {
  return {
    format_version: "1.0",
    valid: !hasErrors(diagnostics),
    error_count: countOf("error", diagnostics),
    warning_count: countOf("warning", diagnostics),
    diagnostics: diagnostics.map((diagnostic) => {
      const { summary, detail, subject } = wireDiagnostic(namedFrom(cwd, diagnostic));
      return { severity: diagnostic.severity, summary, detail, range: subject };
    }),
  };
}
