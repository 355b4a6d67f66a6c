import type { Location } from "vscode-languageserver";
import { startOf } from "../../config/files.ts";
import type { Range } from "../../syntax/source.ts";
import { touches } from "../workspace/documents.ts";
import type { FileView } from "../workspace/view.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { occurrenceAt } from "./in-file.ts";
import { occurrencesIn } from "./occurrences.ts";
import { search } from "./search.ts";
import { isSameTarget } from "./target.ts";

/** Where the name at the cursor is declared, or overridden. A module's `source` leads into that module. */
export function definitionsAt(view: FileView, offset: number): Range[] {
  const { target } = occurrenceAt(view, offset) ?? {};
  if (target) {
    const declarations = occurrencesIn(target.node).filter(({ role }) => role === "declaration");
    return declarations.flatMap((each) => (isSameTarget(each.target, target) ? each.range : []));
  }
  const call = [...view.node.loaded.module.moduleCalls.values()].find(
    ({ source: { range } }) => range.file.path === view.file.source.path && touches(range, offset),
  );
  const files = view.node.children.get(call?.name ?? "")?.loaded.files ?? [];
  const main = files.find(({ baseName }) => baseName.startsWith("main.")) ?? files[0];
  return main ? [startOf(main.source)] : [];
}

export async function referencesAt(
  workspace: Workspace,
  view: FileView,
  offset: number,
  withDeclaration: boolean,
): Promise<Location[]> {
  const { target } = occurrenceAt(view, offset) ?? {};
  const found = target ? (await search(workspace, view, target)).occurrences : [];
  return found
    .filter(({ role }) => withDeclaration || role !== "declaration")
    .map(({ range }) => workspace.documents.locationOf(range));
}
