// Bringing an object up to date: with its provider's schema, and with the real world.

import { isWhollyKnown } from "../../values/inspect.ts";
import { asSensitiveAs, withNullsWhere } from "../../values/paths.ts";
import { hasDynamicPart } from "../../values/type-relations.ts";
import type { Value } from "../../values/value.ts";
import type { Capabilities } from "../protocol-schema.ts";
import type { ProviderCalls, RemoteObject, StoredObject } from "../provider.ts";
import { refuseWith } from "../provider.ts";
import type { Body, Schema } from "../schema.ts";
import { absentValue, withChangedFields, withChangedObjects, withoutWriteOnly, withSchemaMarks } from "../schema.ts";

/** A stored object in the current schema of the type, moved there if it was of another. */
export async function currentObject(
  calls: ProviderCalls,
  stored: StoredObject,
  { movesState }: Capabilities,
): Promise<RemoteObject> {
  const { schema, diagnostics } = calls;
  const isMoved = stored.type !== schema.name;
  if (isMoved && !movesState) {
    const detail = `The provider of ${schema.name} cannot take over a ${stored.type}. Remove the moved block, and import the object under its new type.`;
    refuseWith(diagnostics, "Unsupported move", detail);
  }
  if (!isMoved && stored.schemaVersion > schema.version) {
    const detail = `It was stored in version ${stored.schemaVersion} of its schema, and this provider knows only version ${schema.version}. Use a newer version of the provider.`;
    refuseWith(diagnostics, "Resource is from a newer provider", detail);
  }
  const object = await (isMoved ? calls.move(stored) : calls.upgrade(stored));
  if (object.value.kind === "null" || !isWhollyKnown(object.value)) {
    refuseWith(
      diagnostics,
      "Provider lost a resource's state",
      `It gave no whole object for the stored ${stored.type}.`,
    );
  }
  return settled(object, schema);
}

/** Reads what an object is like now. Undefined when it is gone. What was sensitive stays so. */
export async function refreshObject(calls: ProviderCalls, prior: RemoteObject): Promise<RemoteObject | undefined> {
  const read = await calls.read(prior);
  if (read.value.kind === "null") return undefined;
  const object = settled(read, calls.schema);
  return { ...object, value: asSensitiveAs(prior.value, object.value) };
}

/** Finds an existing object by its ID or its identity. Undefined when there is none. */
export async function importObject(calls: ProviderCalls, wanted: string | Value): Promise<RemoteObject | undefined> {
  const [found, another] = await calls.import(wanted);
  if (another) refuseWith(calls.diagnostics, "Ambiguous import", "The provider finds more than one object for this.");
  return !found || found.value.kind === "null" ? undefined : refreshObject(calls, settled(found, calls.schema));
}

/** Validates and reads a data source. Each part is sensitive that is so in the configuration or the schema. */
export async function readDataSource(calls: ProviderCalls, config: Value): Promise<Value> {
  await calls.validate("validateData", config);
  return wholeResult(calls, await calls.readData(config), config);
}

/** Checks and marks what a provider gives for a data source or an ephemeral resource. */
export function wholeResult({ schema, diagnostics }: ProviderCalls, result: Value, config: Value): Value {
  if (result.kind === "null" || !isWhollyKnown(result)) {
    refuseWith(diagnostics, "Provider produced an invalid result", `It gave no whole object for ${schema.name}.`);
  }
  return withSchemaMarks(asSensitiveAs(config, result), schema);
}

function settled(object: RemoteObject, schema: Schema): RemoteObject {
  const known = withNullsWhere(withEmptyBlocks(object.value, schema), ({ kind }) => kind === "unknown");
  return { ...object, value: withSchemaMarks(withoutWriteOnly(known, schema), schema) };
}

/** The object with an empty collection wherever it has a null for no blocks, as the old SDK gives it. */
function withEmptyBlocks(object: Value, body: Body): Value {
  return withChangedFields(object, body, (value, field) => {
    if (!field.isBlock || hasDynamicPart(field.type)) return value;
    return value.kind === "null" && field.nested?.nesting !== "map"
      ? absentValue(field)
      : withChangedObjects(value, field, (inner, innerBody) => withEmptyBlocks(inner, innerBody));
  });
}
