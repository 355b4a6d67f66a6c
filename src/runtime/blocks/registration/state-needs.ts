// What a program must know of its stack, as far as its text tells.

import { TERRAFORM_DATA } from "../../../check/built-in-types.ts";
import type { CheckedProgram } from "../../../check/checked-program.ts";
import type { GraphNode } from "../../../check/graph/node.ts";
import { graphsUnder, needsOf, nodesUnder, withAllNeeds } from "../../../check/graph/node.ts";
import { parseUrn } from "../../core/urn.ts";

/** The plugin that publishes views, and the module in the tokens that it gives them. */
const VIEW_PLUGIN = "terraform-module";
const VIEW_MODULE = ":tf:";

/** Whether the program has `.tf` files, Terraform providers or `terraform_data`. */
export function followsTerraform({ root, bindings }: CheckedProgram): boolean {
  return (
    graphsUnder(root).some(({ tree }) => tree.module.dialect.name === "terraform") ||
    [...bindings.values()].some(({ type }) => type === TERRAFORM_DATA || type.implementation.kind === "driver")
  );
}

/** Whether the run is to ask for all that the engine has stored, given the outputs if those have been read. */
export function needsDetails(program: CheckedProgram, outputs: ReadonlyMap<string, unknown> | undefined): boolean {
  const nodes = nodesUnder(program.root);
  // The engine pauses all its work for each component that asks.
  if (program.componentName !== undefined) return nodes.some(hasTriggers) && !mayMakeViews(program);
  if (!outputs) return !mayMakeViews(program);
  const isData = (node: GraphNode): boolean => program.bindings.get(node)?.type === TERRAFORM_DATA;
  const isUnusedProvider = (node: GraphNode): boolean => node.kind === "provider" && !program.bindings.has(node);
  const isWanted =
    nodes.some((node) => isData(node) || hasTriggers(node) || hasProvisioners(node) || isUnusedProvider(node)) ||
    [...withAllNeeds(nodes.filter(hasInstances).flatMap(needsOf))].some(isManaged);
  return isWanted && !mayHoldViews(program, outputs.keys());
}

export function isManaged(node: GraphNode): boolean {
  return node.kind === "resource" && node.resource.mode === "resource";
}

export function hasProvisioners(node: GraphNode): boolean {
  return node.kind === "resource" && node.resource.provisioners.length > 0;
}

function hasTriggers(node: GraphNode): boolean {
  if (node.kind !== "resource") return false;
  const { lifecycle, arguments: given } = node.resource;
  return lifecycle.replaceTriggeredBy.length > 0 || given.attributes.has("triggers_replace");
}

function hasInstances(node: GraphNode): boolean {
  if (node.kind === "resource") return node.resource.repetition !== undefined;
  return node.kind === "expansion" ? node.call.repetition !== undefined : node.kind === "provider";
}

function mayMakeViews({ bindings }: CheckedProgram): boolean {
  return [...bindings.values()].some(
    ({ type }) => type.category === "component" || type.package?.descriptor.name === VIEW_PLUGIN,
  );
}

/** Outputs do not tell what is a view. One lies under a custom resource, and has a type that the program does not. */
function mayHoldViews({ bindings }: CheckedProgram, urns: Iterable<string>): boolean {
  const custom = new Set(
    [...bindings.values()].flatMap(({ type }) => (type.role === "managed" && type.kind === "custom" ? type.token : [])),
  );
  return [...urns].some((urn) => {
    const [type = "", ...ancestors] = parseUrn(urn).types.toReversed();
    const isForeign = !custom.has(type) && !type.startsWith("command:");
    return type.includes(VIEW_MODULE) || (isForeign && ancestors.some((ancestor) => custom.has(ancestor)));
  });
}
