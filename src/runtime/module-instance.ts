import type { Located, PropertyPath } from "../config/model.ts";
import type { ResourceIdentity } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import { type InstanceAddress, keyedName, type Step } from "./addresses.ts";
import type { Eventual } from "./eventual.ts";
import type { Expansion, Member } from "./expansion.ts";
import { awaitedModules, type GraphNode, type ModuleGraph } from "./graph/node.ts";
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
  /** The stack or component that is their parent. Nothing reaches the engine before this resolves. */
  readonly container: Promise<ResourceIdentity>;
  readonly inherited: Inherited;
  /** By slot: whether each node succeeded, once it has ended. */
  readonly outcomes: Eventual<boolean>[];
  /** By slot. */
  readonly results: (NodeResult | undefined)[];
}

/** What the calls above a module lay on every resource in it. */
export interface Inherited {
  readonly upstream: Upstream;
  readonly preventDestroy: boolean;
  readonly ignoreChanges: "all" | readonly Located<PropertyPath>[];
}

export interface NodeResult {
  readonly value: Value;
  readonly upstream: Upstream;
  /** Of a module call. */
  readonly called?: { readonly expansion: Expansion; readonly instances: readonly ModuleInstance[] };
}

/** The instance, this one or one above it, that a node belongs to. */
function ownerOf(instance: ModuleInstance, node: GraphNode): ModuleInstance {
  let owner = instance;
  while (owner.graph !== node.graph && owner.caller) owner = owner.caller.instance;
  return owner;
}

/** The logical name of a block's instance. One from the `name` option stands alone, without the module's before it. */
export function nameInState(instance: ModuleInstance, step: Step, chosen: string | undefined): string {
  return chosen === undefined ? instance.namePrefix + keyedName(step) : instance.run.program.namePrefix + chosen;
}

export function rootOf(instance: ModuleInstance): ModuleInstance {
  return instance.caller ? rootOf(instance.caller.instance) : instance;
}

/** Only for a node that has succeeded, as all that a running node needs has. */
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
