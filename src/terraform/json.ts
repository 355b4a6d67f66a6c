// Values as cty writes them in JSON, which is their form in Terraform's state.

import { FunctionError } from "../functions/function.ts";
import { tryConvert } from "../values/convert.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { numberText } from "../values/number-text.ts";
import { withChangedMembers } from "../values/paths.ts";
import type { Type } from "../values/type.ts";
import { typeToJson } from "../values/type-json.ts";
import { hasDynamicPart, memberType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { decodedJson, typedValue } from "./state.ts";

/** The JSON of a known value. Where the declared type is `any`, the value's own type goes with it. */
export function toTerraformJson(value: Value, type: Type): string {
  if (type.kind === "dynamic" && value.type.kind !== "dynamic") {
    return `{"value":${toTerraformJson(value, value.type)},"type":${JSON.stringify(typeToJson(value.type))}}`;
  }
  if (value.kind === "string" || value.kind === "bool") return JSON.stringify(value.value);
  if (value.kind === "number") return numberText(value.value);
  if (value.kind === "capsule") throw new FunctionError("A Terraform provider cannot be given an asset or an archive.");
  return containerJson(value, (member, key) => toTerraformJson(member, memberType(type, key)));
}

/** The JSON of a sequence or a mapping, given that of each member. Anything else is `null`. */
export function containerJson(value: Value, json: (member: Value, key: string | number) => string): string {
  if (isSequence(value)) return `[${value.items.map(json)}]`;
  if (!isMapping(value)) return "null";
  return `{${Array.from(value.entries, ([key, member]) => `${JSON.stringify(key)}:${json(member, key)}`)}}`;
}

/** Reads JSON as a value of the type. Undefined when it is not one. */
export function fromTerraformJson(text: string, type: Type): Value | undefined {
  const value = decodedJson(text);
  return value && tryConvert(withoutTypeTags(value, type), type);
}

function withoutTypeTags(value: Value, type: Type): Value {
  if (type.kind === "dynamic") return typedValue(value) ?? value;
  if (!hasDynamicPart(type)) return value;
  return withChangedMembers(value, (member, key) => withoutTypeTags(member, memberType(type, key)));
}
