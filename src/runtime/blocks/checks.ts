import type { NodeOf } from "../../check/graph/node.ts";
import { warning } from "../../syntax/diagnostic.ts";
import { nullValue } from "../../values/build.ts";
import { checkConditions } from "../core/conditions.ts";
import type { ModuleInstance, NodeResult } from "../core/module-instance.ts";
import { NO_UPSTREAM } from "../core/upstream.ts";

/** Evaluates a `check` block. A false assertion only warns, and one that cannot be evaluated is an error. */
export async function runCheck(instance: ModuleInstance, node: NodeOf<"check">): Promise<NodeResult> {
  await checkConditions({ instance, node }, node.check.assertions, (message, { condition }) =>
    warning(`Check "${node.check.name}" failed`, message, condition.range),
  );
  return { value: nullValue(), upstream: NO_UPSTREAM };
}
