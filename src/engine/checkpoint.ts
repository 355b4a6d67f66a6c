// A stack's state as `pulumi stack export --show-secrets` prints it and `pulumi stack import` takes it.

import { Reader } from "../../proto/reader.ts";
import { isMapping, isWhollyKnown } from "../values/inspect.ts";
import type { Value } from "../values/value.ts";
import { encodeProperties } from "./encode.ts";
import type { Properties } from "./monitor.ts";
import { SIGNATURE_KEY, Signature, ValueField } from "./signatures.ts";
import { storedValue } from "./stored-state.ts";

export type JsonObject = Readonly<Record<string, unknown>>;

export interface Checkpoint {
  readonly version: number;
  readonly deployment?: {
    /** What encrypts the secrets. */
    readonly secrets_providers?: object;
    readonly resources?: readonly CheckpointResource[];
    /** The steps that an interrupted update began. */
    readonly pending_operations?: readonly { readonly type: string; readonly resource: CheckpointResource }[];
  } | null;
}

export interface CheckpointResource {
  readonly urn: string;
  readonly type: string;
  readonly custom: boolean;
  readonly id?: string;
  readonly inputs?: JsonObject;
  readonly outputs?: JsonObject;
  readonly parent?: string;
  /** `<urn>::<id>`. */
  readonly provider?: string;
  readonly dependencies?: readonly string[];
  readonly propertyDependencies?: Readonly<Record<string, readonly string[]>>;
  readonly replaceWith?: readonly string[];
  readonly replacementTrigger?: unknown;
  /** It has been replaced, and is yet to be deleted. */
  readonly delete?: boolean;
  /** It has been deleted, and is yet to be replaced. */
  readonly pendingReplacement?: boolean;
  /** The stack only reads it. */
  readonly external?: boolean;
  readonly taint?: boolean;
  readonly protect?: boolean;
  readonly retainOnDelete?: boolean;
  readonly created?: string;
  readonly modified?: string;
  readonly sourcePosition?: string;
}

/** The URN in a reference to a provider. */
export function urnInReference(reference: string): string {
  return reference.replace(/::[^:]*$/, "");
}

export function checkpointProperties(properties: Properties): JsonObject {
  const struct = encodeProperties(properties, "record");
  return structJson(new Reader(struct), struct.length);
}

export function checkpointValue(value: Value): unknown {
  return checkpointProperties(new Map([["value", value]])).value;
}

/** Undefined if one of them holds an asset, an archive or a resource. */
export function propertiesIn(json: JsonObject = {}): Properties | undefined {
  const object = storedValue(json);
  return isMapping(object) && isWhollyKnown(object) ? object.entries : undefined;
}

/** A checkpoint has values in their form on the wire, as JSON, but that a secret holds its content as text. */
function structJson(reader: Reader, end: number): JsonObject {
  const fields = new Map<string, unknown>();
  while (reader.isBefore(end)) {
    reader.varint();
    let key = "";
    for (const entryEnd = reader.delimited(); reader.isBefore(entryEnd); ) {
      if (reader.varint() >>> 3 === 1) key = reader.string();
      else fields.set(key, valueJson(reader));
    }
  }
  if (fields.get(SIGNATURE_KEY) !== Signature.secret) return Object.fromEntries(fields);
  return { [SIGNATURE_KEY]: Signature.secret, plaintext: JSON.stringify(fields.get("value")) };
}

/** Reads a `google.protobuf.Value`, with the length before it. */
function valueJson(reader: Reader): unknown {
  reader.delimited();
  switch (reader.varint() >>> 3) {
    case ValueField.string:
      return reader.string();
    case ValueField.number:
      return reader.double();
    case ValueField.bool:
      return reader.varint() !== 0;
    case ValueField.struct:
      return structJson(reader, reader.delimited());
    case ValueField.list: {
      const items: unknown[] = [];
      for (const end = reader.delimited(); reader.isBefore(end); items.push(valueJson(reader))) reader.varint();
      return items;
    }
    default:
      reader.varint();
      return null;
  }
}
