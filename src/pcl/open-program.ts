import type { CheckedProgram } from "../check/checked-program.ts";
import { distinct } from "../check/distinct.ts";
import type { LoadOptions } from "../config/load.ts";
import type { ModuleTree } from "../config/model.ts";
import { INVALID_ARGUMENT } from "../eval/call.ts";
import type { InspectSettings } from "../runtime/load.ts";
import { loadRoot, withCheckedProgram } from "../runtime/load.ts";
import { collectThrown, type Diagnostic, error, hasErrors } from "../syntax/diagnostic.ts";

export interface Converted<Result> {
  /** Absent after an error. */
  readonly result?: Result;
  readonly diagnostics: readonly Diagnostic[];
}

/** Loads and checks an HCL program that has no stack, and hands it to `work` unless it has errors. */
export async function withProgram<Result>(
  settings: InspectSettings,
  values: Pick<LoadOptions, "config" | "environment" | "stack">,
  work: (program: CheckedProgram, diagnostics: Diagnostic[]) => Promise<Result>,
): Promise<Converted<Result>> {
  const diagnostics: Diagnostic[] = [];
  // Those of the work are a list to go through, so none is left out.
  const findings: Diagnostic[] = [];
  let result: Result | undefined;
  try {
    const loaded = await loadRoot(settings, "fetch", { ...values, mode: "inspect" });
    for (const diagnostic of loaded.diagnostics) diagnostics.push(relaxed(diagnostic));
    if (!hasErrors(diagnostics)) reportMissingModules(loaded.tree, diagnostics);
    if (hasErrors(diagnostics)) return { diagnostics };
    result = await withCheckedProgram({ ...loaded, diagnostics }, settings, {
      access: "fetch",
      work: (program) => work(program, findings),
    });
  } catch (cause) {
    collectThrown(cause, diagnostics);
  }
  return {
    result: hasErrors(diagnostics) || hasErrors(findings) ? undefined : result,
    diagnostics: [...distinct(diagnostics), ...findings],
  };
}

/** A function may read a file that has yet to be built. The program's structure is sound all the same. */
function relaxed(diagnostic: Diagnostic): Diagnostic {
  return diagnostic.summary === INVALID_ARGUMENT ? { ...diagnostic, severity: "warning" } : diagnostic;
}

/** Without a stack, loading only warns of a module that it cannot find. */
function reportMissingModules({ module, children }: ModuleTree, diagnostics: Diagnostic[]): void {
  for (const { name, range } of module.moduleCalls.values()) {
    const child = children.get(name);
    if (child) reportMissingModules(child, diagnostics);
    else {
      const hint = "Run pulumi install. If its source uses a variable, give that a default.";
      diagnostics.push(error("Module not available", `The module "${name}" could not be loaded.`, range, hint));
    }
  }
}
