import { objectValue } from "../values/build.ts";
import { membersOf } from "../values/inspect.ts";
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

/** The resources that values from the engine refer to, at any depth. */
export function referencesIn(values: ReadonlyMap<string, Value>): ResourceIdentity[] {
  const byUrn = new Map<string, ResourceIdentity>();
  const pending = [...values.values()];
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (isResourceReference(value)) byUrn.set(value.resource.urn, value.resource);
    else for (const member of membersOf(value)) pending.push(member);
  }
  return [...byUrn.values()];
}
