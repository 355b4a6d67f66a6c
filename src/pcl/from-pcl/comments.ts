import { parseFile } from "../../syntax/parse.ts";
import { type Range, type SourceFile, textOf } from "../../syntax/source.ts";
import { splice } from "./text.ts";

/** The comments of one PCL file, found by what they stand next to. */
export class Comments {
  readonly #text: string;
  readonly #all: readonly Range[];
  readonly #byStart: ReadonlyMap<number, Range>;
  readonly #byEnd: ReadonlyMap<number, Range>;

  constructor(file: SourceFile, comments: readonly Range[]) {
    this.#text = file.text;
    this.#all = comments;
    this.#byStart = new Map(comments.map((comment) => [comment.start, comment]));
    this.#byEnd = new Map(comments.map((comment) => [comment.end, comment]));
  }

  /** `text` between the comments and the blank line above a range, and the comment at the end of its last line. */
  around(range: Range, text: string): string {
    return this.above(range.start) + text + this.#beside(range.end);
  }

  /** The comments and blank lines just above an offset, as whole lines, with any run of blank ones as one. */
  above(offset: number): string {
    let lines = "";
    for (let at = offset; ; ) {
      const gapStart = this.#skipSpaceBefore(at);
      if (/\n\s*\n/.test(this.#text.slice(gapStart, at))) lines = `\n${lines}`;
      const comment = this.#byEnd.get(gapStart);
      if (!comment || !this.#startsLine(comment)) return lines;
      lines = `${textOf(comment)}\n${lines}`;
      at = comment.start;
    }
  }

  /** The comments inside a range that its translation has no place for, as whole lines. */
  missingFrom(range: Range, translation: string): string {
    let lines = "";
    for (let index = this.#firstAfter(range.start); index < this.#all.length; index++) {
      const comment = this.#all[index];
      if (!comment || comment.end > range.end) break;
      if (!translation.includes(textOf(comment))) lines += `${textOf(comment)}\n`;
    }
    return lines;
  }

  #firstAfter(offset: number): number {
    let [low, high] = [0, this.#all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#all[middle]?.start ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #beside(offset: number): string {
    let at = offset;
    while (/[ \t,]/.test(this.#text[at] ?? "")) at++;
    const comment = this.#byStart.get(at);
    return comment ? ` ${textOf(comment)}` : "";
  }

  #skipSpaceBefore(offset: number): number {
    let at = offset;
    while (!this.#byEnd.has(at) && /\s/.test(this.#text[at - 1] ?? "")) at--;
    return at;
  }

  #startsLine({ start }: Range): boolean {
    const gapStart = this.#skipSpaceBefore(start);
    return gapStart === 0 || this.#text.slice(gapStart, start).includes("\n");
  }
}

/** The file's text with each `//` comment begun by `#`, HCL's usual mark. */
export function withHashComments(file: SourceFile): string {
  const slashed = parseFile(file).comments.filter((comment) => textOf(comment).startsWith("//"));
  const edits = slashed.map(({ start }) => ({ start, end: start + 2, text: "#" }));
  return splice({ file, start: 0, end: file.text.length }, edits);
}
