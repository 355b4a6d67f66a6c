import { lineBreakLength } from "../characters.ts";
import { scan } from "../scanner.ts";
import type { SourceFile } from "../source.ts";
import { inputOf, type TokenType } from "../token.ts";

/** A token or a comment on its way to the output. Formatting mostly just decides the spaces before each. */
export interface Word {
  /** A `lineComment` includes its line break. */
  readonly type: TokenType | "comment" | "lineComment";
  readonly text: string;
  /** Where it stood in the source, or -1 if it is new. */
  readonly start: number;
  spaces: number;
}

export function newWord(type: TokenType, text: string = type): Word {
  return { type, text, start: -1, spaces: 0 };
}

/** All of a file but its spaces. The last word is `end`. */
export function wordsOf(file: SourceFile): Word[] {
  const { tokens, comments } = scan(inputOf(file), "file");
  const words: Word[] = [];
  let position = 0;
  let nextComment = 0;

  function add(type: Word["type"], start: number, end: number): void {
    words.push({ type, text: file.text.slice(start, end), start, spaces: start - position });
    position = end;
  }

  for (const token of tokens) {
    for (
      let comment = comments[nextComment];
      comment && comment.start < token.start;
      comment = comments[++nextComment]
    ) {
      const lineBreak = file.text.startsWith("/*", comment.start) ? 0 : lineBreakLength(file.text, comment.end);
      add(lineBreak > 0 ? "lineComment" : "comment", comment.start, comment.end + lineBreak);
    }
    if (token.start >= position) add(token.type, token.start, token.end);
  }
  return words;
}

/** 1 for a bracket or template sequence that opens, -1 for one that closes. */
export function nestingOf({ type }: Word): number {
  if (type === "(" || type === "[" || type === "{" || type === "${" || type === "%{") return 1;
  return type === ")" || type === "]" || type === "}" || type === "closeSequence" ? -1 : 0;
}
