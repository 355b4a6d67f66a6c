import { realpathSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as lsp from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { UnsavedFiles } from "../../config/files.ts";
import type { Range, SourceFile } from "../../syntax/source.ts";

/** The files that the editor has open. The server calls a file by its real directory, and the editor by its URI. */
export class Documents {
  readonly #open = new Map<string, TextDocument>();
  /** How the editor spells each real directory that it reaches through a symbolic link. */
  readonly #spellings = new Map<string, string>();
  #folders: readonly string[] = [];

  /** The workspace's folders. */
  get folders(): readonly string[] {
    return this.#folders;
  }

  get paths(): string[] {
    return [...this.#open.keys()];
  }

  get unsaved(): UnsavedFiles {
    return new Map(Array.from(this.#open, ([path, document]) => [path, document.getText()]));
  }

  changeFolders(added: readonly string[], removed: readonly string[] = []): void {
    const real = (uris: readonly string[]): string[] =>
      uris.flatMap((uri) => localPath(uri) ?? []).map((path) => this.#realDirectory(path));
    const gone = real(removed);
    this.#folders = [...this.#folders.filter((folder) => !gone.includes(folder)), ...real(added)];
  }

  /** Undefined for what is not a local file. */
  pathOf(uri: string): string | undefined {
    const path = localPath(uri);
    return path && join(this.#realDirectory(dirname(path)), basename(path));
  }

  uriOf(path: string): string {
    const open = this.#open.get(path);
    if (open) return open.uri;
    const [real = "", spelling = ""] = [...this.#spellings].find(([each]) => path.startsWith(each + sep)) ?? [];
    return pathToFileURL(spelling + path.slice(real.length)).href;
  }

  get(path: string): TextDocument | undefined {
    return this.#open.get(path);
  }

  open(path: string, { uri, languageId, version, text }: lsp.TextDocumentItem): void {
    this.#open.set(path, TextDocument.create(uri, languageId, version, text));
  }

  change(path: string, { textDocument, contentChanges }: lsp.DidChangeTextDocumentParams): void {
    const document = this.#open.get(path);
    if (document) TextDocument.update(document, contentChanges, textDocument.version);
  }

  close(path: string): void {
    this.#open.delete(path);
  }

  locationOf(range: Range): lsp.Location {
    return { uri: this.uriOf(range.file.path ?? ""), range: protocolRange(range) };
  }

  #realDirectory(directory: string): string {
    const real = realPath(directory);
    if (real !== directory) this.#spellings.set(real, directory);
    return real;
  }
}

/** The path itself if it leads nowhere. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function localPath(uri: string): string | undefined {
  try {
    return fileURLToPath(uri).replace(/(?<=.)[/\\]$/, "");
  } catch {
    return undefined;
  }
}

const lineTables = new WeakMap<SourceFile, TextDocument>();

/** The protocol counts UTF-16 code units too, but from 0, and also ends a line at a lone carriage return. */
function linesOf(file: SourceFile): TextDocument {
  const lines = lineTables.get(file) ?? TextDocument.create("", "", 0, file.text);
  lineTables.set(file, lines);
  return lines;
}

export function protocolRange({ file, start, end }: Range): lsp.Range {
  return { start: linesOf(file).positionAt(start), end: linesOf(file).positionAt(end) };
}

export function offsetIn(file: SourceFile, position: lsp.Position): number {
  return linesOf(file).offsetAt(position);
}

/** A change of one file. */
export interface Edit {
  readonly range: Range;
  readonly text: string;
}

/** The text of the edit gets the line endings of its file. */
export function protocolEdit({ range, text }: Edit): lsp.TextEdit {
  const newText = range.file.text.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text;
  return { range: protocolRange(range), newText };
}

/** The files that the edits change, as they would then be. */
export function withEdits(edits: readonly Edit[]): UnsavedFiles {
  const edited = new Map<string, string>();
  for (const { range, text } of edits.toSorted((a, b) => b.range.start - a.range.start || b.range.end - a.range.end)) {
    const { path = "" } = range.file;
    const before = edited.get(path) ?? range.file.text;
    edited.set(path, before.slice(0, range.start) + text + before.slice(range.end));
  }
  return edited;
}

export function insertion(file: SourceFile, offset: number, text: string): Edit {
  return { range: { file, start: offset, end: offset }, text };
}

/** A cursor at either end counts. */
export function touches({ start, end }: Range, offset: number): boolean {
  return start <= offset && offset <= end;
}
