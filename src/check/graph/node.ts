import type {
  Argument,
  Check,
  Import,
  Local,
  MethodCall,
  ModuleCall,
  ModuleTree,
  Output,
  Provider,
  ProviderChoice,
  Resource,
  Variable,
} from "../../config/model.ts";
import type { Range } from "../../syntax/source.ts";

/** One step of work, done once in each instance of its module. */
export type GraphNode = NodeEdges & NodeWork;
export type NodeOf<Kind extends GraphNode["kind"]> = Extract<GraphNode, { kind: Kind }>;

export interface NodeEdges {
  readonly graph: ModuleGraph;
  /** Its position in `graph.nodes`. */
  readonly slot: number;
  /** Within its module: `local.tags`. */
  readonly label: string;
  readonly range: Range;
  /** What its expressions refer to. The resources behind these become dependencies in state. */
  readonly reads: GraphNode[];
  /** What must merely come first. Like `reads`, these lie in the node's own module or a module above it. */
  readonly follows: GraphNode[];
  /** The nodes of a called module that it collects from every instance. */
  readonly gathers: GraphNode[];
}

export type NodeWork =
  | { readonly kind: "variable"; readonly variable: Variable; readonly argument: Argument | undefined }
  | { readonly kind: "local"; readonly local: Local }
  | { readonly kind: "output"; readonly output: Output }
  | { readonly kind: "resource"; readonly resource: Resource }
  | { readonly kind: "provider"; readonly provider: Provider }
  /** One entry of the `providers` that a module is called with. */
  | { readonly kind: "passedProvider"; readonly choice: ProviderChoice }
  | { readonly kind: "methodCall"; readonly methodCall: MethodCall }
  | { readonly kind: "check"; readonly check: Check }
  | { readonly kind: "import"; readonly import: Import }
  /** The `moved` blocks that have a `for_each`. */
  | { readonly kind: "moves" }
  /** Decides which instances a module call has, and starts them. */
  | { readonly kind: "expansion"; readonly call: ModuleCall }
  /** `module.x.name` across the instances, or with no name all of `module.x`, once everything in it is done. */
  | { readonly kind: "moduleValue"; readonly call: ModuleCall; readonly output: string | undefined };

/** The nodes of one module at one place in the tree. */
export interface ModuleGraph {
  readonly tree: ModuleTree;
  /** Absent for the root. */
  readonly caller: { readonly graph: ModuleGraph; readonly call: ModuleCall } | undefined;
  readonly nodes: GraphNode[];
  readonly byLabel: Map<string, GraphNode>;
  readonly children: Map<string, ModuleGraph>;
}

/** The modules that a node waits for whole, though it reads only an output of them. */
export function awaitedModules(node: GraphNode): GraphNode[] {
  return node.follows.filter(({ kind }) => kind === "moduleValue");
}

export function needsOf(node: GraphNode): GraphNode[] {
  return [...node.reads, ...node.follows, ...node.gathers];
}

/** From the root: `module.net.local.tags`. */
export function addressOf(node: GraphNode): string {
  return node.graph.tree.path.map((name) => `module.${name}.`).join("") + node.label;
}

/** The graph and all below it, callers first. */
export function graphsUnder(root: ModuleGraph): ModuleGraph[] {
  const graphs = [root];
  for (const graph of graphs) for (const child of graph.children.values()) graphs.push(child);
  return graphs;
}

export function nodesUnder(root: ModuleGraph): GraphNode[] {
  const nodes: GraphNode[] = [];
  for (const graph of graphsUnder(root)) for (const node of graph.nodes) nodes.push(node);
  return nodes;
}

/** The given nodes and all that they need, directly or not. */
export function withAllNeeds(nodes: Iterable<GraphNode>): Set<GraphNode> {
  const found = new Set(nodes);
  for (const node of found) for (const need of needsOf(node)) found.add(need);
  return found;
}

/** The nodes that `picks` accepts, and those of `nodes` that need one of them, directly or through the others. */
export function withAllDependents(nodes: readonly GraphNode[], picks: (node: GraphNode) => boolean): Set<GraphNode> {
  const dependents = new Map(nodes.map((node) => [node, [] as GraphNode[]]));
  for (const node of nodes) for (const need of needsOf(node)) dependents.get(need)?.push(node);
  const found = new Set(nodes.filter(picks));
  for (const node of found) for (const dependent of dependents.get(node) ?? []) found.add(dependent);
  return found;
}

/**
 * Whether the node is a resource with `create_before_destroy = true` written out, which takes no evaluation to tell.
 */
export function alwaysCreatesFirst(node: GraphNode): boolean {
  const flag = node.kind === "resource" ? node.resource.lifecycle.createBeforeDestroy : undefined;
  return flag?.kind === "bool" && flag.value;
}

/** The node that makes a module's instances. The root has none. */
export function expansionOf({ caller }: ModuleGraph): GraphNode | undefined {
  return caller?.graph.nodes.find((node) => node.kind === "expansion" && node.call === caller.call);
}
