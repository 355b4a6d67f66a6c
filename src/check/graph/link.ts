import type { Import } from "../../config/model.ts";
import { LABELS, nodeFor } from "./labels.ts";
import { type GraphNode, graphsUnder, type ModuleGraph, type NodeOf } from "./node.ts";
import type { ProviderLookup } from "./providers.ts";
import type { NodeReferences } from "./references.ts";
import { nodeReferences } from "./references.ts";

/** Gives every node its edges. A reference to something undeclared gets none: loading has reported it. */
export function linkGraph(root: ModuleGraph, providers: ProviderLookup): void {
  for (const graph of graphsUnder(root)) {
    const start = graph.caller?.graph.byLabel.get(LABELS.expansion(graph.caller.call.name));
    for (const node of graph.nodes) {
      follow(node, start);
      for (const written of nodeReferences(node)) read(node, written);
      link(node, providers);
    }
  }
}

/** Adds the edges that no expression gives. */
function link(node: GraphNode, providers: ProviderLookup): void {
  const { graph } = node;
  const { caller } = graph;
  switch (node.kind) {
    case "passedProvider":
      follow(node, caller && providers.chosenBy(caller.graph, node.choice));
      break;
    case "resource":
      for (const provider of providers.allFor(node)) follow(node, provider);
      if (node.resource.mode === "resource") follow(node, graph.byLabel.get(LABELS.moves));
      break;
    case "methodCall":
      follow(node, receiverOf(node));
      break;
    case "import":
      follow(importTarget(graph, node.import), node);
      break;
    case "expansion":
      follow(node, graph.byLabel.get(LABELS.moves));
      break;
    case "moduleValue":
      linkModuleValue(node);
      break;
  }
}

/** These may name themselves, as a validation or a provisioner does. Loading has reported it where they may not. */
const MAY_NAME_ITSELF: ReadonlySet<GraphNode["kind"]> = new Set(["variable", "local", "resource"]);

function read(node: GraphNode, { graph, references }: NodeReferences): void {
  for (const need of new Set(references.map((reference) => nodeFor(graph, reference)))) {
    if (need && !(need === node && MAY_NAME_ITSELF.has(node.kind))) node.reads.push(need);
  }
  if (!graph.tree.module.dialect.computedKeyAwaitsModule) return;
  for (const reference of references) {
    if (reference.kind !== "module" || !reference.computed) continue;
    follow(node, graph.byLabel.get(LABELS.moduleValue(reference.name, undefined)));
  }
}

function follow(node: GraphNode | undefined, need: GraphNode | undefined): void {
  if (need) node?.follows.push(need);
}

/** The resource or provider whose method a `call` block calls. */
export function receiverOf({ graph, methodCall }: NodeOf<"methodCall">): GraphNode | undefined {
  const providerKey = /^provider\.(.*)/.exec(methodCall.receiver)?.[1];
  return graph.byLabel.get(providerKey === undefined ? methodCall.receiver : LABELS.provider(providerKey));
}

function linkModuleValue(node: NodeOf<"moduleValue">): void {
  const { graph, call, output } = node;
  follow(node, graph.byLabel.get(LABELS.expansion(call.name)));
  const inner = graph.children.get(call.name);
  const gathered = output === undefined ? inner?.nodes : [inner?.byLabel.get(LABELS.output(output))];
  for (const need of gathered ?? []) if (need) node.gathers.push(need);
}

function importTarget(graph: ModuleGraph, { to }: Import): GraphNode | undefined {
  let inner: ModuleGraph | undefined = graph;
  for (const step of to.modules) inner = inner?.children.get(step.name);
  return to.resource && inner?.byLabel.get(`${to.resource.type}.${to.resource.name}`);
}
