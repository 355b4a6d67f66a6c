import type * as lsp from "vscode-languageserver";
import { CodeActionKind } from "vscode-languageserver";
import { type Range, textOf } from "../syntax/source.ts";
import { closestName } from "../syntax/suggest.ts";
import type { Block } from "../syntax/tree.ts";
import { bracketsOf } from "./completion/suggestion.ts";
import { type Member, membersOf } from "./cursor/members.ts";
import { headerOf, syntaxAt } from "./cursor/syntax-at.ts";
import { allowedValues } from "./markdown.ts";
import { type Edit, offsetIn, protocolEdit } from "./workspace/documents.ts";
import type { FileView } from "./workspace/view.ts";

const SUGGESTION = /^Did you mean (?:"(.+)"|([\w-]+))\?$/m;
const NAME = /[\p{ID_Continue}-]+/gu;
const DOTTED_NAME = /[\p{ID_Continue}-]+(?:\.[\p{ID_Continue}-]+)*/gu;

interface Fix extends Edit {
  readonly title: string;
}

export async function quickFixes(
  view: FileView,
  uri: string,
  diagnostics: readonly lsp.Diagnostic[],
): Promise<lsp.CodeAction[]> {
  const actions = new Map<string, lsp.CodeAction>();
  for (const diagnostic of diagnostics) {
    const file = view.file.source;
    const range = { file, start: offsetIn(file, diagnostic.range.start), end: offsetIn(file, diagnostic.range.end) };
    const message = typeof diagnostic.message === "string" ? diagnostic.message : diagnostic.message.value;
    const fix = message.startsWith("Missing required argument")
      ? await addMissing(view, range)
      : respell(message, range);
    if (!fix) continue;
    const key = `${fix.range.start} ${fix.text}`;
    actions.set(key, {
      title: fix.title,
      kind: CodeActionKind.QuickFix,
      isPreferred: true,
      diagnostics: [...(actions.get(key)?.diagnostics ?? []), diagnostic],
      edit: { changes: { [uri]: [protocolEdit(fix)] } },
    });
  }
  return [...actions.values()];
}

/** The range may hold more than the misspelt name, as `var.regoin` does. */
function respell(message: string, range: Range): Fix | undefined {
  const [, quoted, bare] = SUGGESTION.exec(message) ?? [];
  const meant = quoted ?? bare;
  if (meant === undefined) return undefined;
  const text = textOf(range);
  const pattern = /^"[^"]*"$/.test(text) ? /[^"]+/g : meant.includes(".") ? DOTTED_NAME : NAME;
  const words = [...text.matchAll(pattern)].reverse();
  const closest = closestName(
    meant,
    words.map(([word]) => word),
  );
  const isReference = /^[^\s"[{(]+$/.test(text);
  const word = words.find(([each]) => each === closest) ?? (isReference || words.length === 1 ? words[0] : undefined);
  if (!word) return undefined;
  const start = range.start + word.index;
  return { title: `Change to "${meant}"`, range: { ...range, start, end: start + word[0].length }, text: meant };
}

async function addMissing(view: FileView, at: Range): Promise<Fix | undefined> {
  const { blocks, attribute } = syntaxAt(view.file.body, at.start);
  const block = blocks.at(-1);
  if (block?.body.syntax !== "native" || attribute) return undefined;
  const written = new Set([
    ...block.body.attributes.map(({ name }) => name),
    ...block.body.blocks.map(({ type, labels }) => (type === "dynamic" ? labels[0]?.text : type)),
  ]);
  const members = await membersOf(view, blocks.map(headerOf));
  const missing = members.filter(({ name, required }) => required && !written.has(name));
  if (missing.length === 0) return undefined;
  const title = `Add ${missing.map(({ name }) => `"${name}"`).join(", ")}`;
  return { title, ...appendLines(block, missing.flatMap(linesOf)) };
}

function linesOf({ name, labels, shape }: Member): string[] {
  if (labels) return [`${[name, ...labels.map((label) => `"${label}"`)].join(" ")} {`, "}"];
  const [allowed] = allowedValues(shape);
  if (allowed !== undefined) return [`${name} = ${JSON.stringify(allowed)}`];
  const plain = shape?.kind === "bool" ? "false" : shape?.kind === "number" || shape?.kind === "integer" ? "0" : "null";
  return [`${name} = ${bracketsOf(shape) ?? plain}`];
}

/** A block on one line can hold only one argument, so it is opened up. */
function appendLines({ range: whole, body: { range } }: Block, lines: readonly string[]): Edit {
  const { text } = range.file;
  const [indent = ""] = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", whole.start) + 1, whole.start)) ?? [];
  const inside = textOf(range).slice(1, -1);
  const isOneLine = !inside.includes("\n");
  const all = isOneLine && inside.trim() !== "" ? [inside.trim(), ...lines] : lines;
  const start = range.start + 1 + (isOneLine ? 0 : inside.trimEnd().length);
  const added = all.map((line) => `\n${indent}  ${line}`).join("");
  return { range: { ...range, start, end: range.end - 1 }, text: `${added}\n${indent}` };
}
