import { isMapping, isSequence, isWhollyKnown } from "./inspect.ts";
import { spendMemory, spendOnText } from "./memory.ts";
import { compareNumbers, hasMinusSign, type Num } from "./number.ts";
import { formatNumber, numberText } from "./number-text.ts";
import { compareText, goQuote } from "./text.ts";
import type { Value } from "./value.ts";

const SPELLING_BYTES = 32;

/** The distinct members of a set in Terraform's order: known values, then unknowns, then null. */
export function inSetOrder(items: readonly Value[]): readonly Value[] {
  if (items.length < 2) return items;
  const seen = new Set<string>();
  const known: Value[] = [];
  const unknown: Value[] = [];
  let nullItem: Value | undefined;
  for (const item of items) {
    if (item.kind === "null") nullItem = item;
    else if (item.kind === "unknown") unknown.push(item);
    else if (!isWhollyKnown(item) || isFirst(identityOf(item), seen)) known.push(item);
  }
  return sorted(known).concat(unknown, nullItem ?? []);
}

function isFirst(identity: string, seen: Set<string>): boolean {
  const before = seen.size;
  return seen.add(identity).size > before;
}

/** Text that two wholly known values of one type share exactly when a set holds only one of them. Marks are ignored. */
export function identityOf(value: Value): string {
  return value.kind === "string" ? `'${value.value}` : spelling(value, true);
}

function sorted(items: Value[]): Value[] {
  const kind = items[0]?.kind;
  if (kind === "string" || kind === "number" || kind === "bool") return items.sort(comparePrimitives);
  const keyed = items.map((item) => ({ item, key: spelling(item, false) }));
  return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ item }) => item);
}

function comparePrimitives(a: Value, b: Value): number {
  if (a.kind === "string" && b.kind === "string") return compareText(a.value, b.value);
  if (a.kind === "number" && b.kind === "number") {
    return compareNumbers(a.value, b.value) || Number(hasMinusSign(b.value)) - Number(hasMinusSign(a.value));
  }
  return a.kind === "bool" && b.kind === "bool" ? Number(a.value) - Number(b.value) : 0;
}

/** Terraform orders structures by this text. Unless `exact`, it has ten digits of a number, and no asset. */
function spelling(value: Value, exact: boolean): string {
  spendMemory(SPELLING_BYTES);
  if (isSequence(value)) {
    const members = value.items.map((item) => `${spelling(item, exact)};`).join("");
    return value.kind === "tuple" ? `<${members}>` : `[${members}]`;
  }
  if (isMapping(value)) {
    let members = "";
    for (const [key, member] of value.entries) {
      members += `${value.kind === "map" ? `${goQuote(key)}:` : ""}${spelling(member, exact)};`;
    }
    return value.kind === "map" ? `{${members}}` : `<${members}>`;
  }
  switch (value.kind) {
    case "unknown":
      return "?";
    case "null":
      return "~";
    case "bool":
      return value.value ? "T" : "F";
    case "number":
      return spellNumber(value.value, exact);
    case "string":
      return spendOnText(goQuote(value.value));
    case "capsule": {
      const { content } = value;
      if (!exact) return "«?»";
      if (content.from !== "members") return `«${value.type.name} ${content.from}${goQuote(content.source)}»`;
      return `«${Array.from(content.members, ([name, member]) => goQuote(name) + spelling(member, exact)).sort()}»`;
    }
  }
}

function spellNumber(number: Num, exact: boolean): string {
  return exact ? numberText(number) : formatNumber(number, "g", 10);
}
