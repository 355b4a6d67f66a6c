import { awaitedModules, expansionOf, type GraphNode, type ModuleGraph } from "../../check/graph/node.ts";
import type { InstanceAddress } from "../../config/instance-address.ts";
import type { LocatedPath } from "../../config/model.ts";
import type { FunctionDefinition } from "../../functions/function.ts";
import type { ResourceIdentity } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import type { Eventual } from "./eventual.ts";
import type { Expansion, Member } from "./members.ts";
import type { Run } from "./run.ts";
import { type Upstream, WHOLE_BLOCK_LIMIT } from "./upstream.ts";

/** One instance of a module, and what its nodes have given so far. */
export interface ModuleInstance {
  readonly run: Run;
  readonly graph: ModuleGraph;
  readonly address: InstanceAddress;
  /** Absent for the root. */
  readonly caller: { readonly instance: ModuleInstance; readonly member: Member } | undefined;
  /** What the logical names of its resources start with. */
  readonly namePrefix: string;
  /**
   * The stack or component that is the parent of the module's resources. Nothing reaches the engine before it resolves.
   */
  readonly container: Promise<ResourceIdentity>;
  readonly inherited: Inherited;
  readonly functions: FunctionSource;
  /** By slot: whether each node succeeded, once it has ended. */
  readonly outcomes: Eventual<boolean>[];
  /** By slot: what each node gave. */
  readonly results: (NodeResult | undefined)[];
}

/** A node of the graph in one instance of its module. */
export interface NodeInstance {
  readonly instance: ModuleInstance;
  readonly node: GraphNode;
}

/** Where expressions find the functions that the library does not have. */
export interface FunctionSource {
  /** A call whose answer has yet to come gives an unknown, and adds the work that will bring it to `awaited`. */
  find(caller: NodeInstance, name: string, awaited: Promise<unknown>[]): FunctionDefinition | undefined;
}

/** What the calls above a module lay on every resource in it. */
export interface Inherited {
  readonly upstream: Upstream;
  /** The part of `upstream` that `depends_on` asks for. */
  readonly dependsOn: Upstream;
  readonly preventDestroy: boolean;
  readonly ignoreChanges: IgnoredPaths;
}

/** What `ignore_changes` names, in HCL names. */
export type IgnoredPaths = "all" | readonly LocatedPath[];

export interface NodeResult {
  readonly value: Value;
  readonly upstream: Upstream;
  /** The expansion and the module instances, when the node is a module call. */
  readonly called?: { readonly expansion: Expansion; readonly instances: readonly ModuleInstance[] };
}

/** The instance, this one or one above it, that a node belongs to. */
function ownerOf(instance: ModuleInstance, node: GraphNode): ModuleInstance {
  let owner = instance;
  while (owner.graph !== node.graph && owner.caller) owner = owner.caller.instance;
  return owner;
}

export function rootOf(instance: ModuleInstance): ModuleInstance {
  return instance.caller ? rootOf(instance.caller.instance) : instance;
}

/** What a node gave. Only for a node that has succeeded, as all that a running node needs has. */
export function resultOf(instance: ModuleInstance, node: GraphNode): NodeResult {
  const result = ownerOf(instance, node).results[node.slot];
  if (!result) throw new Error(`${node.label} was read before it was evaluated`);
  return result;
}

export function haveSucceeded(instance: ModuleInstance, nodes: readonly GraphNode[]): boolean {
  return nodes.every((node) => ownerOf(instance, node).results[node.slot] !== undefined);
}

export async function allSucceed(instance: ModuleInstance, nodes: readonly GraphNode[]): Promise<boolean> {
  for (const node of nodes) {
    const owner = ownerOf(instance, node);
    if (!owner.results[node.slot] && !(await owner.outcomes[node.slot])) return false;
  }
  return true;
}

/** The upstream of each thing that a node refers to. A large module that it merely waits for is left out. */
export function sourcesOf(instance: ModuleInstance, node: GraphNode): Upstream[] {
  const upstreamOf = (need: GraphNode): Upstream => resultOf(instance, need).upstream;
  const awaited = awaitedModules(node).map(upstreamOf);
  return node.reads.map(upstreamOf).concat(awaited.filter(({ size }) => size <= WHOLE_BLOCK_LIMIT));
}

/** Resolves when all the instances of a module are started. With a failure on the way, some may be missing. */
export async function instancesOf(
  root: ModuleInstance,
  graph: ModuleGraph,
): Promise<{ instances: ModuleInstance[]; isComplete: boolean }> {
  const expansion = expansionOf(graph);
  if (!expansion) return { instances: [root], isComplete: true };
  const callers = await instancesOf(root, expansion.graph);
  const outcomes = await Promise.all(callers.instances.map(({ outcomes }) => outcomes[expansion.slot]));
  const instances = callers.instances.flatMap(({ results }) => results[expansion.slot]?.called?.instances ?? []);
  return { instances, isComplete: callers.isComplete && outcomes.every(Boolean) };
}
