import { isMapping, isSequence, isWhollyKnown, membersOf } from "./inspect.ts";
import { compareNumbers } from "./number.ts";
import { numbersEqual } from "./number-text.ts";
import { isNeverNull, lengthBounds, numberBounds } from "./refinement.ts";
import { identityOf } from "./set-order.ts";
import { conformsTo, hasDynamicPart, isCollectionType, typesEqual } from "./type-relations.ts";
import type { MappingValue, SequenceValue, UnknownValue, Value } from "./value.ts";

/** The language's `==`, ignoring marks. Undefined when the answer is not known yet. */
export function areEqual(a: Value, b: Value): boolean | undefined {
  if (a.kind === "unknown") return b.kind !== "unknown" && rulesOut(a, b) ? false : undefined;
  if (b.kind === "unknown") return rulesOut(b, a) ? false : undefined;
  if (a.kind !== b.kind) return false;
  if (a.kind === "null") return true;
  if (a.kind === "string" && b.kind === "string") return a.value === b.value;
  if (a.kind === "bool" && b.kind === "bool") return a.value === b.value;
  if (a.kind === "number" && b.kind === "number") return numbersEqual(a.value, b.value);
  if (a.kind === "capsule") return identityOf(a) === identityOf(b);
  if (hasUntypedUnknown(a) || hasUntypedUnknown(b)) {
    return conformsTo(a.type, b.type) || conformsTo(b.type, a.type) ? undefined : false;
  }
  return typesEqual(a.type, b.type) && membersEqual(a, b);
}

/** Whether the unknown cannot turn out to be `known`. */
function rulesOut(unknown: UnknownValue, known: Value): boolean {
  if (known.kind === "null") return isNeverNull(unknown);
  if (!conformsTo(known.type, unknown.type)) return true;
  if (known.kind === "string") return !known.value.startsWith(unknown.refinement?.prefix ?? "");
  if (known.kind === "number") {
    const { min, max } = numberBounds(unknown);
    const isOutside = compareNumbers(known.value, min) < 0 || compareNumbers(known.value, max) > 0;
    return isOutside && !numbersEqual(known.value, min) && !numbersEqual(known.value, max);
  }
  if (!isCollectionType(unknown.type)) return false;
  const allowed = lengthBounds(unknown);
  const actual = lengthBounds(known);
  return actual.max < allowed.min || actual.min > allowed.max;
}

function hasUntypedUnknown(value: Value): boolean {
  if (isWhollyKnown(value)) return false;
  if (value.kind === "unknown") return hasDynamicPart(value.type);
  for (const member of membersOf(value)) if (hasUntypedUnknown(member)) return true;
  return false;
}

/** Of two values of one type, neither with an unknown of unknown type. */
function membersEqual(a: Value, b: Value): boolean | undefined {
  if (a.kind === "set" && b.kind === "set") return setsEqual(a, b);
  if (isSequence(a) && isSequence(b)) return itemsEqual(a.items, b.items);
  if (isMapping(a) && isMapping(b)) return entriesEqual(a, b);
  return areEqual(a, b);
}

function itemsEqual(a: readonly Value[], b: readonly Value[]): boolean | undefined {
  if (a.length !== b.length) return false;
  for (const [at, item] of a.entries()) {
    const answer = membersEqual(item, b[at] ?? item);
    if (answer !== true) return answer;
  }
  return true;
}

/** Terraform visits keys in no fixed order, so where one pair differs and another is unknown, either answer is its. */
function entriesEqual(a: MappingValue, b: MappingValue): boolean | undefined {
  if (a.entries.size !== b.entries.size) return false;
  for (const [key, member] of a.entries) {
    const other = b.entries.get(key);
    const answer = other !== undefined && membersEqual(member, other);
    if (answer !== true) return answer;
  }
  return true;
}

/** Terraform answers false when an unknown lies deep inside a member, although the sets may turn out equal. */
function setsEqual(a: SequenceValue, b: SequenceValue): boolean | undefined {
  if (!isWhollyKnown(a) || !isWhollyKnown(b)) return undefined;
  if (a.items.length !== b.items.length) return false;
  const identities = new Set(a.items.map(identityOf));
  return b.items.every((item) => identities.has(identityOf(item)));
}
