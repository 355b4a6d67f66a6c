// In HCL each input and output of a module stands alone. In PCL a component is one declaration, which may be in a
// cycle with other components but with nothing else.
import { LABELS } from "../../check/graph/labels.ts";
import type { GraphNode, ModuleGraph } from "../../check/graph/node.ts";
import { remembered } from "../../values/memoize.ts";

/** The variables of the called modules whose arguments would close a cycle that PCL does not allow. */
export function circularInputs(graph: ModuleGraph): GraphNode[] {
  const needs = withoutAcyclic(graph);
  return [...needs.keys()].flatMap((call) => inputsOf(call).filter((input) => leadsBack(input, call, needs)));
}

function inputsOf(node: GraphNode): GraphNode[] {
  const called = node.kind === "expansion" ? node.graph.children.get(node.call.name) : undefined;
  return called?.nodes.filter(({ kind }) => kind === "variable") ?? [];
}

/** The declarations of `graph` that a node refers to. */
function referredBy({ reads }: GraphNode, graph: ModuleGraph): GraphNode[] {
  return reads.flatMap((need) => {
    if (need.graph !== graph || need.kind === "variable") return [];
    return need.kind === "moduleValue" ? (graph.byLabel.get(LABELS.expansion(need.call.name)) ?? []) : need;
  });
}

/** What each declaration refers to, for those that are in a cycle or behind one. */
function withoutAcyclic(graph: ModuleGraph): Map<GraphNode, Set<GraphNode>> {
  const needs = new Map<GraphNode, Set<GraphNode>>();
  const users = new Map<GraphNode, GraphNode[]>();
  for (const node of graph.nodes) {
    const referred = new Set([node, ...inputsOf(node)].flatMap((part) => referredBy(part, graph)));
    needs.set(node, referred);
    for (const need of referred) remembered(users, need, () => []).push(node);
  }
  const settled = graph.nodes.filter((node) => needs.get(node)?.size === 0);
  for (const node of settled) {
    needs.delete(node);
    for (const user of users.get(node) ?? []) {
      if (needs.get(user)?.delete(node) && needs.get(user)?.size === 0) settled.push(user);
    }
  }
  return needs;
}

function leadsBack(input: GraphNode, call: GraphNode, needs: ReadonlyMap<GraphNode, ReadonlySet<GraphNode>>): boolean {
  const reach = (starts: Iterable<GraphNode>): Set<GraphNode> => {
    const found = new Set(starts);
    for (const node of found) if (node !== call) for (const need of needs.get(node) ?? []) found.add(need);
    return found;
  };
  const referred = referredBy(input, call.graph);
  return referred.includes(call) || reach([...reach(referred)].filter(({ kind }) => kind !== "expansion")).has(call);
}
