import { evaluate } from "../../eval/evaluate.ts";
import type { Eventual } from "../eventual.ts";
import type { NodeOf } from "../graph/node.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../module-instance.ts";
import { evaluateAt } from "../site.ts";
import { upstreamOf } from "../upstream.ts";

export function evaluateLocal(instance: ModuleInstance, node: NodeOf<"local">): Eventual<NodeResult> {
  return evaluateAt({ instance, node }, (scope, diagnostics) => {
    const value = evaluate(node.local.value, scope, diagnostics);
    return { value, upstream: upstreamOf(sourcesOf(instance, node), [value]) };
  });
}
