import type { NodeOf } from "../../check/graph/node.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { evaluateAt } from "../core/evaluation.ts";
import type { Eventual } from "../core/eventual.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../core/module-instance.ts";
import { upstreamOf } from "../core/upstream.ts";

export function evaluateLocal(instance: ModuleInstance, node: NodeOf<"local">): Eventual<NodeResult> {
  return evaluateAt({ instance, node }, (scope, diagnostics) => {
    const value = evaluate(node.local.value, scope, diagnostics);
    return { value, upstream: upstreamOf(sourcesOf(instance, node), [value]) };
  });
}
