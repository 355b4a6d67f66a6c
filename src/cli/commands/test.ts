import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { MissingSchema } from "../../check/missing-schemas.ts";
import type { InspectSettings } from "../../runtime/load.ts";
import type { SchemaSource } from "../../schema/descriptor.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { DiagnosticError } from "../../syntax/diagnostic.ts";
import type { Interrupts } from "../../testing/engine/stack.ts";
import { DEFAULT_TEST_DIRECTORY } from "../../testing/files/load.ts";
import type { VariableOption } from "../../testing/outside-values.ts";
import { eventJson, versionLine } from "../../testing/report/json.ts";
import { junitXml } from "../../testing/report/junit.ts";
import { eventText } from "../../testing/report/text.ts";
import { type TestEvent, worstOf } from "../../testing/results.ts";
import { runSuite } from "../../testing/suite.ts";
import { type CommandContext, defineCommand, EXIT_FAILURE, EXIT_SUCCESS, usesColor } from "../command.ts";
import { findModule } from "../find-module.ts";
import { namedFrom } from "../print-diagnostics.ts";
import { withInterrupts } from "../test/interrupts.ts";
import { watching } from "../test/watch.ts";
import { InstalledSchemas } from "../validate/installed-schemas.ts";
import { readAssignment, VAR_FILE_OPTION, varFilePaths } from "../var-file.ts";

export const command = defineCommand({
  operands: "[directory]",
  maxOperands: 1,
  description: `Runs the .tftest.hcl and .tofutest.hcl files in the module's directory and in its tests directory.
Mocks and built-in types run in this process. Real providers run on a stack of their own, which is destroyed afterwards.
The exit code is 1 if a test fails.`,
  options: {
    filter: { type: "string", multiple: true, value: "file", description: "Run only this test file; may be repeated" },
    "test-directory": { type: "string", value: "path", description: 'Look for tests here, in place of "tests"' },
    var: { type: "string", multiple: true, value: "name=value", description: "Set a variable; may be repeated" },
    "var-file": VAR_FILE_OPTION,
    verbose: { type: "boolean", description: "Show the plan or the state after each run block" },
    json: { type: "boolean", description: "Print lines of JSON, as `terraform test -json` does" },
    "junit-xml": { type: "string", value: "file", description: "Also write the results as JUnit XML" },
    watch: { type: "boolean", description: "Run again whenever a file changes, until Ctrl-C" },
  },
  examples: ["pulumi-hcl test", "pulumi-hcl test --filter tests/network.tftest.hcl --var region=north --verbose"],

  async run({ options, operands, order }, context): Promise<number> {
    const { cwd, environment, installDirectory, stdout, stderr } = context;
    const { projectDirectory, programDirectory } = await findModule(resolve(cwd, operands[0] ?? "."));
    const variables = order.flatMap(({ name, value = "" }): VariableOption[] => {
      if (name === "var-file") return varFilePaths([value], cwd, programDirectory).map((file) => ({ file }));
      return name === "var" ? [readAssignment(value)] : [];
    });
    const tell = (event: TestEvent): void => print(withNames(event, programDirectory), options, context);

    const runOnce = async (interrupts: Interrupts): Promise<boolean> => {
      const schemas = requiredSchemas(await InstalledSchemas.open(projectDirectory, environment));
      const progress = (line: string): void => void stderr.write(`${line}\n`);
      const place = { projectDirectory, programDirectory, environment, installDirectory };
      const settings: InspectSettings = { ...place, schemas, progress, signal: interrupts.stop };
      if (options.json) stdout.write(versionLine());
      const results = await runSuite(settings, {
        testDirectory: options["test-directory"] ?? DEFAULT_TEST_DIRECTORY,
        filters: (options.filter ?? []).map((name) =>
          existsSync(resolve(cwd, name)) ? resolve(cwd, name) : resolve(programDirectory, name),
        ),
        variables,
        interrupts,
        tell,
      }).catch((cause: unknown) => {
        if (!(cause instanceof DiagnosticError)) throw cause;
        tell({ kind: "diagnostics", diagnostics: cause.diagnostics });
      });
      if (results && options["junit-xml"] !== undefined) {
        const path = resolve(cwd, options["junit-xml"]);
        await mkdir(dirname(path), { recursive: true });
        await writeFile(path, junitXml(results));
      }
      return results !== undefined && worstOf(results) === "pass" && !interrupts.stop.aborted;
    };
    const passed = await withInterrupts(stderr, (interrupts) =>
      options.watch
        ? watching(programDirectory, interrupts.stop, stderr, () => runOnce(interrupts))
        : runOnce(interrupts),
    );
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
  },
});

/** Validation goes on without a schema, but a mock is made from it. */
function requiredSchemas(installed: SchemaSource): SchemaSource {
  const refuse = (cause: unknown): never => {
    throw cause instanceof MissingSchema ? new Error(`${cause.reason}.`) : cause;
  };
  return {
    getSchema: (descriptor) => installed.getSchema(descriptor).catch(refuse),
    getMapping: (name, descriptor) => installed.getMapping(name, descriptor).catch(refuse),
  };
}

/** A module that a run block names calls its files from its own directory, and not from that of the tests. */
function withNames(event: TestEvent, root: string): TestEvent {
  const renamed = <Holder extends { readonly diagnostics: readonly Diagnostic[] }>(holder: Holder): Holder => ({
    ...holder,
    diagnostics: holder.diagnostics.map((each) => namedFrom(root, each)),
  });
  if (event.kind === "run ended") return { ...event, result: renamed(event.result) };
  return event.kind === "diagnostics" ? renamed(event) : event;
}

function print(event: TestEvent, options: { json?: boolean; verbose?: boolean }, context: CommandContext): void {
  const { json, verbose = false } = options;
  const color = { stdout: usesColor(context.stdout, context), stderr: usesColor(context.stderr, context) };
  const { stdout, stderr } = json
    ? { stdout: eventJson(event, verbose), stderr: "" }
    : eventText(event, { verbose, color });
  if (stdout) context.stdout.write(stdout);
  if (stderr) context.stderr.write(stderr);
}
