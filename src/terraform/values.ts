import { FunctionError } from "../functions/function.ts";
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
} from "../values/build.ts";
import { fromBigInt, fromDouble } from "../values/number.ts";
import { numberText, parseNumber } from "../values/number-text.ts";
import { DYNAMIC, type Type } from "../values/type.ts";
import { typeFromJson, typeToJson } from "../values/type-json.ts";
import type { Value } from "../values/value.ts";

/** cty's JSON for a known value. Where the declared type is `any`, the value's own type goes with it. */
export function toTerraformJson(value: Value, type: Type): string {
  if (value.kind === "null") return "null";
  if (type.kind === "dynamic") {
    return `{"type":${JSON.stringify(typeToJson(value.type))},"value":${toTerraformJson(value, value.type)}}`;
  }
  switch (value.kind) {
    case "string":
    case "bool":
      return JSON.stringify(value.value);
    case "number":
      return numberText(value.value);
    case "list":
    case "set":
    case "tuple":
      return `[${value.items.map((item, index) => toTerraformJson(item, memberType(type, index)))}]`;
    case "map":
    case "object":
      return `{${Array.from(value.entries, ([key, item]) => `${JSON.stringify(key)}:${toTerraformJson(item, memberType(type, key))}`)}}`;
    default:
      throw new FunctionError("A Terraform provider cannot be given an asset or an archive.");
  }
}

function memberType(type: Type, key: string | number): Type {
  if (type.kind === "tuple") return type.elements[Number(key)] ?? DYNAMIC;
  if (type.kind === "object") return type.attributes.get(String(key)) ?? DYNAMIC;
  return "element" in type ? type.element : DYNAMIC;
}

/** From cty's MessagePack, once it is decoded. */
export function fromTerraformData(data: unknown, type: Type): Value {
  if (data === null) return nullValue(type);
  if (type.kind === "dynamic" && Array.isArray(data)) {
    const own = typeFromJson(JSON.parse(Buffer.from(data[0]).toString()));
    if (own) return fromTerraformData(data[1], own);
  }
  if (type.kind === "string" && typeof data === "string") return stringValue(data);
  if (type.kind === "bool" && typeof data === "boolean") return boolValue(data);
  const value = type.kind === "number" ? fromNumber(data) : fromCollection(data, type);
  if (!value) throw new Error("its answer is not of the type that it declares");
  return value;
}

function fromNumber(data: unknown): Value | undefined {
  if (typeof data === "bigint") return numberValue(fromBigInt(data));
  if (typeof data === "number")
    return numberValue(Number.isInteger(data) ? fromBigInt(BigInt(data)) : fromDouble(data));
  const number = typeof data === "string" ? parseNumber(data) : undefined;
  return number === undefined ? undefined : numberValue(number);
}

function fromCollection(data: unknown, type: Type): Value | undefined {
  if (Array.isArray(data)) {
    const items = data.map((item, index) => fromTerraformData(item, memberType(type, index)));
    if (type.kind === "tuple") return tupleValue(items);
    if (type.kind === "list") return listValue(items[0]?.type ?? type.element, items);
    return type.kind === "set" ? setValue(items[0]?.type ?? type.element, items) : undefined;
  }
  if (typeof data !== "object" || Object.getPrototypeOf(data) !== Object.prototype) return undefined;
  const entries = Object.entries(data ?? {}).map(
    ([key, item]) => [key, fromTerraformData(item, memberType(type, key))] as const,
  );
  if (type.kind === "map") return mapValue(entries[0]?.[1].type ?? type.element, entries);
  return type.kind === "object" ? objectValue(entries) : undefined;
}
