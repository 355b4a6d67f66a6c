import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { addressOf, type GraphNode, type ModuleGraph, needsOf, nodesUnder } from "./node.ts";

const STEPS_SHOWN = 20;

interface Visit {
  readonly node: GraphNode;
  readonly needs: Iterator<GraphNode>;
}

/** One error for each cycle that shares no node with another that is reported. */
export function findCycles(root: ModuleGraph): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const seen = new Set<GraphNode>();
  const path: Visit[] = [];
  const depthOnPath = new Map<GraphNode, number>();
  /** The nodes on the path below this depth may already be part of a reported cycle. */
  let reportedDepth = 0;

  const enter = (node: GraphNode): void => {
    seen.add(node);
    depthOnPath.set(node, path.length);
    path.push({ node, needs: needsOf(node).values() });
  };

  for (const start of nodesUnder(root)) {
    if (!seen.has(start)) enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const next = visit.needs.next();
      if (next.done) {
        depthOnPath.delete(visit.node);
        path.pop();
        reportedDepth = Math.min(reportedDepth, path.length);
        continue;
      }
      const depth = depthOnPath.get(next.value);
      if (depth === undefined) {
        if (!seen.has(next.value)) enter(next.value);
      } else if (depth >= reportedDepth) {
        diagnostics.push(cycleError(next.value, path.slice(depth)));
        reportedDepth = path.length;
      }
    }
  }
  return diagnostics;
}

function cycleError(first: GraphNode, cycle: readonly Visit[]): Diagnostic {
  const steps = cycle.slice(0, STEPS_SHOWN).map(({ node }) => `  ${addressOf(node)} (${placeOf(node.range)})`);
  if (cycle.length > STEPS_SHOWN) steps.push(`  and ${cycle.length - STEPS_SHOWN} more`);
  return error(
    "Cycle",
    `Each of these needs the next, and the last needs the first:\n${steps.join("\n")}`,
    first.range,
    "Remove one of the references or depends_on entries that link them.",
  );
}
