// Values as cty writes them in MessagePack. The wire has no types but where the declared one is `any`.

import { Decoder, Encoder, ExtData } from "@msgpack/msgpack";
import { parseJson } from "../sources/json.ts";
import {
  boolValue,
  listValue,
  mapValue,
  nullValue,
  numberValue,
  objectValue,
  setValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { MAX_VALUE_DEPTH } from "../values/limits.ts";
import type { Num } from "../values/number.ts";
import { compareNumbers, fromBigInt, fromDouble, toBigInt, toDouble } from "../values/number.ts";
import { numberText, parseNumber } from "../values/number-text.ts";
import { elementType } from "../values/paths.ts";
import type { Type } from "../values/type.ts";
import { typeFromJson, typeToJson } from "../values/type-json.ts";
import { isCollectionType, isMappingType, isSequenceType, memberType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { PluginError } from "./plugin.ts";

const UNKNOWN = new ExtData(0, Uint8Array.of(0));
const INT32 = 2 ** 31;
const INT64 = 2n ** 63n;
/** The library refuses the key `__proto__`, so every key is read with this before it. */
const KEY_PREFIX = ":";

const encoder = new Encoder({ useBigInt64: true, maxDepth: 3 * MAX_VALUE_DEPTH });
const decoder = new Decoder({
  useBigInt64: true,
  // The library's own decoding garbles bytes that are not UTF-8.
  rawStrings: true,
  keyDecoder: {
    canBeCached: () => true,
    decode: (bytes, start, length) => KEY_PREFIX + textOf(bytes.subarray(start, start + length)),
  },
});

/** Encodes a value that conforms to the type. Marks are left out. */
export function toMsgpack(value: Value, type: Type): Uint8Array {
  return encoder.encode(toData(value, type));
}

/** Throws a `PluginError` unless the bytes hold a value of the type. */
export function fromMsgpack(bytes: Uint8Array, type: Type): Value {
  return fromData(decoder.decode(bytes), type);
}

function toData(value: Value, type: Type): unknown {
  if (type.kind === "dynamic" && value.type.kind !== "dynamic") {
    return [Buffer.from(JSON.stringify(typeToJson(value.type))), toData(value, value.type)];
  }
  if (value.kind === "unknown") return UNKNOWN;
  if (value.kind === "null") return null;
  if (value.kind === "string" || value.kind === "bool") return value.value;
  if (value.kind === "number") return numberData(value.value);
  if (isSequence(value)) return value.items.map((item, index) => toData(item, memberType(type, index)));
  if (!isMapping(value)) throw new PluginError("it cannot be given an asset or an archive");
  return Object.fromEntries(Array.from(value.entries, ([key, item]) => [key, toData(item, memberType(type, key))]));
}

/** An integer of 64 bits, else a fraction that a double holds exactly, else decimal text. */
function numberData(number: Num): number | bigint | string {
  const integer = toBigInt(number);
  if (integer === undefined) {
    const double = toDouble(number);
    return compareNumbers(fromDouble(double), number) === 0 ? double : numberText(number);
  }
  if (integer < -INT64 || integer >= INT64) return numberText(number);
  return integer >= -INT32 && integer < INT32 ? Number(integer) : integer;
}

function fromData(data: unknown, type: Type): Value {
  if (data === null) return nullValue(type);
  if (data instanceof ExtData) return unknownValue(type);
  const value = type.kind === "dynamic" ? fromTyped(data) : (fromPrimitive(data, type) ?? fromCollection(data, type));
  if (!value) throw new PluginError("its answer is not of the type that it declares");
  return value;
}

function fromTyped(data: unknown): Value | undefined {
  const [written, content] = Array.isArray(data) ? data : [];
  const type = written instanceof Uint8Array ? typeFromJson(parseJson(textOf(written))) : undefined;
  return type && fromData(content, type);
}

function fromPrimitive(data: unknown, { kind }: Type): Value | undefined {
  if (kind === "string" && data instanceof Uint8Array) return stringValue(textOf(data));
  if (kind === "bool" && typeof data === "boolean") return boolValue(data);
  const number = kind === "number" ? numberIn(data) : undefined;
  return number === undefined ? undefined : numberValue(number);
}

function numberIn(data: unknown): Num | undefined {
  if (typeof data === "bigint") return fromBigInt(data);
  if (data instanceof Uint8Array) return parseNumber(textOf(data));
  if (typeof data !== "number" || Number.isNaN(data)) return undefined;
  return Number.isInteger(data) ? fromBigInt(BigInt(data)) : fromDouble(data);
}

function fromCollection(data: unknown, type: Type): Value | undefined {
  if (Array.isArray(data) && isSequenceType(type)) {
    const items = data.map((item, index) => fromData(item, memberType(type, index)));
    if (!isCollectionType(type)) return tupleValue(items);
    return (type.kind === "list" ? listValue : setValue)(elementType(items, type.element), items);
  }
  if (!isMappingType(type) || typeof data !== "object" || Object.getPrototypeOf(data) !== Object.prototype)
    return undefined;
  const entries = new Map<string, Value>();
  for (const [prefixed, item] of Object.entries(data ?? {})) {
    const key = prefixed.slice(KEY_PREFIX.length);
    entries.set(key, fromData(item, memberType(type, key)));
  }
  if (type.kind === "map") return mapValue(elementType(entries.values(), type.element), entries);
  const isWhole = type.kind === "object" && type.attributes.size === entries.size;
  return isWhole && [...entries.keys()].every((name) => type.attributes.has(name)) ? objectValue(entries) : undefined;
}

function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString();
}
