import { formatFile } from "../../syntax/format.ts";
import { renderDiagnostics } from "../../syntax/render.ts";
import type { Range } from "../../syntax/source.ts";
import { withHashComments } from "./comments.ts";
import type { Written } from "./draft.ts";
import type { PclFile } from "./program.ts";
import { blockText } from "./text.ts";

/** All that one declaration became. */
export interface Piece extends Written {
  readonly range: Range;
  /** The blocks that were made from its expressions. */
  readonly hoisted: readonly string[];
}

/** The formatted text of a file. Locals that follow each other share a block. */
export function layOutFile(
  { source, comments }: PclFile,
  preamble: readonly string[],
  pieces: readonly Piece[],
): string {
  // Comments at the top that a blank line sets apart are about the file, so they stay there.
  const heading = /^.*\n\n/s.exec(comments.above(pieces[0]?.range.start ?? 0))?.[0] ?? "";
  const paragraphs = [heading.trim(), ...preamble];
  let locals: string[] = [];
  const add = (paragraph: string): void => {
    if (locals.length > 0) paragraphs.push(blockText("locals", locals));
    locals = [];
    paragraphs.push(paragraph.trim());
  };
  for (const { range, hoisted, block, local } of pieces) {
    const blocks = block === undefined ? [...hoisted] : [...hoisted, block];
    const rescued = comments.missingFrom(range, [...blocks, local].join("\n"));
    const commented = (text = ""): string =>
      comments.around(range, rescued + text).slice(range === pieces[0]?.range ? heading.length : 0);
    const isLocal = block === undefined && local !== undefined;
    if (!isLocal) blocks.push(commented(blocks.pop()));
    for (const each of blocks) add(each);
    if (local !== undefined) locals.push(isLocal ? commented(local) : local);
  }
  add(comments.above(source.text.length));
  const text = paragraphs.filter(Boolean).join("\n\n");
  return text === "" ? "" : format(source.name, `${text}\n`);
}

function format(name: string, text: string): string {
  const { text: formatted, diagnostics } = formatFile({ name, text: withHashComments({ name, text }) });
  if (diagnostics.length > 0) throw new Error(`The generated code does not parse:\n${renderDiagnostics(diagnostics)}`);
  return formatted;
}
