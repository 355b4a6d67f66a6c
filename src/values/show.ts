import { spendOnText } from "./memory.ts";
import { numberText } from "./number-text.ts";
import { goQuote } from "./text.ts";
import type { Type } from "./type.ts";
import { typeName } from "./type-name.ts";
import { isCollectionType, isPrimitiveType } from "./type-relations.ts";
import type { CapsuleValue, Value } from "./value.ts";

const INDENT = "  ";
const OUTER_SPACE = /^\p{White_Space}+|(?<!\p{White_Space})\p{White_Space}+$/gu;

/** The text that `terraform console` prints. It hides whatever is sensitive or ephemeral. */
export function showValue(value: Value): string {
  return show(value, "");
}

function show(value: Value, indent: string): string {
  if (value.kind === "unknown") return "(known after apply)";
  if (value.marks?.sensitive) return "(sensitive value)";
  if (value.marks?.ephemeral) return "(ephemeral value)";
  switch (value.kind) {
    case "null":
      return showNull(value.type);
    case "bool":
      return String(value.value);
    case "number":
      return numberText(value.value);
    case "string":
      return value.value.includes("\n") ? showHeredoc(value.value, indent) : goQuote(value.value);
    case "tuple":
      return showItems(value.items, indent);
    case "list":
    case "set":
      return `to${value.kind}(${showItems(value.items, indent)})`;
    case "object":
      return showEntries(value.entries, indent);
    case "map":
      return `tomap(${showEntries(value.entries, indent)})`;
    case "capsule":
      return showCapsule(value, indent);
  }
}

function showNull(type: Type): string {
  if (type.kind === "dynamic") return "null";
  if (isPrimitiveType(type)) return `to${type.kind}(null)`;
  if (isCollectionType(type)) return `to${type.kind}(null) /* of ${typeName(type.element)} */`;
  return `null /* ${typeName(type)} */`;
}

function showHeredoc(text: string, indent: string): string {
  const lines = text.split("\n");
  const taken = new Set(lines.map((line) => line.replace(OUTER_SPACE, "")));
  let delimiter = "EOT";
  while (taken.has(delimiter)) delimiter += "_";
  return [`<<${indent === "" ? "" : "-"}${delimiter}`, ...lines, delimiter].join(`\n${indent}`);
}

function showItems(items: readonly Value[], indent: string): string {
  if (items.length === 0) return "[]";
  const inner = indent + INDENT;
  return `[\n${items.map((item) => spendOnText(`${inner}${show(item, inner)},\n`)).join("")}${indent}]`;
}

function showEntries(entries: ReadonlyMap<string, Value>, indent: string): string {
  if (entries.size === 0) return "{}";
  const inner = indent + INDENT;
  const lines = Array.from(entries, ([key, member]) => {
    const shownKey = key.includes("\n") ? showHeredoc(key, inner) : goQuote(key);
    return spendOnText(`${inner}${shownKey} = ${show(member, inner)}\n`);
  });
  return `{\n${lines.join("")}${indent}}`;
}

/** As the call that makes it. */
function showCapsule({ type, content }: CapsuleValue, indent: string): string {
  if (content.from === "members") return `assetArchive(${showEntries(content.members, indent)})`;
  const prefix = { text: "string", path: "file", uri: "remote" }[content.from];
  return `${prefix}${type.name === "asset" ? "Asset" : "Archive"}(${goQuote(content.source)})`;
}
