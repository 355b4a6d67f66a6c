import { type LoadOptions, loadProgram } from "../config/load.ts";
import type { Module, ModuleTree } from "../config/model.ts";
import { EngineError, type Properties, type Registration } from "../engine/monitor.ts";
import { openPackages, type Packages } from "../schema/packages.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import { collectThrown, type Diagnostic, error, hasErrors } from "../syntax/diagnostic.ts";
import { checkProgram } from "./check.ts";
import type { CheckedProgram } from "./checked-program.ts";
import { distinct } from "./distinct.ts";
import { type GraphNode, nodesUnder, withAllNeeds } from "./graph/node.ts";
import type { NodeResult } from "./module-instance.ts";
import { performPass } from "./pass.ts";
import { Run } from "./run.ts";
import type { RunSettings } from "./run-settings.ts";

/** What differs between deploying a program and constructing a component. */
export interface Target {
  readonly loading: Pick<LoadOptions, "mode" | "config" | "environment" | "inputs">;
  readonly componentName?: string;
  /** The stack or the component. */
  readonly container: Registration;
  /** What the container gives as its outputs. */
  exportOutputs(outputs: ReadonlyMap<string, NodeResult>, module: Module): Properties;
}

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  /** Also without an error of ours, when the engine has told the user why. */
  readonly failed: boolean;
  readonly urn?: string;
  readonly outputs?: Properties;
}

/** Checks a root module, and only if nothing is wrong deploys it. Rejects only for a bug of ours. */
export async function deploy(settings: RunSettings, target: Target): Promise<Outcome> {
  const diagnostics: Diagnostic[] = [];
  let packages: Packages | undefined;
  try {
    const loaded = await load(settings, target, diagnostics);
    // The providers of a program that was read only in part would give errors that are not the user's.
    const found = hasErrors(diagnostics) ? [] : diagnostics;
    const readOnly = target.componentName !== undefined || hasErrors(diagnostics);
    packages = await openPackages({ ...settings, tree: loaded.tree, source: settings.schemas, readOnly }, found);
    const program = await checkProgram(loaded, packages, diagnostics, target.componentName);
    await checkCliVersion(loaded.tree, settings, diagnostics);
    if (!hasErrors(diagnostics)) {
      const outcome = await runPasses(program, settings, target);
      return { ...outcome, diagnostics: distinct(diagnostics.concat(outcome.diagnostics)) };
    }
  } catch (cause) {
    collectThrown(cause, diagnostics);
  } finally {
    packages?.close();
  }
  return { diagnostics: distinct(diagnostics), failed: true };
}

async function load(
  settings: RunSettings,
  { loading }: Target,
  diagnostics: Diagnostic[],
): ReturnType<typeof loadProgram> {
  const { programDirectory, projectDirectory, environment, signal, preview } = settings;
  const resolver = openModuleResolver({ projectDirectory, environment, signal });
  const loaded = await loadProgram({
    ...loading,
    directory: programDirectory,
    context: { baseDirectory: programDirectory, preview, startedAt: new Date() },
    stack: settings,
    resolveRemote: resolver.resolve,
  });
  for (const diagnostic of loaded.diagnostics) diagnostics.push(diagnostic);
  if (!hasErrors(diagnostics)) await resolver.saveLock();
  return loaded;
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

async function runPasses(program: CheckedProgram, settings: RunSettings, target: Target): Promise<Outcome> {
  let spreadCreatesFirst = new Set<GraphNode>();
  if (needsRehearsal(program, settings)) {
    const rehearsal = new Run(program, "rehearse", settings);
    await performPass(rehearsal, target.container);
    const errors = rehearsal.diagnostics.filter(({ severity }) => severity === "error");
    if (rehearsal.failed) return { diagnostics: errors, failed: true };
    spreadCreatesFirst = withAllNeeds([
      ...rehearsal.createsFirst,
      ...nodesUnder(program.root).filter(alwaysCreatesFirst),
    ]);
  }

  const run = new Run(program, "deploy", settings, spreadCreatesFirst);
  const result = await performPass(run, target.container);
  const urn = result.container?.urn;
  const outputs = result.outputs && target.exportOutputs(result.outputs, program.root.tree.module);
  if (urn !== undefined && outputs) run.attempt(() => run.monitor.registerOutputs(urn, outputs));
  await run.finish();
  return { diagnostics: run.diagnostics, failed: run.failed, urn, outputs };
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

/** A rehearsal does not reach a block whose instances it cannot know. */
export function alwaysCreatesFirst(node: GraphNode): boolean {
  const flag = node.kind === "resource" ? node.resource.lifecycle.createBeforeDestroy : undefined;
  return flag?.kind === "bool" && flag.value;
}
