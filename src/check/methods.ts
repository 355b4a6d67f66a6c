import type { Package } from "../schema/package.ts";
import type { FunctionShape } from "../schema/shape.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { error } from "../syntax/diagnostic.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { Binding } from "./bindings.ts";
import { receiverOf } from "./graph/link.ts";
import type { GraphNode, NodeOf } from "./graph/node.ts";

interface Method {
  readonly receiver: GraphNode;
  readonly owner: Package | undefined;
  readonly shape: FunctionShape;
}

/**
 * The method that a `call` block calls. Undefined when the receiver has no such method, or its own type was not found.
 */
export function methodOf(
  node: NodeOf<"methodCall">,
  bindings: ReadonlyMap<GraphNode, Binding>,
  diagnostics: Diagnostic[],
): Method | undefined {
  const { method, receiver: address, range } = node.methodCall;
  const receiver = receiverOf(node);
  const type = receiver && bindings.get(receiver)?.type;
  if (!receiver || !type) return undefined;
  const methods = (type.role === "managed" && type.shape?.methods) || new Map<string, FunctionShape>();
  const shape = methods.get(method);
  if (shape) return { receiver, owner: type.package, shape };
  const hint = didYouMean(method, methods.keys());
  diagnostics.push(error("Unknown method", `${address} has no method "${method}".`, range, hint));
  return undefined;
}
