import { type LoadedProgram, loadProgram, withEveryCall } from "../config/load.ts";
import type { ModuleTree } from "../config/model.ts";
import { openPackages, type Packages } from "../schema/packages.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import { collectThrown, type Diagnostic, hasErrors } from "../syntax/diagnostic.ts";
import type { Value } from "../values/value.ts";
import { checkProgram } from "./check.ts";
import { distinct } from "./distinct.ts";
import { offlineMonitor } from "./offline-monitor.ts";
import { performPass } from "./pass.ts";
import { stackRegistration } from "./program.ts";
import { Run } from "./run.ts";
import type { RunSettings } from "./run-settings.ts";

export type InspectSettings = Pick<
  RunSettings,
  "projectDirectory" | "programDirectory" | "environment" | "schemas" | "signal"
>;

export interface Description {
  readonly tree: ModuleTree;
  /** What each output is while all variables are unknown, which tells its type. Empty after an error. */
  readonly outputs: ReadonlyMap<string, Value>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Evaluates a root module with no stack and no engine. */
export async function describeModule(given: InspectSettings): Promise<Description> {
  const settings = withoutStack(given);
  const { programDirectory: directory } = settings;
  const resolveRemote = openModuleResolver(settings).resolve;
  const loaded = await loadProgram({ directory, mode: "inspect", inputs: new Map(), resolveRemote });
  const { tree, diagnostics } = loaded;
  const outputs = new Map<string, Value>();
  let packages: Packages | undefined;
  try {
    packages = await openPackages({ ...settings, tree, source: settings.schemas, readOnly: true }, diagnostics);
    const program = await checkProgram(loaded, packages, diagnostics);
    if (!hasErrors(diagnostics)) {
      const run = new Run(program, "describe", settings);
      const result = await performPass(run, stackRegistration(settings));
      for (const [name, { value }] of result.outputs ?? []) outputs.set(name, value);
      for (const diagnostic of run.diagnostics) diagnostics.push(diagnostic);
    }
  } catch (cause) {
    collectThrown(cause, diagnostics);
  } finally {
    packages?.close();
  }
  return { tree, outputs, diagnostics: distinct(diagnostics) };
}

/** Loads a root module from what is on this machine. A variable that only a stack could set is unknown. */
export async function loadOffline(settings: Omit<InspectSettings, "schemas">): Promise<LoadedProgram> {
  const { programDirectory: directory, environment } = settings;
  const resolveRemote = openModuleResolver({ ...settings, offline: true }).resolve;
  const loaded = await loadProgram({ directory, mode: "inspect", environment, resolveRemote });
  return { ...loaded, tree: withEveryCall(loaded.tree) };
}

export function withoutStack(settings: InspectSettings): RunSettings {
  const names = { project: "project", stack: "stack", organization: "" };
  const monitor = offlineMonitor(names);
  return { ...settings, ...names, config: new Map(), secretConfigKeys: new Set(), preview: true, parallel: 1, monitor };
}
