import { type CompletionItem, CompletionItemKind, CompletionItemTag } from "vscode-languageserver";
import { blockFormOf } from "../../schema/blocks.ts";
import type { Shape } from "../../schema/shape.ts";
import { propertiesOf } from "../cursor/expected.ts";
import { languageSchema } from "../cursor/language.ts";
import { builtInMembers, type Member } from "../cursor/members.ts";
import { allowedValues, detailsOf, markdown, summaryOf } from "../markdown.ts";

export interface Suggestion extends CompletionItem {
  /** What to write where the editor takes snippets and nothing follows. Otherwise `insertText` or the label is. */
  readonly snippet?: string;
}

export function named(names: Iterable<string>, kind: CompletionItemKind): Suggestion[] {
  return Array.from(new Set(names), (label) => ({ label, kind }));
}

/** A member as a name that is read. */
export function attributeSuggestion(member: Member): Suggestion {
  return {
    label: member.name,
    kind: member.labels ? CompletionItemKind.Struct : CompletionItemKind.Field,
    detail: summaryOf(member) || undefined,
    documentation: markdown(...detailsOf(member)),
    tags: member.deprecated === undefined ? undefined : [CompletionItemTag.Deprecated],
  };
}

/** A member as something to set. What is required comes first, and the language's own last. */
export function memberSuggestion(member: Member): Suggestion {
  const { name, labels, required, isBuiltIn } = member;
  return {
    ...attributeSuggestion(member),
    sortText: `${required ? 0 : isBuiltIn ? 2 : 1}${name}`,
    snippet: labels ? blockSnippet(member, labels) : argumentSnippet(member, 1),
  };
}

function blockSnippet({ name, shape }: Member, labels: readonly string[]): string {
  const header = [name, ...labels.map((label, at) => `"\${${at + 1}:${label}}"`)].join(" ");
  const inside = shape
    ? propertiesOf(blockFormOf(shape)?.content)
    : builtInMembers(languageSchema([{ type: name, labels: [] }]));
  const required = inside.filter((each) => each.required && !(each.shape && blockFormOf(each.shape)));
  const lines = required.map((each, at) => argumentSnippet(each, labels.length + at + 1));
  if (name === "dynamic") lines.push("content {\n\t\t$0\n\t}");
  return `${header} {\n\t${lines.join("\n\t") || "$0"}\n}`;
}

function argumentSnippet({ name, shape }: Member, stop: number): string {
  const [open = "", close = ""] = allowedValues(shape).length > 0 ? "" : (bracketsOf(shape) ?? "");
  return `${name} = ${open}$${stop}${close}`;
}

/** The two characters that a literal of this shape is written between. */
export function bracketsOf(shape: Shape | undefined): string | undefined {
  if (shape?.kind === "string") return '""';
  if (shape?.kind === "map" || shape?.kind === "object") return "{}";
  return shape && "element" in shape ? "[]" : undefined;
}
