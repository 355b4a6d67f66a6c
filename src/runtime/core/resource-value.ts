import { objectValue, stringValue, tupleValue } from "../../values/build.ts";
import { withMarks } from "../../values/marking.ts";
import { comingFrom, type ResourceIdentity } from "../../values/marks.ts";
import { unknownNotNull } from "../../values/refinement.ts";
import { STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";

/** A resource as expressions see it. With `addsId`, Pulumi's ID is its `id`, unless it has one of its own. */
export function resourceValue(
  attributes: ReadonlyMap<string, Value>,
  identity: ResourceIdentity,
  addsId = true,
): Value {
  const entries = new Map(attributes);
  if (addsId && identity.id !== undefined && !entries.has("id")) entries.set("id", idValue(identity.id));
  return withMarks(objectValue(entries, identity), comingFrom(identity));
}

function idValue(id: string): Value {
  return id === "" ? unknownNotNull(STRING) : stringValue(id);
}

/** The resource or module that a value is, if it is one. A module without outputs is known by its origin. */
export function identityIn(value: Value): ResourceIdentity | undefined {
  if (value.kind !== "object") return undefined;
  const origin = value.entries.size === 0 ? value.marks?.origin : undefined;
  return value.resource ?? (origin && "urn" in origin ? origin : undefined);
}

const valuesWithUrns = new WeakMap<Value, Value>();

/**
 * A block's value with `urn` on each instance. Only a reference to it sees it, so a whole resource is as in Terraform.
 */
export function withUrns(value: Value): Value {
  let result = valuesWithUrns.get(value);
  if (!result) {
    result = withMarks(addUrns(value), value.marks);
    valuesWithUrns.set(value, result);
  }
  return result;
}

function addUrns(value: Value): Value {
  if (value.kind === "tuple") return tupleValue(value.items.map(withUrns));
  if (value.kind !== "object") return value;
  if (value.resource) return objectValue([["urn", stringValue(value.resource.urn)], ...value.entries], value.resource);
  return objectValue(Array.from(value.entries, ([key, item]) => [key, withUrns(item)]));
}
