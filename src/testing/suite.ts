import { relative, resolve } from "node:path";
import { distinct } from "../check/distinct.ts";
import { openDirectory } from "../config/files.ts";
import { formatAddress } from "../config/instance-address.ts";
import { loadModule } from "../config/module.ts";
import { readProject } from "../packages/project-file.ts";
import { parseUrn } from "../runtime/core/urn.ts";
import type { InspectSettings } from "../runtime/load.ts";
import { textMember } from "../sources/json.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";
import { didYouMean } from "../syntax/suggest.ts";
import { objectValue } from "../values/build.ts";
import type { Value } from "../values/value.ts";
import type { Interrupts } from "./engine/stack.ts";
import { checkOverrides } from "./files/check.ts";
import { loadTestFiles, openTestDirectory } from "./files/load.ts";
import type { TestFile } from "./files/model.ts";
import { Validator } from "./mocks/validator.ts";
import { type OutsideValues, readAutomaticFiles, readOutsideValues, type VariableOption } from "./outside-values.ts";
import { Programs } from "./programs.ts";
import { type FileResult, type RunOutcome, type RunResult, type TestEvent, worstOf } from "./results.ts";
import { executeRunBlock, type SuiteContext } from "./run-block.ts";
import type { TestState } from "./state.ts";

export interface SuiteOptions {
  readonly testDirectory: string;
  /** The absolute paths of the files to run. With none, all are run. */
  readonly filters: readonly string[];
  readonly variables: readonly VariableOption[];
  readonly interrupts: Interrupts;
  tell(event: TestEvent): void;
}

/** The name that `terraform.workspace` has in Terraform's tests. */
const STACK = "default";
const SKIPPED: RunOutcome = { status: "skip", diagnostics: [] };

/** Runs a module's test files. Throws a `DiagnosticError`, before it runs any, if one of them or a module is faulty. */
export async function runSuite(settings: InspectSettings, options: SuiteOptions): Promise<FileResult[]> {
  const { programDirectory: root, projectDirectory, environment } = settings;
  const { tell, interrupts } = options;
  const diagnostics: Diagnostic[] = [];
  const files = chosen(loadTestFiles(root, options.testDirectory, diagnostics), root, options.filters, diagnostics);
  const module = loadModule(openDirectory(root, root), []);
  const outside = readOutsideValues(module, environment, options.variables, diagnostics);
  const tests = openTestDirectory(root, options.testDirectory, []);
  const inTests = new Map([...outside, ...(tests ? readAutomaticFiles(tests, module, diagnostics) : [])]);
  if (hasErrors(diagnostics)) throw new DiagnosticError(distinct(diagnostics));

  const project = textMember(await readProject(projectDirectory, /name/), "name") ?? "test";
  const names = { project, stack: STACK, organization: "organization" };
  const context = {
    settings,
    names,
    interrupts,
    programs: new Programs(settings, "copy modules"),
    validator: new Validator(settings),
  };
  try {
    await context.programs.load();
    for (const file of files) {
      const loaded = await Promise.all(file.runs.map((run) => context.programs.load(run.module)));
      if (loaded.length > 0)
        diagnostics.push(
          ...checkOverrides(
            file.overrides,
            loaded.map(({ tree }) => tree),
          ),
        );
    }
    tell({ kind: "diagnostics", diagnostics });
    tell({ kind: "found", files: new Map(files.map(({ name, runs }) => [name, runs.map((run) => run.name)])) });
    const results: FileResult[] = [];
    for (const file of files)
      results.push(await runFile(file, file.isInTestDirectory ? inTests : outside, context, tell));
    tell({ kind: "ended", results });
    return results;
  } finally {
    context.programs.close();
    context.validator.close();
  }
}

function chosen(files: TestFile[], root: string, filters: readonly string[], diagnostics: Diagnostic[]): TestFile[] {
  const paths = files.map(({ name }) => resolve(root, name));
  for (const filter of hasErrors(diagnostics) ? [] : filters.filter((each) => !paths.includes(each))) {
    const name = relative(root, filter);
    const hint =
      didYouMean(
        name,
        files.map((file) => file.name),
      ) ?? "--filter takes the path of a test file.";
    diagnostics.push(error("Unknown test file", `${name} is not one of the module's test files.`, undefined, hint));
  }
  return files.filter((_, at) => filters.length === 0 || filters.includes(paths[at] ?? ""));
}

async function runFile(
  file: TestFile,
  outside: OutsideValues,
  context: SuiteContext,
  tell: SuiteOptions["tell"],
): Promise<FileResult> {
  const { stop } = context.interrupts;
  const outputs = new Map<string, Value>();
  const values = {
    file,
    outside,
    outputs,
    context: { baseDirectory: context.settings.programDirectory, preview: false, startedAt: new Date() },
    declared: (await context.programs.load()).tree.module.variables,
    evaluated: new Map(),
  };
  /** The state that was applied last comes last. */
  const states = new Map<string, TestState>();
  const runs: RunResult[] = [];
  let isClean: boolean;
  let hasErred = false;
  tell({ kind: "file started", file: file.name });
  try {
    for (const block of file.runs) {
      const startedAt = new Date();
      let outcome = SKIPPED;
      if (!stop.aborted && !hasErred) {
        const state = states.get(block.stateKey) ?? { instances: new Map() };
        if (block.command === "apply") states.delete(block.stateKey);
        states.set(block.stateKey, state);
        tell({ kind: "run started", file: file.name, run: block.name });
        outcome = await executeRunBlock(block, state, values, context);
      }
      if (outcome.snapshot) outputs.set(block.name, objectValue(outcome.snapshot.outputs));
      const result = { ...outcome, name: block.name, startedAt, milliseconds: Date.now() - startedAt.getTime() };
      runs.push(result);
      hasErred ||= result.status === "error";
      tell({ kind: "run ended", file: file.name, result });
    }
  } finally {
    isClean = await tearDown(file, [...states.values()].reverse(), tell);
  }
  const result: FileResult = { name: file.name, status: isClean ? worstOf(runs) : "error", runs };
  tell({ kind: "file ended", result });
  return result;
}

/** Destroys the real resources of each state, and tells whether all are gone. */
async function tearDown(
  { name: file }: TestFile,
  states: readonly TestState[],
  tell: SuiteOptions["tell"],
): Promise<boolean> {
  tell({ kind: "teardown", file });
  let isClean = true;
  for (const { stack, instances, teardown } of states) {
    const failure = await stack?.destroy(teardown);
    if (!failure) continue;
    isClean = false;
    const addresses = new Map([...instances.values()].map(({ urn, address }) => [urn, formatAddress(address)]));
    const resources = failure.urns.map((urn) => addresses.get(urn) ?? parseUrn(urn).name);
    tell({ kind: "diagnostics", file, diagnostics: failure.diagnostics });
    tell({ kind: "leftovers", file, leftovers: { resources, command: failure.command, directory: failure.directory } });
  }
  return isClean;
}
