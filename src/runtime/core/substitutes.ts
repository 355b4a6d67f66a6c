import type { GraphNode } from "../../check/graph/node.ts";
import type { Value } from "../../values/value.ts";
import type { ModuleInstance, NodeResult } from "./module-instance.ts";

/** What a way in puts in the place of parts of a program. It sets these before the pass begins. */
export class Substitutes {
  /** A result that a node has without being evaluated. */
  resultOf?: (instance: ModuleInstance, node: GraphNode) => NodeResult | undefined;
  /** Names that hide the module's references, for a block that is written outside the module. */
  symbolsAt?: (node: GraphNode) => ReadonlyMap<string, Value> | undefined;
}
