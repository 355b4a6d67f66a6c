// Where the declarations and comments of the source files are, so that the PCL has them in the same order.

import { formatFile } from "../../syntax/format.ts";
import { parseFile } from "../../syntax/parse.ts";
import { renderDiagnostics } from "../../syntax/render.ts";
import { type Range, type SourceFile, textOf } from "../../syntax/source.ts";
import { remembered } from "../../values/memoize.ts";
import { Comments } from "../from-pcl/comments.ts";
import type { Piece } from "./scope.ts";

/** One source file. */
export class Outline {
  readonly file: SourceFile;
  readonly comments: Comments;
  readonly #commentRanges: readonly Range[];
  /** The top-level blocks, with each local in the place of its `locals` block. In order. */
  readonly #declarations: readonly Range[];

  constructor(file: SourceFile) {
    const { body, comments } = parseFile(file);
    const blocks = body.syntax === "native" ? body.blocks : [];
    this.file = file;
    this.comments = new Comments(file, comments);
    this.#commentRanges = comments;
    this.#declarations = blocks.flatMap(({ type, range, body: inner }) =>
      type === "locals" && inner.syntax === "native" ? inner.attributes.map((local) => local.range) : [range],
    );
  }

  /** All of the declaration that a range lies in. */
  whole(range: Range): Range {
    let [low, high] = [0, this.#declarations.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#declarations[middle]?.end ?? 0) <= range.start) low = middle + 1;
      else high = middle;
    }
    const found = this.#declarations[low];
    return found && found.start <= range.start && range.file === this.file ? found : range;
  }

  /** The pieces in source order, with every comment that none of them holds put before the nearest. */
  layOut(pieces: readonly Piece[]): string {
    const byStart = new Map<number, { range: Range; texts: string[] }>();
    for (const piece of pieces) {
      const range = this.whole(piece.range);
      remembered(byStart, range.start, () => ({ range, texts: [] })).texts.push(piece.text);
    }
    const pending = [...this.#commentRanges].reverse();
    let text = "";
    let previousEnd = 0;
    for (const { range, texts } of [...byStart.values()].sort((a, b) => a.range.start - b.range.start)) {
      const body = texts.join("\n\n");
      const above = this.#linesBefore(
        range.end,
        pending,
        (comment) => comment.start < range.start || !body.includes(commentText(comment)),
      );
      const next = pending.at(-1);
      const isBeside = next && !this.#between(range.end, next.start).includes("\n") && !body.endsWith("\nEOT");
      const follows = !body.includes("\n") && /^[^\n]*\n[^\n]*$/.test(this.#between(previousEnd, range.start));
      text += `${follows && !text.endsWith("}\n") ? "" : "\n"}${above}${body}${isBeside ? ` ${commentText(pending.pop() ?? next)}` : ""}\n`;
      previousEnd = range.end;
    }
    return `${text}\n${this.#linesBefore(this.file.text.length, pending, () => true)}`.trim();
  }

  /** Takes the comments before an offset, and gives the wanted ones with the blank lines that follow them. */
  #linesBefore(offset: number, pending: Range[], isWanted: (comment: Range) => boolean): string {
    let lines = "";
    for (let comment = pending.at(-1); comment && comment.start < offset; comment = pending.at(-1)) {
      pending.pop();
      const isApart = /^[ \t\r]*\n[ \t\r]*\n/.test(this.#between(comment.end, comment.end + 200));
      if (isWanted(comment)) lines += `${commentText(comment)}\n${isApart ? "\n" : ""}`;
    }
    return lines;
  }

  #between(start: number, end: number): string {
    return this.file.text.slice(start, end);
  }
}

function commentText(comment: Range): string {
  return textOf(comment).trimEnd();
}

export function formatted(name: string, paragraphs: readonly string[]): string {
  const { text, diagnostics } = formatFile({ name, text: `${paragraphs.filter(Boolean).join("\n\n")}\n` });
  if (diagnostics.length > 0) throw new Error(`The converted code does not parse:\n${renderDiagnostics(diagnostics)}`);
  return text;
}
