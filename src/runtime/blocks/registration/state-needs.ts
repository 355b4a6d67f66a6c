// What a program must know of its stack, as far as its text tells.

import { TERRAFORM_DATA } from "../../../check/built-in-types.ts";
import type { CheckedProgram } from "../../../check/checked-program.ts";
import type { GraphNode } from "../../../check/graph/node.ts";
import { graphsUnder, nodesUnder } from "../../../check/graph/node.ts";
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

/** Whether the run is to ask for all that the engine has stored, given the URNs if those have been read. */
export function needsDetails(program: CheckedProgram, urns: Iterable<string> | undefined): boolean {
  // The engine pauses all its work for each component that asks.
  if (program.componentName !== undefined && !nodesUnder(program.root).some(hasTriggers)) return false;
  return !(urns ? mayHoldViews(program, urns) : mayMakeViews(program));
}

export function hasProvisioners(node: GraphNode): boolean {
  return node.kind === "resource" && node.resource.provisioners.length > 0;
}

function hasTriggers(node: GraphNode): boolean {
  if (node.kind !== "resource") return false;
  const { lifecycle, arguments: given } = node.resource;
  return lifecycle.replaceTriggeredBy.length > 0 || given.attributes.has("triggers_replace");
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
