import type { CheckedProgram } from "../check/checked-program.ts";
import { distinct } from "../check/distinct.ts";
import { nodesUnder } from "../check/graph/node.ts";
import type { LoadOptions } from "../config/load.ts";
import type { ModuleTree } from "../config/model.ts";
import { EngineError, type Properties, type Registration } from "../engine/monitor.ts";
import { collectThrown, type Diagnostic, error } from "../syntax/diagnostic.ts";
import { ReplacementOrder } from "./blocks/resources/replacement-order.ts";
import type { Eventual } from "./core/eventual.ts";
import type { NodeResult } from "./core/module-instance.ts";
import { Run } from "./core/run.ts";
import type { RunSettings } from "./core/run-settings.ts";
import { loadRoot, withCheckedProgram } from "./load.ts";
import { performPass } from "./pass.ts";
import { withPlanTime } from "./plan-time.ts";
import { warnOfUnadoptedState } from "./unadopted-state.ts";

/** What differs between deploying a program and constructing a component. */
export interface Target {
  readonly loading: Pick<LoadOptions, "mode" | "config" | "environment" | "inputs" | "varFiles">;
  /** Further checks of the modules, before anything runs. */
  check?(tree: ModuleTree, diagnostics: Diagnostic[]): void;
  readonly componentName?: string;
  /** The stack or the component. */
  readonly container: Registration;
  /** What the container gives as its outputs. */
  exportOutputs(outputs: ReadonlyMap<string, NodeResult>, run: Run): Eventual<Properties>;
}

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  /** May be true with no error among the diagnostics, when the engine has told the user why. */
  readonly failed: boolean;
  readonly urn?: string;
  readonly outputs?: Properties;
}

/** Checks a root module, and only if nothing is wrong deploys it. Rejects only for a bug of ours. */
export async function deploy(settings: RunSettings, target: Target): Promise<Outcome> {
  const { programDirectory: baseDirectory, preview } = settings;
  const { componentName } = target;
  const access = componentName === undefined ? "record" : "record modules";
  const context = { baseDirectory, preview, startedAt: new Date() };
  let diagnostics: Diagnostic[] = [];
  let outcome: Outcome | undefined;
  try {
    const loaded = await loadRoot(settings, access, { ...target.loading, context, stack: settings });
    diagnostics = loaded.diagnostics;
    target.check?.(loaded.tree, diagnostics);
    // An engine that has gone fails the run by itself.
    const progress = (message: string): void => void settings.monitor.log("info", `${message}\n`).catch(() => {});
    outcome = await withCheckedProgram(
      loaded,
      { ...settings, progress },
      {
        access,
        componentName,
        alsoCheck: (found) => checkCliVersion(loaded.tree, settings, found),
        work: (program) => runPasses(program, settings, target),
      },
    );
  } catch (cause) {
    collectThrown(cause, diagnostics);
  }
  return { failed: true, ...outcome, diagnostics: distinct(diagnostics.concat(outcome?.diagnostics ?? [])) };
}

async function checkCliVersion(tree: ModuleTree, settings: RunSettings, diagnostics: Diagnostic[]): Promise<void> {
  const wanted = tree.requiredVersionRange;
  if (wanted) {
    await settings.monitor.requireVersion(wanted.value).catch((cause: unknown) => {
      if (!(cause instanceof EngineError)) throw cause;
      const hint = "Use another version of the Pulumi CLI, or change the range.";
      diagnostics.push(error("Unsupported Pulumi version", cause.message, wanted.range, hint));
    });
  }
  for (const child of tree.children.values()) await checkCliVersion(child, settings, diagnostics);
}

async function runPasses(checked: CheckedProgram, settings: RunSettings, target: Target): Promise<Outcome> {
  const [program, container] = withPlanTime(checked, target.container, settings);
  const run = new Run(program, "deploy", settings);
  const errors = needsRehearsal(program, settings) ? await rehearse(run, container) : undefined;
  if (errors) return { diagnostics: errors, failed: true };

  if (program.componentName === undefined) await warnOfUnadoptedState(run);
  const result = await performPass(run, container);
  const urn = result.container?.urn;
  const outputs = result.outputs && (await target.exportOutputs(result.outputs, run));
  if (urn !== undefined && outputs) run.attempt(() => run.monitor.registerOutputs(urn, outputs));
  await run.finish();
  return { diagnostics: run.diagnostics, failed: run.failed, urn, outputs };
}

/** Gives the errors if it fails. */
async function rehearse(run: Run, container: Registration): Promise<Diagnostic[] | undefined> {
  const rehearsal = new Run(run.program, "rehearse", run.settings);
  await performPass(rehearsal, container);
  if (rehearsal.failed) return rehearsal.diagnostics.filter(({ severity }) => severity === "error");
  run.state(ReplacementOrder).learnFrom(rehearsal);
  return undefined;
}

/**
 * An update is rehearsed so that an error comes before any change, and a program with providers so that it comes
 * before any is configured. A rehearsal also finds where `create_before_destroy` is set, which must spread ahead of it.
 */
function needsRehearsal({ root, bindings }: CheckedProgram, { preview }: RunSettings): boolean {
  return (
    !preview ||
    [...bindings.values()].some(({ type }) => type.package) ||
    nodesUnder(root).some((node) => node.kind === "resource" && node.resource.lifecycle.createBeforeDestroy)
  );
}
