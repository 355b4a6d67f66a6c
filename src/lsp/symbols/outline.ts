import { dirname } from "node:path";
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import type { ParsedFile } from "../../config/files.ts";
import { readAttributes } from "../../syntax/body.ts";
import type { Attribute, Block } from "../../syntax/tree.ts";
import { protocolRange } from "../workspace/documents.ts";
import { kindOfFile } from "../workspace/file-kind.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { declarationsOf, topLevelBlocks } from "./declarations.ts";
import { filesUnder, textOfFile } from "./search.ts";
import { labelOf } from "./target.ts";

const MOST_SYMBOLS = 500;

const KINDS: ReadonlyMap<string, SymbolKind> = new Map([
  ["variable", SymbolKind.Variable],
  ["local", SymbolKind.Constant],
  ["output", SymbolKind.Property],
  ["module", SymbolKind.Module],
  ["resource", SymbolKind.Class],
]);

export function documentSymbols(file: ParsedFile): DocumentSymbol[] {
  const { body, baseName } = file;
  if (kindOfFile(baseName) === "tfvars") return Array.from(readAttributes(body, []).values(), attributeSymbol);
  return (body.syntax === "native" ? body.blocks : topLevelBlocks(file)).map(blockSymbol);
}

function blockSymbol({ type, labels, range, headerRange, body }: Block): DocumentSymbol {
  const names = type === "locals" || type === "variables" ? [...readAttributes(body, []).values()] : [];
  return {
    name: [type, ...labels.map(({ text }) => JSON.stringify(text))].join(" "),
    kind: KINDS.get(type) ?? SymbolKind.Struct,
    range: protocolRange(range),
    selectionRange: protocolRange(body.syntax === "native" ? headerRange : range),
    children: [...names.map(attributeSymbol), ...(body.syntax === "native" ? body.blocks.map(blockSymbol) : [])],
  };
}

function attributeSymbol({ name, range, nameRange }: Attribute): DocumentSymbol {
  // An editor refuses a symbol with no name, which JSON allows.
  return {
    name: name || '""',
    kind: SymbolKind.Constant,
    range: protocolRange(range),
    selectionRange: protocolRange(nameRange),
  };
}

/** The declarations whose references hold each word of the query. Only a file that may have one is parsed. */
export async function workspaceSymbols(workspace: Workspace, query: string): Promise<SymbolInformation[]> {
  const { documents } = workspace;
  const words = query.toLowerCase().split(/[\s."]+/);
  const holdsAll = (text: string): boolean => words.every((word) => text.includes(word));
  const found: SymbolInformation[] = [];
  for (const path of await filesUnder(workspace, [
    ...documents.folders,
    ...documents.paths.map((each) => dirname(each)),
  ])) {
    if (found.length >= MOST_SYMBOLS) break;
    const file =
      kindOfFile(path) === "program" &&
      holdsAll((await textOfFile(workspace, path)).toLowerCase()) &&
      workspace.read(path);
    for (const declaration of file ? topLevelBlocks(file).flatMap(declarationsOf) : []) {
      const [name, kind = SymbolKind.Struct] = [labelOf(declaration), KINDS.get(declaration.kind)];
      if (holdsAll(name.toLowerCase()))
        found.push({ name, kind, location: documents.locationOf(declaration.nameRange) });
    }
  }
  return found.slice(0, MOST_SYMBOLS);
}
