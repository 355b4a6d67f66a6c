import { type LoadOptions, loadProgram } from "../config/load.ts";
import { checkProgram } from "../runtime/check.ts";
import type { CheckedProgram } from "../runtime/checked-program.ts";
import { distinct } from "../runtime/distinct.ts";
import type { InspectSettings } from "../runtime/inspect.ts";
import { openPackages, type Packages } from "../schema/packages.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import { type Diagnostic, DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";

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
  let packages: Packages | undefined;
  let result: Result | undefined;
  try {
    const { programDirectory: directory } = settings;
    const context = { baseDirectory: directory, preview: true, startedAt: new Date() };
    const resolveRemote = openModuleResolver(settings).resolve;
    const loaded = await loadProgram({ ...values, directory, context, mode: "inspect", resolveRemote });
    if (hasErrors(loaded.diagnostics)) return { diagnostics: loaded.diagnostics };
    for (const diagnostic of loaded.diagnostics) diagnostics.push(diagnostic);
    const { tree } = loaded;
    packages = await openPackages({ ...settings, tree, source: settings.schemas, readOnly: true }, diagnostics);
    const program = await checkProgram(loaded, packages, diagnostics);
    if (!hasErrors(diagnostics)) result = await work(program, diagnostics);
  } catch (cause) {
    if (!(cause instanceof DiagnosticError)) throw cause;
    diagnostics.push(...cause.diagnostics);
  } finally {
    packages?.close();
  }
  return { result: hasErrors(diagnostics) ? undefined : result, diagnostics: distinct(diagnostics) };
}
