import { isIdentifier } from "../../syntax/characters.ts";
import { formatFile } from "../../syntax/format.ts";
import { quoteString } from "../../syntax/print.ts";
import { isMapping, isSequence, sizeOf } from "../../values/inspect.ts";
import { reserveForCharacters, spendOnText } from "../../values/memory.ts";
import { numberText } from "../../values/number-text.ts";
import { describeType } from "../../values/type-name.ts";
import type { MappingValue, Value } from "../../values/value.ts";
import { FunctionError, QuotingError } from "../function.ts";
import { checkItemCount, joined } from "../limits.ts";

/** A wholly known mapping, as the assignments of a tfvars file. */
export function encodeTfvars(variables: MappingValue): string {
  checkItemCount(sizeOf(variables));
  const lines = Array.from(variables.entries, ([name, value]) => {
    if (isIdentifier(name)) return `${name} = ${literal(value)}\n`;
    throw new QuotingError(name, (quoted) => `${quoted} cannot be a variable's name, as it is not an identifier.`, 0);
  });
  return formatted(joined(lines, ""));
}

/** Writes a wholly known value as a formatted HCL expression. */
export function encodeExpression(value: Value): string {
  checkItemCount(sizeOf(value));
  return formatted(`x = ${literal(value)}\n`).slice("x = ".length, -1);
}

function formatted(text: string): string {
  reserveForCharacters(text);
  return formatFile({ name: "encoded.tfvars", text }).text;
}

function literal(value: Value): string {
  if (value.kind === "null") return "null";
  if (value.kind === "bool") return String(value.value);
  if (value.kind === "string") return spendOnText(quoteString(value.value));
  if (value.kind === "number") return numberText(value.value);
  if (isSequence(value)) return `[${joined(value.items.map(literal), ", ")}]`;
  if (!isMapping(value)) throw new FunctionError(`No literal stands for ${describeType(value.type)}.`, 0);
  const lines = Array.from(value.entries, ([key, member], index) => {
    // A first key of `for` would start a for expression.
    const isBare = isIdentifier(key) && (key !== "for" || index > 0);
    return `${isBare ? key : quoteString(key)} = ${literal(member)}\n`;
  });
  return lines.length === 0 ? "{}" : `{\n${joined(lines, "")}}`;
}
