// The outputs of a resource that the driver runs: all that Terraform's state has of it.

import { conform } from "../../terraform/conform.ts";
import { toTerraformJson } from "../../terraform/json.ts";
import type { RemoteObject, StoredObject } from "../../terraform/provider.ts";
import type { Body, Schema } from "../../terraform/schema.ts";
import { numberValue, stringValue, TRUE } from "../../values/build.ts";
import { isWhollyKnown } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import { SENSITIVE } from "../../values/marks.ts";
import { toDouble } from "../../values/number.ts";
import type { Value } from "../../values/value.ts";
import type { Properties } from "../monitor.ts";
import {
  fromProperties,
  isDriverForm,
  jsonNote,
  jsonNoteIn,
  noteIn,
  stateJson,
  textNoteIn,
  toProperties,
} from "./properties.ts";

/** What is true of a resource besides its attributes. */
export interface Standing {
  /** Its creation failed half-way, so it is to be replaced. */
  readonly isTainted?: boolean;
  /** Its secrets are those that another host or schema chose, so a difference in them alone is no change. */
  readonly hasRoughMarks?: boolean;
  /** These are the outputs that a preview expects of an update. */
  readonly isPlanned?: boolean;
}

/** `source` is the provider's. */
export function toOutputs(object: RemoteObject, schema: Schema, source: string, standing: Standing = {}): Properties {
  const { identity } = schema;
  const secret = (note: Value): Value => withMarks(note, SENSITIVE);
  return toProperties(object.value, schema.type, {
    provider: stringValue(source),
    type: stringValue(schema.name),
    schemaVersion: numberValue(schema.version),
    private:
      object.private.length > 0 ? secret(stringValue(Buffer.from(object.private).toString("base64"))) : undefined,
    // An identity repeats attributes, which may be sensitive.
    identity:
      identity && object.identity && isWhollyKnown(object.identity)
        ? secret(jsonNote({ version: identity.version, json: toTerraformJson(object.identity, identity.type) }))
        : undefined,
    tainted: standing.isTainted ? TRUE : undefined,
    roughMarks: standing.hasRoughMarks ? TRUE : undefined,
    planned: standing.isPlanned ? TRUE : undefined,
  });
}

/** Whether the driver wrote these outputs. Otherwise the bridge did. */
export function isDriverState(outputs: Properties): boolean {
  return isDriverForm(outputs) && noteIn(outputs, "schemaVersion") !== undefined;
}

/** Whether the outputs are of this type and this version of its schema, and so can be read without the provider. */
export function isCurrentState(outputs: Properties, { name, version }: Schema): boolean {
  return isDriverState(outputs) && textNoteIn(outputs, "type") === name && schemaVersionIn(outputs) === version;
}

/** The object in outputs that are current, or in the result of a data source. */
export function attributesIn(outputs: Properties, schema: Body): Value {
  return conform(fromProperties(outputs), schema, () => {});
}

export function storedObjectIn(outputs: Properties): StoredObject {
  return {
    source: textNoteIn(outputs, "provider") ?? "",
    type: textNoteIn(outputs, "type") ?? "",
    schemaVersion: schemaVersionIn(outputs),
    json: stateJson(outputs),
    private: Buffer.from(textNoteIn(outputs, "private") ?? "", "base64"),
    identity: jsonNoteIn(outputs, "identity"),
  };
}

export function standingIn(outputs: Properties): Standing {
  const has = (name: string): boolean => noteIn(outputs, name) !== undefined;
  return { isTainted: has("tainted"), hasRoughMarks: has("roughMarks"), isPlanned: has("planned") };
}

function schemaVersionIn(outputs: Properties): number {
  const note = noteIn(outputs, "schemaVersion");
  return note?.kind === "number" ? toDouble(note.value) : 0;
}
