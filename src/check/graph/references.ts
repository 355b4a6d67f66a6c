import type { Reference } from "../../eval/scope.ts";
import type { GraphNode, ModuleGraph, NodeOf } from "./node.ts";

/** The references of a node's expressions, and the module in which they are written. */
export interface NodeReferences {
  readonly graph: ModuleGraph;
  readonly references: readonly Reference[];
}

/** All that a node's expressions refer to. A module's inputs and passed providers are written in its caller. */
export function nodeReferences(node: GraphNode): NodeReferences[] {
  const { graph } = node;
  const own = { graph, references: ownReferences(node) };
  const given = givenByCaller(node);
  return given && graph.caller ? [own, { graph: graph.caller.graph, references: given.references }] : [own];
}

/** The arguments of a call that no variable takes, as when its module could not be loaded. They make no edges. */
export function looseReferences({ graph, call }: NodeOf<"expansion">): NodeReferences {
  const variables = graph.children.get(call.name)?.tree.module.variables;
  const loose = [...call.inputs.values()].filter(({ name }) => !variables?.has(name));
  return { graph, references: loose.flatMap(({ references }) => references) };
}

function givenByCaller(node: GraphNode): { readonly references: readonly Reference[] } | undefined {
  if (node.kind === "variable") return node.graph.caller?.call.inputs.get(node.variable.name);
  return node.kind === "passedProvider" ? node.choice : undefined;
}

function ownReferences(node: GraphNode): readonly Reference[] {
  switch (node.kind) {
    case "variable":
      return node.variable.references;
    case "local":
      return node.local.references;
    case "output":
      return node.output.references;
    case "resource":
      return node.resource.references;
    case "provider":
      return node.provider.references;
    case "methodCall":
      return node.methodCall.references;
    case "check":
      return node.check.references;
    case "import":
      return node.import.references;
    case "expansion":
      return node.call.references;
    case "moves":
      return node.graph.tree.module.moves.flatMap(({ references }) => references);
    case "passedProvider":
    case "moduleValue":
      return [];
  }
}
