import type { ParsedFile } from "../../config/files.ts";
import type { Block } from "../../syntax/tree.ts";
import { touches } from "./documents.ts";
import type { FileKind } from "./file-kind.ts";
import type { ModuleNode, Program } from "./program.ts";

export interface ModuleView {
  readonly program: Program;
  readonly node: ModuleNode;
}

/** A file, with the module that it is part of, gives values to or tests. */
export interface FileView extends ModuleView {
  readonly kind: FileKind;
  readonly file: ParsedFile;
  /** The `run` blocks of a test file, each with the module that it runs, unless that is remote or cannot be read. */
  readonly runs: readonly { readonly block: Block; readonly module: ModuleView | undefined }[];
}

/** Inside a `run` block, names are those of the module that it runs. */
export function narrowedTo(view: FileView, offset: number): FileView {
  return { ...view, ...view.runs.find(({ block }) => touches(block.range, offset))?.module };
}
