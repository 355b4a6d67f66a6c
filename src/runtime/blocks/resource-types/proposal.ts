// A request and a stored resource, made comparable.

import type { PriorResource } from "../registration/prior-state.ts";
import type { PlacedRequest } from "../registration/register.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { Attributes, BlockDetails, ManagedType } from "./resource-type.ts";

/** One instance's request, before the engine has it. */
export interface Proposal {
  readonly site: ResourceSite;
  readonly type: ManagedType;
  readonly request: PlacedRequest;
  readonly block: BlockDetails;
}

export function attributesOfPrior(type: ManagedType, { outputs, details }: PriorResource): Attributes {
  return type.storedAttributes?.(outputs, details?.trigger) ?? new Map();
}

/** The arguments that the instance sets, and does not ignore as a whole. */
export function wantedAttributes({ type, request, block: { ignored } }: Proposal): Attributes {
  const attributes =
    ignored === "all" ? [] : (type.storedAttributes?.(request.inputs, request.replacementTrigger) ?? []);
  const isIgnored = (name: string): boolean =>
    ignored !== "all" && ignored.some(({ value }) => value.length === 1 && value[0] === name);
  return new Map([...attributes].filter(([name, value]) => value.kind !== "null" && !isIgnored(name)));
}

/** Whether deleting the instance has an effect outside the stack. */
export function isReal({ site, type }: Proposal): boolean {
  return type.package !== undefined || site.node.resource.provisioners.some(({ when }) => when === "destroy");
}
