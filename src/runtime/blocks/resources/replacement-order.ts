import type { GraphNode } from "../../../check/graph/node.ts";
import { alwaysCreatesFirst, nodesUnder, withAllNeeds } from "../../../check/graph/node.ts";
import type { Run } from "../../core/run.ts";

/** Which resources create their replacement before they are destroyed. */
export class ReplacementOrder {
  readonly #declared = new Set<GraphNode>();
  /** Resources that create first because something that depends on them does. */
  #spread: ReadonlySet<GraphNode> = new Set();

  /** `create_before_destroy` spreads to dependencies, which run earlier, so a run learns of it from its rehearsal. */
  learnFrom(rehearsal: Run): void {
    const declared = rehearsal.state(ReplacementOrder).#declared;
    this.#spread = withAllNeeds([...declared, ...nodesUnder(rehearsal.program.root).filter(alwaysCreatesFirst)]);
  }

  /**
   * The `deleteBeforeReplace` of a block that has this `create_before_destroy`. Undefined leaves it to the provider.
   */
  deletesFirst(node: GraphNode, createsFirst: boolean | undefined): boolean | undefined {
    if (createsFirst) this.#declared.add(node);
    if (node.graph.tree.module.dialect.replacementOrder === "delete-first") {
      return !(createsFirst || this.#spread.has(node));
    }
    return createsFirst === undefined ? undefined : !createsFirst;
  }
}
