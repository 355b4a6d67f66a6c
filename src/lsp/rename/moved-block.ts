import { addressText } from "../../config/address.ts";
import type { ParsedFile } from "../../config/files.ts";
import type { Move } from "../../config/model.ts";
import { isOverride } from "../../config/program-files.ts";
import { jsonProperties } from "../../syntax/json-body.ts";
import type { Range } from "../../syntax/source.ts";
import type { Expression } from "../../syntax/tree.ts";
import { declarationsOf, topLevelBlocks } from "../symbols/declarations.ts";
import { labelOf, type Target } from "../symbols/target.ts";
import { type Edit, insertion } from "../workspace/documents.ts";
import { Refusal } from "./refusal.ts";

/**
 * Adds the `moved` block for a rename. Earlier ones stay as they are and form a chain with it, since some stack may not
 * have seen them yet.
 */
export function recordMove(target: Target, renamed: Target): Edit[] {
  const { files, module } = target.node.loaded;
  const hasState =
    target.kind === "module" || (target.kind === "resource" && module.resources.get(target.name)?.mode === "resource");
  if (!hasState) return [];
  const [from, to] = [labelOf(target), labelOf(renamed)];
  const undone = undoneMove(module.moves, from, to);
  const removal = undone ? [removalOf(undone, files)] : [];
  for (const file of files.filter((each) => !isOverride(each))) {
    const declarations = topLevelBlocks(file).flatMap(declarationsOf);
    const declared = declarations.find(({ kind, name }) => kind === target.kind && name === target.name);
    if (!declared) continue;
    if (file.body.syntax === "json") return [...removal, ...addToJson(file.body.value, JSON.stringify({ from, to }))];
    const text = `\n\nmoved {\n  from = ${from}\n  to   = ${to}\n}`;
    return [...removal, insertion(file.source, endOfLine(declared.range), text)];
  }
  return [];
}

/** When a block gets back an earlier name, the move away from that name must go, or the moves would form a circle. */
function undoneMove(moves: readonly Move[], current: string, wanted: string): Move | undefined {
  const moveFrom = (address: string): Move | undefined => moves.find(({ from }) => addressText(from) === address);
  const chain = new Set([wanted]);
  for (const address of chain) {
    const next = moveFrom(address);
    if (next) chain.add(addressText(next.to));
  }
  return chain.has(current) ? moveFrom(wanted) : undefined;
}

function removalOf({ range: header }: Move, files: readonly ParsedFile[]): Edit {
  const file = files.find(({ source }) => source === header.file);
  const block = file?.body.syntax === "native" && file.body.blocks.find(({ range }) => range.start === header.start);
  if (!block) throw new Refusal("A moved block leads away from that name. Remove it first", header);
  const start = header.file.text.slice(0, block.range.start).trimEnd().length;
  return { range: { ...block.range, start }, text: "" };
}

/** A comment after the closing brace stays with its block. */
function endOfLine({ file, end }: Range): number {
  return end + (/^[ \t]*(?:(?:#|\/\/)[^\r\n]*)?/.exec(file.text.slice(end))?.[0].length ?? 0);
}

function addToJson(root: Expression, block: string): Edit[] {
  const { file, start } = root.range;
  if (root.kind === "tuple") return [insertion(file, start + 1, `{"moved": [${block}]}, `)];
  const moved = jsonProperties(root, []).find(({ name }) => name === "moved")?.expression;
  if (moved?.kind === "object")
    return [insertion(file, moved.range.start, `[${block}, `), insertion(file, moved.range.end, "]")];
  if (moved?.kind === "tuple")
    return [insertion(file, moved.range.start + 1, moved.items.length > 0 ? `${block}, ` : block)];
  const [space = ""] = /^\s*/.exec(file.text.slice(start + 1)) ?? [];
  return [insertion(file, start + 1, `${space}"moved": [${block}],`)];
}
