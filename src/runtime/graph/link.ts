import type { Import } from "../../config/model.ts";
import type { Reference } from "../../eval/scope.ts";
import { LABELS, nodeFor } from "./labels.ts";
import { type GraphNode, graphsUnder, type ModuleGraph, type NodeOf } from "./node.ts";
import type { ProviderLookup } from "./providers.ts";

/** Gives every node its edges. A reference to something undeclared gets none: loading has reported it. */
export function linkGraph(root: ModuleGraph, providers: ProviderLookup): void {
  for (const graph of graphsUnder(root)) {
    const start = graph.caller?.graph.byLabel.get(LABELS.expansion(graph.caller.call.name));
    for (const node of graph.nodes) {
      follow(node, start);
      link(node, providers);
    }
  }
}

function link(node: GraphNode, providers: ProviderLookup): void {
  const { graph } = node;
  const { caller } = graph;
  switch (node.kind) {
    case "variable":
      read(node, node.variable.references);
      if (caller) read(node, caller.call.inputs.get(node.variable.name)?.references ?? [], caller.graph);
      break;
    case "local":
      read(node, node.local.references);
      break;
    case "output":
      read(node, node.output.references);
      break;
    case "provider":
      read(node, node.provider.references);
      break;
    case "passedProvider":
      if (caller) read(node, node.choice.references, caller.graph);
      follow(node, caller && providers.chosenBy(caller.graph, node.choice));
      break;
    case "resource":
      read(node, node.resource.references);
      for (const provider of providers.allFor(node)) follow(node, provider);
      if (node.resource.mode === "resource") follow(node, graph.byLabel.get(LABELS.moves));
      break;
    case "methodCall":
      read(node, node.methodCall.references);
      follow(node, receiverOf(node));
      break;
    case "check":
      read(node, node.check.references);
      break;
    case "import":
      read(node, node.import.references);
      follow(importTarget(graph, node.import), node);
      break;
    case "moves":
      for (const move of graph.tree.module.moves) read(node, move.references);
      break;
    case "expansion":
      read(node, node.call.references);
      follow(node, graph.byLabel.get(LABELS.moves));
      break;
    case "moduleValue":
      linkModuleValue(node);
      break;
  }
}

/** These may name themselves, as a validation or a provisioner does. Loading has reported it where they may not. */
const MAY_NAME_ITSELF: ReadonlySet<GraphNode["kind"]> = new Set(["variable", "local", "resource"]);

function read(node: GraphNode, references: readonly Reference[], graph: ModuleGraph = node.graph): void {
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
