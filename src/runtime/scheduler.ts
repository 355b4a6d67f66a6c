import type { GraphNode } from "../check/graph/node.ts";
import { callMethod } from "./blocks/calls/method-calls.ts";
import { runCheck } from "./blocks/checks.ts";
import { evaluateLocal } from "./blocks/locals.ts";
import { expandModuleCall } from "./blocks/modules/calls.ts";
import { gatherModuleValue } from "./blocks/modules/values.ts";
import { evaluateOutput } from "./blocks/outputs.ts";
import { configureProvider, passProvider } from "./blocks/providers.ts";
import { evaluateMoves } from "./blocks/refactoring/computed-moves.ts";
import { evaluateImport } from "./blocks/refactoring/imports.ts";
import { deployResource } from "./blocks/resources/block.ts";
import { evaluateVariable } from "./blocks/variables.ts";
import { andThen, type Eventual } from "./core/eventual.ts";
import { allSucceed, haveSucceeded, type ModuleInstance, type NodeResult } from "./core/module-instance.ts";
import { Pace } from "./core/pace.ts";
import { Halted } from "./core/run.ts";
import { describeAddress } from "./core/site.ts";
import { Substitutes } from "./core/substitutes.ts";

/** Starts each node of a module instance as soon as all it needs has succeeded. A failure skips only what needs it. */
export function startModule(instance: ModuleInstance): void {
  const { run } = instance;
  const address = (): string | undefined => describeAddress(run, instance.address);
  for (const node of instance.graph.nodes) {
    instance.outcomes.push(
      isReadyValue(instance, node)
        ? run.attemptNow(() => complete(instance, node), node.range, address)
        : run.attempt(() => completeWhenReady(instance, node), node.range, address),
    );
  }
}

/** Any other node starts later, because it may wait for one that has no outcome yet. */
function isReadyValue(instance: ModuleInstance, { kind, reads, follows }: GraphNode): boolean {
  const isValue = kind === "variable" || kind === "local" || kind === "output";
  return isValue && haveSucceeded(instance, reads) && haveSucceeded(instance, follows);
}

async function completeWhenReady(instance: ModuleInstance, node: GraphNode): Promise<void> {
  if (!(await allSucceed(instance, node.reads)) || !(await allSucceed(instance, node.follows))) throw new Halted();
  await complete(instance, node);
}

function complete(instance: ModuleInstance, node: GraphNode): Eventual<void> {
  if (instance.run.settings.signal.aborted) throw new Halted();
  const substitute = instance.run.state(Substitutes).resultOf?.(instance, node);
  return andThen(substitute ?? perform(instance, node), (result) => {
    instance.results[node.slot] = result;
    for (const inner of result.called?.instances ?? []) startModule(inner);
  });
}

function perform(instance: ModuleInstance, node: GraphNode): Eventual<NodeResult> {
  switch (node.kind) {
    case "variable":
      return evaluateVariable(instance, node);
    case "local":
      return evaluateLocal(instance, node);
    case "output":
      return evaluateOutput(instance, node);
    case "resource":
      return andThen(instance.run.state(Pace).turn(), () => deployResource(instance, node));
    case "provider":
      return configureProvider(instance, node);
    case "passedProvider":
      return passProvider(instance, node);
    case "methodCall":
      return callMethod(instance, node);
    case "check":
      return runCheck(instance, node);
    case "import":
      return evaluateImport(instance, node);
    case "moves":
      return evaluateMoves(instance, node);
    case "expansion":
      return expandModuleCall(instance, node);
    case "moduleValue":
      return gatherModuleValue(instance, node);
  }
}
