import { objectValue } from "../values/build.ts";
import type { ResourceIdentity } from "../values/marks.ts";
import type { ObjectValue, Value } from "../values/value.ts";

export type ResourceReference = ObjectValue & { readonly resource: ResourceIdentity };

/** What stands for a resource on the wire: an object with the resource's identity and none of its attributes. */
export function resourceReference(identity: ResourceIdentity): Value {
  return objectValue(new Map(), identity);
}

export function isResourceReference(value: Value): value is ResourceReference {
  return value.kind === "object" && value.resource !== undefined && value.entries.size === 0;
}
