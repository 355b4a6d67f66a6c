import { membersOf } from "./inspect.ts";
import { comingFrom, isSecret, joinMarks, type Marks } from "./marks.ts";
import { contentsOf, rawMapping, rawSequence, replaceMarks } from "./representation.ts";
import type { Value } from "./value.ts";

/** Adds to the value's own marks, in constant time. */
export function withMarks<V extends Value>(value: V, marks: Marks | undefined): V {
  return marks === undefined ? value : replaceMarks(value, joinMarks(value.marks, marks));
}

/** The value without its own marks. Its members keep theirs. */
export function unmarked<V extends Value>(value: V): V {
  return replaceMarks(value, undefined);
}

/** What is left of marks where Terraform drops them. */
export function originOnly(marks: Marks | undefined): Marks | undefined {
  if (marks?.origin === undefined) return undefined;
  return isSecret(marks) ? comingFrom(marks.origin) : marks;
}

/** Takes one mark off the value itself, and keeps the others. */
export function withoutMark<V extends Value>(value: V, mark: "sensitive" | "ephemeral"): V {
  if (!value.marks?.[mark]) return value;
  const rest = { ...value.marks, [mark]: false };
  return replaceMarks(value, rest.sensitive || rest.ephemeral || rest.origin !== undefined ? rest : undefined);
}

/** Whether the value or any part of it has a mark, in constant time. */
export function hasMarks(value: Value): boolean {
  return value.marks !== undefined || contentsOf(value)?.hasMarks === true;
}

/** The marks of the value and of all its parts. Only the first call on a collection walks it. */
export function deepMarks(value: Value): Marks | undefined {
  const contents = contentsOf(value);
  if (!contents?.hasMarks) return value.marks;
  if (contents.memberMarks === undefined) {
    let marks: Marks | undefined;
    for (const member of membersOf(value)) marks = joinMarks(marks, deepMarks(member));
    contents.memberMarks = marks;
  }
  return joinMarks(value.marks, contents.memberMarks);
}

/** The value with no mark at any depth. Only the first call on a collection walks it. */
export function deepUnmarked<V extends Value>(value: V): V {
  const contents = contentsOf(value);
  if (!contents?.hasMarks) return unmarked(value);
  contents.withoutMarks ??= mapMembers(value, deepUnmarked);
  return contents.withoutMarks as V;
}

/** Whether any part of the value is sensitive. */
export function isSensitive(value: Value): boolean {
  return deepMarks(value)?.sensitive === true;
}

/** Whether any part of the value is ephemeral. */
export function isEphemeral(value: Value): boolean {
  return deepMarks(value)?.ephemeral === true;
}

/** `change` keeps each member's type. Sets are left alone, since their members have no marks. */
function mapMembers(value: Value, change: (member: Value) => Value): Value {
  const type = contentsOf(value)?.type;
  if (value.kind === "list" || value.kind === "tuple") return rawSequence(value.kind, value.items.map(change), type);
  if (value.kind !== "map" && value.kind !== "object") return value;
  const entries = new Map<string, Value>();
  for (const [key, member] of value.entries) entries.set(key, change(member));
  return rawMapping(value.kind, entries, type, value.kind === "object" ? value.resource : undefined);
}
