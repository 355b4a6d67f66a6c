import { graphemesOf } from "../characters.ts";
import { wantsSpace } from "./spacing.ts";
import { nestingOf, type Word } from "./word.ts";

/** A line's words, and those of them that line up with their neighbours above and below. */
interface Line {
  readonly words: readonly Word[];
  /** The index of the first `=`, when its value ends on this line. */
  readonly equals?: number;
  /** The index of a comment that follows other words and ends the line. */
  readonly comment?: number;
}

const INDENT = 2;

/** Spaces, indents and aligns words. It never adds or removes a line break. */
export function layOut(words: readonly Word[]): string {
  const lines = linesOf(words);
  indent(lines);
  for (const line of lines) space(line);
  align(lines, "equals");
  align(lines, "comment");
  return words.map(({ spaces, text }) => " ".repeat(spaces) + text).join("");
}

/** The text of a heredoc counts as part of the line that opens it. */
function linesOf(words: readonly Word[]): Line[] {
  const lines: Line[] = [];
  let start = 0;
  for (const [index, { type }] of words.entries()) {
    if (type !== "newline" && type !== "lineComment" && type !== "end") continue;
    lines.push(lineOf(words.slice(start, type === "end" ? index : index + 1)));
    start = index + 1;
  }
  return lines;
}

function lineOf(words: readonly Word[]): Line {
  const lastType = words.at(-1)?.type;
  const endsInComment = words.length > 1 && (lastType === "lineComment" || lastType === "comment");
  const equals = words.findIndex(({ type }, index) => type === "=" && index > 0);
  const isAligned = equals !== -1 && netNesting(words.slice(equals)) === 0;
  return { words, equals: isAligned ? equals : undefined, comment: endsInComment ? words.length - 1 : undefined };
}

function netNesting(words: readonly Word[]): number {
  return words.reduce((sum, word) => sum + nestingOf(word), 0);
}

/** A line adds one level however many brackets it leaves open, and the level lasts until all of them are closed. */
function indent(lines: readonly Line[]): void {
  const openByLevel: number[] = [];
  for (const { words, equals } of lines) {
    const head = words.slice(0, equals);
    const heredoc = head.findIndex(({ type }) => type === "openHeredoc");
    const change = netNesting(heredoc === -1 ? head : head.slice(0, heredoc));
    let closing = -change;
    while (closing > 0 && openByLevel.length > 0) closing -= openByLevel.pop() ?? 0;
    if (change < 0 && closing < 0) openByLevel.push(-closing);
    const [first] = words;
    if (first) first.spaces = first.type === "newline" ? 0 : INDENT * openByLevel.length;
    if (change > 0) openByLevel.push(change);
  }
}

function space({ words }: Line): void {
  for (const [index, word] of words.entries()) {
    const left = words[index - 1];
    if (left) word.spaces = wantsSpace(words[index - 2], left, word) ? 1 : 0;
  }
}

/** Gives each run of lines that have this column the same width before it. */
function align(lines: readonly Line[], column: "equals" | "comment"): void {
  let run: { word: Word; width: number }[] = [];
  for (const line of [...lines, { words: [] }]) {
    const word = line.words[line[column] ?? -1];
    if (word) {
      run.push({ word, width: widthOf(line.words.slice(0, line[column])) });
    } else if (run.length > 0) {
      const widest = run.reduce((most, { width }) => Math.max(most, width), 0);
      for (const { word, width } of run) word.spaces = widest - width + 1;
      run = [];
    }
  }
}

/** Every grapheme cluster counts as one column, also a wide one. */
function widthOf(words: readonly Word[]): number {
  return words.reduce(
    (sum, { spaces, text }) => sum + spaces + (/^[ -~]*$/.test(text) ? text : graphemesOf(text)).length,
    0,
  );
}
