import { error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { tryConvert } from "../values/convert.ts";
import type { PrimitiveType } from "../values/type.ts";
import { describeType } from "../values/type-name.ts";
import type { Value } from "../values/value.ts";
import type { Frame } from "./frame.ts";

/** A place in an expression that takes a string, a number or a bool. */
export interface Operand {
  readonly type: PrimitiveType;
  readonly range: Range;
  readonly summary: string;
  /** Starts a sentence: "The condition". */
  readonly role: string;
}

/** The value converted for its place, with its marks. It may be unknown. Undefined once a problem is recorded. */
export function readOperand(frame: Frame, value: Value, operand: Operand): Value | undefined {
  if (value.kind === operand.type.kind) return value;
  const converted = value.kind === "null" ? undefined : tryConvert(value, operand.type);
  if (converted === undefined) rejectOperand(frame, value, operand);
  return converted;
}

export function rejectOperand(frame: Frame, value: Value, { type, range, summary, role }: Operand): Value {
  return frame.fail(() => {
    const found = value.kind === "string" ? "a string that does not spell one" : describeValue(value);
    return error(summary, `${role} must be ${describeType(type)}, but it is ${found}.`, range, hintFor(value, type));
  }, value);
}

/** "null", "a list of string". It tells nothing of the content. */
export function describeValue(value: Value): string {
  return value.kind === "null" ? "null" : describeType(value.type);
}

function hintFor(value: Value, wanted: PrimitiveType): string {
  if (value.kind === "null") return "Test for null first, or give a fallback with coalesce().";
  if (wanted.kind === "bool") return 'Compare it with something, as in x != "" or length(x) > 0.';
  if (wanted.kind === "string") return "Pick one element of it, or turn it into text with join() or jsonencode().";
  if (value.kind === "string") return 'To join strings, write them in one template: "${a}${b}".';
  return value.kind === "bool" ? "Write x ? 1 : 0." : "Pick one element of it, or count them with length().";
}
