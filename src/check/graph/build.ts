import type { ModuleCall, ModuleTree, Provider } from "../../config/model.ts";
import type { Range } from "../../syntax/source.ts";
import { LABELS } from "./labels.ts";
import type { ModuleGraph, NodeWork } from "./node.ts";

/** Makes the nodes of a module and of all below it. `linkGraph` then gives them their edges. */
export function buildGraph(tree: ModuleTree, caller?: ModuleGraph["caller"]): ModuleGraph {
  const graph: ModuleGraph = { tree, caller, nodes: [], byLabel: new Map(), children: new Map() };
  const { module } = tree;

  for (const variable of module.variables.values()) {
    const argument = caller?.call.inputs.get(variable.name);
    add(graph, LABELS.variable(variable.name), variable.range, { kind: "variable", variable, argument });
  }
  for (const local of module.locals.values()) {
    add(graph, LABELS.local(local.name), local.range, { kind: "local", local });
  }
  addProviders(graph);
  for (const resource of module.resources.values()) {
    add(graph, resource.address, resource.range, { kind: "resource", resource });
  }
  for (const methodCall of module.methodCalls.values()) {
    const label = LABELS.methodCall(methodCall.resource, methodCall.method);
    add(graph, label, methodCall.range, { kind: "methodCall", methodCall });
  }
  for (const call of module.moduleCalls.values()) addModuleCall(graph, call);
  for (const output of module.outputs.values()) {
    add(graph, LABELS.output(output.name), output.range, { kind: "output", output });
  }
  for (const check of module.checks.values()) {
    add(graph, LABELS.check(check.name), check.range, { kind: "check", check });
  }
  for (const [position, block] of module.imports.entries()) {
    add(graph, LABELS.import(position), block.range, { kind: "import", import: block });
  }
  const computedMove = module.moves.find((move) => move.forEach);
  if (computedMove) add(graph, LABELS.moves, computedMove.range, { kind: "moves" });
  return graph;
}

function add(graph: ModuleGraph, label: string, range: Range, work: NodeWork): void {
  const node = { graph, slot: graph.nodes.length, label, range, reads: [], follows: [], gathers: [], ...work };
  graph.nodes.push(node);
  graph.byLabel.set(label, node);
}

function addProviders(graph: ModuleGraph): void {
  const passed = graph.caller?.call.providers;
  for (const [key, choice] of passed ?? []) {
    const { range } = choice.kind === "address" ? choice : choice.expression;
    add(graph, LABELS.provider(key), range, { kind: "passedProvider", choice });
  }
  for (const [key, provider] of graph.tree.module.providers) {
    if (passed?.has(key) || (graph.caller && isPlaceholder(provider))) continue;
    add(graph, LABELS.provider(key), provider.range, { kind: "provider", provider });
  }
}

/** Older modules write an empty block to say that they expect their caller's configuration. */
export function isPlaceholder({ alias, arguments: { attributes, blocks }, options }: Provider): boolean {
  return alias === undefined && attributes.size + blocks.length + options.size === 0;
}

function addModuleCall(graph: ModuleGraph, call: ModuleCall): void {
  const tree = graph.tree.children.get(call.name);
  if (!tree) return;
  graph.children.set(call.name, buildGraph(tree, { graph, call }));
  add(graph, LABELS.expansion(call.name), call.range, { kind: "expansion", call });
  for (const output of [undefined, ...tree.module.outputs.keys()]) {
    add(graph, LABELS.moduleValue(call.name, output), call.range, { kind: "moduleValue", call, output });
  }
}
