import type { Range, SourceFile } from "./source.ts";
import type { BinaryOperator } from "./tree.ts";

export const BYTE_ORDER_MARK = "\ufeff";

/** Text to parse: a whole file, or the decoded content of a JSON string in one. */
export interface Input {
  readonly file: SourceFile;
  readonly text: string;
  /** Turns an offset in `text` into one in the file, where they differ. */
  readonly locate?: (offset: number) => number;
}

export type Punctuation = BinaryOperator | "!" | "?" | ":" | "::" | "=" | "=>" | "," | "." | "..." | Bracket;
type Bracket = "(" | ")" | "[" | "]" | "{" | "}";

export type TokenType =
  | Punctuation
  | "identifier"
  | "number"
  | "newline"
  | "openQuote"
  | "closeQuote"
  /** `<<EOT` with its line break. */
  | "openHeredoc"
  /** The closing line without its line break. */
  | "closeHeredoc"
  /** Literal text of a template, up to the next sequence or through the end of its line. */
  | "text"
  /** `${`, `%{` and `closeSequence` include their `~`. */
  | "${"
  | "%{"
  | "closeSequence"
  /** A line break inside quotes. */
  | "brokenString"
  | "invalid"
  | "end";

/** One token of the native syntax. Its offsets are in the input's text. */
export interface Token {
  readonly type: TokenType;
  readonly start: number;
  readonly end: number;
}

const CLOSERS = new Map<TokenType, TokenType>([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
  ["openQuote", "closeQuote"],
  ["openHeredoc", "closeHeredoc"],
  ["${", "closeSequence"],
  ["%{", "closeSequence"],
]);
const CLOSING_TYPES = new Set(CLOSERS.values());

export function closerOf(type: TokenType): TokenType | undefined {
  return CLOSERS.get(type);
}

export function isCloser(type: TokenType): boolean {
  return CLOSING_TYPES.has(type);
}

export function inputOf(file: SourceFile): Input {
  return { file, text: file.text };
}

export function rangeIn({ file, locate }: Input, start: number, end: number): Range {
  return locate ? { file, start: locate(start), end: locate(end) } : { file, start, end };
}
