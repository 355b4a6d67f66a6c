import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Sent } from "../../proto/codec.ts";
import type { InstallDependenciesRequest, InstallDependenciesResponse } from "../../proto/generated/language.ts";
import { componentDirectories, PLUGIN_FILE_NAME } from "../component/layout.ts";
import { type LoadedProgram, loadProgram } from "../config/load.ts";
import type { ModuleTree } from "../config/model.ts";
import type { RemoteModuleResolver } from "../config/module-source.ts";
import { Installation } from "../packages/installation.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import type { ResolverOptions } from "../sources/resolver-options.ts";
import { type Diagnostic, DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { renderDiagnostic } from "../syntax/render.ts";
import { asLiteralString } from "../syntax/static.ts";
import { type HostContext, locateProgram } from "./context.ts";

export interface InstallOptions extends ResolverOptions {
  readonly programDirectory: string;
}

/** A root module: the program, or one component of a package. */
export interface Root extends LoadedProgram {
  readonly directory: string;
}

/** Fetches the modules, and then the Terraform providers that they and the program need. */
export async function installDependencies(
  request: InstallDependenciesRequest,
  context: HostContext,
  send: (response: Sent<typeof InstallDependenciesResponse>) => void,
): Promise<void> {
  const progress = (message: string): void => send({ stdout: Buffer.from(`${message}\n`) });
  const place = { ...locateProgram(request.info, context), signal: context.signal, progress };
  for (const { directory, tree, diagnostics } of await installModules(place)) {
    const found: Diagnostic[] = [];
    const installation = await Installation.read(tree, { ...place, programDirectory: directory }, found);
    const failures = await installation.obtain("fetch");
    if (failures.length > 0) throw new DiagnosticError(failures);
    const warnings = installation.warnings;
    // A program with errors may have been read only in part, and the rest may have other constraints.
    if (!hasErrors([...diagnostics, ...found])) await installation.pin(warnings);
    for (const warning of warnings) progress(renderDiagnostic(warning, {}));
  }
}

/**
 * Fetches every remote module and records it in the lock file. Rejects if one cannot be had. Other mistakes in the
 * program stop only an upgrade, which must know every source; they are among the diagnostics of the roots.
 */
export async function installModules(options: InstallOptions): Promise<Root[]> {
  const { roots, record } = await fetchModules(options);
  await record();
  return roots;
}

/** The first half of `installModules`. The lock file stays as it is until `record` is called. */
export async function fetchModules(options: InstallOptions): Promise<{ roots: Root[]; record(): Promise<void> }> {
  const { programDirectory, environment, upgrade } = options;
  const isPackage = existsSync(join(programDirectory, PLUGIN_FILE_NAME));
  const resolver = openModuleResolver({ ...options, isPackage, copies: "make" });
  const failures = new Set<Diagnostic>();
  const resolveRemote: RemoteModuleResolver = (request) =>
    resolver.resolve(request).catch((cause: unknown) => {
      if (cause instanceof DiagnosticError) for (const failure of cause.diagnostics) failures.add(failure);
      throw cause;
    });
  const programs = await Promise.all(
    (isPackage ? componentDirectories(programDirectory) : [programDirectory]).map(async (directory) => ({
      ...(await loadProgram({ directory, mode: "inspect", environment, resolveRemote, mayLackTfvars: true })),
      directory,
    })),
  );
  const diagnostics = programs.flatMap((program) => program.diagnostics);
  if (upgrade && hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  const knowsEverySource = !hasErrors(diagnostics) && programs.every(({ tree }) => hasFixedSources(tree));
  const record = async (): Promise<void> => {
    await resolver.saveLock({ prune: upgrade || knowsEverySource });
    if (failures.size > 0) throw new DiagnosticError(diagnostics.filter((diagnostic) => failures.has(diagnostic)));
  };
  return { roots: programs, record };
}

/** A computed source may differ from stack to stack. */
function hasFixedSources({ module, children }: ModuleTree): boolean {
  const expressions = [...module.moduleCalls.values()].flatMap(({ source, version }) => [source, version ?? source]);
  const isFixed = expressions.every((expression) => asLiteralString(expression)?.includes("${") === false);
  return isFixed && [...children.values()].every(hasFixedSources);
}
