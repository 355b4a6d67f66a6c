import { isMapping, isSequence, sizeOf } from "../../values/inspect.ts";
import { spendOnText } from "../../values/memory.ts";
import { isInfinite } from "../../values/number.ts";
import { numberText } from "../../values/number-text.ts";
import { unicodeEscape } from "../../values/text.ts";
import { describeType } from "../../values/type-name.ts";
import type { Value } from "../../values/value.ts";
import { FunctionError } from "../function.ts";
import { checkItemCount, joined } from "../limits.ts";

/** Printable ASCII without `"`, `&`, `<`, `>` and the backslash. */
const NEEDS_NO_ESCAPE = /^[ !#-%'-;=?-[\]-~]*$/;

/** Terraform's bytes for a wholly known value: no spaces, keys in order, and HTML's special characters escaped. */
export function encodeJson(value: Value): string {
  checkItemCount(sizeOf(value));
  return encode(value);
}

function encode(value: Value): string {
  return spendOnText(textFor(value));
}

function textFor(value: Value): string {
  if (value.kind === "string") return quoteJson(value.value);
  if (value.kind === "null") return "null";
  if (value.kind === "bool") return String(value.value);
  if (value.kind === "number") {
    if (isInfinite(value.value)) throw new FunctionError("JSON has no way to write infinity.");
    return numberText(value.value);
  }
  if (isSequence(value)) return `[${joined(value.items.map(encode), ",")}]`;
  if (!isMapping(value)) throw new FunctionError(`JSON has no way to write ${describeType(value.type)}.`);
  const members: string[] = [];
  for (const [key, member] of value.entries) members.push(`${quoteJson(key)}:${encode(member)}`);
  return `{${joined(members, ",")}}`;
}

export function quoteJson(text: string): string {
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(/[<>&\u2028\u2029]/g, unicodeEscape);
}
