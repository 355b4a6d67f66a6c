import { type CompletionItem, CompletionItemKind, InsertTextFormat } from "vscode-languageserver";
import { escapeText } from "../../syntax/print.ts";
import { expectedShape, propertiesOf } from "../cursor/expected.ts";
import { membersOf } from "../cursor/members.ts";
import { keyOf, namesOf, type Situation, situationAt } from "../cursor/situation.ts";
import { allowedValues } from "../markdown.ts";
import { protocolRange } from "../workspace/documents.ts";
import type { FileView } from "../workspace/view.ts";
import { completeExpression } from "./expressions.ts";
import { completeLabel } from "./labels.ts";
import { memberSuggestion, named, type Suggestion } from "./suggestion.ts";

const MANY = 500;
const LONGEST_WORD = 200;
const WORD_AT_END = /(?:[\p{ID_Start}_](?:[\p{ID_Continue}-]|::)*)?$/u;

export async function complete(view: FileView, offset: number, takesSnippets: boolean): Promise<CompletionItem[]> {
  const { source: file, body } = view.file;
  if (body.syntax !== "native") return [];
  const [typed = ""] = WORD_AT_END.exec(file.text.slice(Math.max(0, offset - LONGEST_WORD), offset)) ?? [];
  const situation = situationAt(view.file, offset - typed.length);
  if (situation.isInComment) return [];
  const { innermost } = situation;
  const start = innermost.closer === "closeQuote" ? innermost.start + 1 : offset - typed.length;
  const range = protocolRange({ file, start, end: offset });
  const isFollowed = /^[ \t]*[\w=({"]/.test(file.text.slice(offset, offset + LONGEST_WORD));
  const suggestions = await suggestionsAt(view, situation, typed);
  // An editor replaces a plain word by itself, and a range for each of a provider's types would triple the answer.
  const isPlain = innermost.kind === "string" && /^\w*$/.test(file.text.slice(start, offset));
  if (isPlain && suggestions.length > MANY) return [...suggestions];
  return suggestions.map(({ snippet, insertText, ...item }) =>
    snippet !== undefined && takesSnippets && !isFollowed
      ? { ...item, insertTextFormat: InsertTextFormat.Snippet, textEdit: { range, newText: snippet } }
      : { ...item, textEdit: { range, newText: insertText ?? item.label } },
  );
}

async function suggestionsAt(view: FileView, situation: Situation, typed: string): Promise<readonly Suggestion[]> {
  const { frames, innermost } = situation;
  if (keyOf(frames[0]) === undefined) return completeHeader(view, situation);
  if (innermost.kind === "string") {
    const allowed = innermost.closer === "closeQuote" ? allowedValues(await expectedShape(view, situation)) : [];
    return named(
      allowed.map((value) => escapeText(String(value))),
      CompletionItemKind.EnumMember,
    );
  }
  if (innermost.kind !== "object" || innermost.item.length > 0) return completeExpression(view, situation, typed);
  return propertiesOf(await expectedShape(view, situation)).map(memberSuggestion);
}

/** The name of an argument or a block, or a block's first label. */
async function completeHeader(view: FileView, { blocks, frames, innermost }: Situation): Promise<Suggestion[]> {
  const [type, label] = namesOf(frames[0].item);
  if (type === undefined) {
    if (frames.length > 1) return [];
    const body = blocks.length > 0 ? blocks.at(-1)?.body : view.file.body;
    const written = body?.syntax === "native" ? body.attributes : [];
    const set = new Set(written.map(({ name }) => name));
    return (await membersOf(view, blocks)).filter(({ name }) => !set.has(name)).map(memberSuggestion);
  }
  const labels = label === undefined ? await completeLabel(view, blocks, type) : [];
  if (innermost.kind === "body") return labels.map((each) => ({ ...each, insertText: `"${each.label}"` }));
  return innermost.kind === "string" ? labels : [];
}
