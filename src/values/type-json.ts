import { MAX_VALUE_DEPTH } from "./limits.ts";
import { normalizeText } from "./text.ts";
import { ARCHIVE, ASSET, BOOL, DYNAMIC, NUMBER, objectType, STRING, type Type, tupleType } from "./type.ts";
import { isCollectionType, sortedAttributes } from "./type-relations.ts";

/** A type as Terraform's state writes it: `"string"`, `["list", "number"]`, `["object", {"a": "bool"}]`. */
export type TypeJson =
  | string
  | readonly [string, TypeJson]
  | readonly ["tuple", readonly TypeJson[]]
  | readonly ["object", { readonly [name: string]: TypeJson }, (readonly string[])?];

/** Terraform has no assets, so `"asset"` and `"archive"` are our own spellings. */
const TYPES_BY_NAME: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["string", STRING],
  ["number", NUMBER],
  ["bool", BOOL],
  ["dynamic", DYNAMIC],
  ["asset", ASSET],
  ["archive", ARCHIVE],
]);

export function typeToJson(type: Type): TypeJson {
  if (isCollectionType(type)) return [type.kind, typeToJson(type.element)];
  if (type.kind === "tuple") return ["tuple", type.elements.map(typeToJson)];
  if (type.kind !== "object") return type.kind === "capsule" ? type.name : type.kind;
  const attributes = Object.fromEntries(sortedAttributes(type).map(([name, member]) => [name, typeToJson(member)]));
  return type.optional?.size ? ["object", attributes, [...type.optional].sort()] : ["object", attributes];
}

/** Takes parsed JSON. Undefined when it does not describe a type. */
export function typeFromJson(json: unknown): Type | undefined {
  return readType(json, 0);
}

function readType(json: unknown, depth: number): Type | undefined {
  if (typeof json === "string") return TYPES_BY_NAME.get(json);
  if (!Array.isArray(json) || depth >= MAX_VALUE_DEPTH) return undefined;
  const [kind, detail, optional]: unknown[] = json;
  if (kind === "list" || kind === "set" || kind === "map") {
    const element = readType(detail, depth + 1);
    return element && { kind, element };
  }
  if (kind === "tuple" && Array.isArray(detail)) {
    const elements = detail.map((element) => readType(element, depth + 1));
    return elements.every((element) => element !== undefined) ? tupleType(elements) : undefined;
  }
  if (kind !== "object" || typeof detail !== "object" || detail === null || Array.isArray(detail)) return undefined;
  const attributes = new Map<string, Type>();
  for (const [name, member] of Object.entries(detail)) {
    const type = readType(member, depth + 1);
    if (type === undefined) return undefined;
    attributes.set(normalizeText(name), type);
  }
  return objectType(attributes, Array.isArray(optional) ? new Set(optional.map(String)) : undefined);
}
