import { distinct } from "../check/distinct.ts";
import type { Form } from "../check/inference/form.ts";
import { outputForms } from "../check/inference/output-forms.ts";
import { type LoadedProgram, withEveryCall } from "../config/load.ts";
import type { ModuleTree } from "../config/model.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Value } from "../values/value.ts";
import { offlineMonitor } from "./core/offline-monitor.ts";
import { Run } from "./core/run.ts";
import type { RunSettings } from "./core/run-settings.ts";
import type { InspectSettings } from "./load.ts";
import { loadRoot, withCheckedProgram } from "./load.ts";
import { performPass } from "./pass.ts";
import { stackRegistration } from "./program.ts";

export interface Description {
  readonly tree: ModuleTree;
  /** What each output is while all variables are unknown, which tells its type. Empty after an error. */
  readonly outputs: ReadonlyMap<string, Value>;
  /** What each output can be, which often tells more than its value does. Empty after an error. */
  readonly forms: ReadonlyMap<string, Form>;
  readonly diagnostics: readonly Diagnostic[];
}

/** Evaluates a root module with no stack and no engine. */
export async function describeModule(given: InspectSettings): Promise<Description> {
  const settings = withoutStack(given);
  const loaded = await loadRoot(settings, "fetch", { mode: "inspect", inputs: new Map() });
  const { tree, diagnostics } = loaded;
  const outputs = new Map<string, Value>();
  let forms = new Map<string, Form>();
  await withCheckedProgram({ ...loaded, tree: withEveryCall(tree) }, settings, {
    access: "fetch",
    async work(program) {
      forms = outputForms(program);
      const run = new Run(program, "describe", settings);
      const result = await performPass(run, stackRegistration(settings));
      for (const [name, { value }] of result.outputs ?? []) outputs.set(name, value);
      for (const diagnostic of run.diagnostics) diagnostics.push(diagnostic);
    },
  });
  return { tree, outputs, forms, diagnostics: distinct(diagnostics) };
}

/** Loads a root module from what is on this machine. A variable that only a stack could set is unknown. */
export function loadOffline(
  settings: Omit<InspectSettings, "schemas">,
  varFiles?: readonly string[],
): Promise<LoadedProgram> {
  return loadRoot(settings, "offline", {
    mode: "inspect",
    environment: settings.environment,
    varFiles,
    mayLackTfvars: true,
  });
}

/** The settings of a run that has no stack and no engine. */
export function withoutStack(settings: InspectSettings): RunSettings {
  const names = { project: "project", stack: "stack", organization: "" };
  const monitor = offlineMonitor(names);
  return { ...settings, ...names, config: new Map(), secretConfigKeys: new Set(), preview: true, parallel: 1, monitor };
}
