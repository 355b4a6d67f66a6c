// `google.protobuf.Struct` to values, with no tree in between.
import { Reader } from "../../proto/reader.ts";
import { resourceReference } from "../schema/reference.ts";
import {
  boolValue,
  capsuleValue,
  nullValue,
  numberValue,
  objectValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { LimitError } from "../values/limits.ts";
import { withMarks } from "../values/marking.ts";
import { comingFrom, joinMarks, type Marks, type ResourceIdentity, SENSITIVE } from "../values/marks.ts";
import { ARCHIVE, ASSET, type CapsuleType } from "../values/type.ts";
import type { CapsuleValue, Value } from "../values/value.ts";
import { byteStringOf } from "./byte-string.ts";
import { EngineError, type Properties } from "./monitor.ts";
import { SIGNATURE_KEY, Signature, standsForUnknown, ValueField } from "./signatures.ts";

/** Decodes a `google.protobuf.Struct`. The dependencies of an output value become its origin. */
export function decodeProperties(struct: Uint8Array | undefined): Map<string, Value> {
  try {
    return struct === undefined ? new Map() : readStruct(new Reader(struct), struct.length);
  } catch (cause) {
    throw cause instanceof LimitError
      ? new EngineError(`The engine's answer is too big. ${cause.message}`, false)
      : cause;
  }
}

/** Decodes a `google.protobuf.Value`. */
export function decodeValue(value: Uint8Array): Value {
  return readValue(new Reader(value), value.length);
}

/** What a URN alone says of a resource. */
export function identityOf(urn: string): ResourceIdentity {
  const [, , types = "", ...name] = urn.split("::");
  return { urn, name: name.join("::"), type: types.slice(types.lastIndexOf("$") + 1) };
}

function readStruct(reader: Reader, end: number): Map<string, Value> {
  const entries = new Map<string, Value>();
  while (reader.isBefore(end)) {
    reader.varint();
    let key = "";
    let value: Value | undefined;
    for (const entryEnd = reader.delimited(); reader.isBefore(entryEnd); ) {
      if (reader.varint() >>> 3 === 1) key = reader.string();
      else value = readValue(reader, reader.delimited());
    }
    entries.set(key, value ?? nullValue());
  }
  return entries;
}

function readValue(reader: Reader, end: number): Value {
  if (!reader.isBefore(end)) return nullValue();
  const tag = reader.varint();
  switch (tag >>> 3) {
    case ValueField.string: {
      const text = reader.string();
      return standsForUnknown(text) ? unknownValue() : stringValue(text);
    }
    case ValueField.number:
      return numberOf(reader.double());
    case ValueField.bool:
      return boolValue(reader.varint() !== 0);
    case ValueField.struct: {
      const entries = readStruct(reader, reader.delimited());
      return entries.has(SIGNATURE_KEY) ? special(entries) : objectValue(entries);
    }
    case ValueField.list: {
      const items: Value[] = [];
      for (const listEnd = reader.delimited(); reader.isBefore(listEnd); ) {
        reader.varint();
        items.push(readValue(reader, reader.delimited()));
      }
      return tupleValue(items);
    }
    default:
      reader.skip(tag);
      return nullValue();
  }
}

function numberOf(double: number): Value {
  if (Number.isNaN(double))
    throw new EngineError("A value from the engine holds NaN, which HCL has no number for.", false);
  return numberValue(double);
}

function special(fields: Properties): Value {
  switch (textAt(fields, SIGNATURE_KEY)) {
    case Signature.secret:
      return withMarks(fields.get("value") ?? nullValue(), SENSITIVE);
    case Signature.output:
      return withMarks(fields.get("value") ?? unknownValue(), outputMarks(fields));
    case Signature.asset:
      return capsule(ASSET, fields);
    case Signature.archive:
      return capsule(ARCHIVE, fields);
    case Signature.bytes:
      return stringValue(byteStringOf(Buffer.from(textAt(fields, "value"), "base64")));
    case Signature.resource:
      return resourceReference({
        ...identityOf(textAt(fields, "urn")),
        id: fields.has("id") ? textAt(fields, "id") : undefined,
        packageVersion: textAt(fields, "packageVersion") || undefined,
      });
    default:
      throw new EngineError("The engine sent a kind of value that this version of pulumi-hcl does not know.", false);
  }
}

function outputMarks(fields: Properties): Marks | undefined {
  const secret = fields.get("secret");
  const dependencies = fields.get("dependencies");
  let marks = secret?.kind === "bool" && secret.value ? SENSITIVE : undefined;
  for (const urn of dependencies?.kind === "tuple" ? dependencies.items : []) {
    if (urn.kind === "string") marks = joinMarks(marks, comingFrom(identityOf(urn.value)));
  }
  return marks;
}

function capsule(type: CapsuleType, fields: Properties): Value {
  for (const from of ["path", "uri"] as const) {
    const source = textAt(fields, from);
    if (source !== "") return capsuleValue(type, { from, source });
  }
  if (type === ASSET) return capsuleValue(type, { from: "text", source: textAt(fields, "text") });
  const assets = fields.get("assets");
  const members = new Map<string, CapsuleValue>();
  for (const [name, member] of assets?.kind === "object" ? assets.entries : []) {
    if (member.kind === "capsule") members.set(name, member);
  }
  return capsuleValue(type, { from: "members", members });
}

function textAt(fields: Properties, key: string): string {
  const value = fields.get(key);
  return value?.kind === "string" ? value.value : "";
}

/** A URN without its stack and project, which stays the same when either is renamed. */
export function urnTail(urn: string): string {
  return urn.split("::").slice(2).join("::");
}
