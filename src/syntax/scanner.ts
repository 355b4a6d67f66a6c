import { identifierEnd, isDigit, lineBreakLength, trimLeadingSpace, trimTrailingSpace } from "./characters.ts";
import type { Range } from "./source.ts";
import { isOddSpace, strayTextEnd } from "./stray-text.ts";
import { BYTE_ORDER_MARK, type Input, type Punctuation, rangeIn, type Token, type TokenType } from "./token.ts";

/** What the whole input is. */
export type Goal = "file" | "expression" | "template";

export interface Scan {
  /** The last one is `end`. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Range[];
  /** Offsets of no-break spaces and their like, which were read as spaces but are errors. */
  readonly oddSpaces: readonly number[];
}

/** Something that is open and changes how the text after it is read. */
type Context =
  | { readonly closer: "}" | "closeSequence" | "closeQuote" | "end"; readonly start: number }
  | { readonly closer: "closeHeredoc"; readonly start: number; readonly marker: string };

// biome-ignore format: a table, longest first
const PUNCTUATION: readonly Punctuation[] = [
  "...", "==", "!=", "<=", ">=", "&&", "||", "::", "=>",
  "(", ")", "[", "]", ".", ",", "*", "/", "%", "+", "-", "=", "<", ">", "!", "?", ":",
];
const PUNCTUATION_BY_START = new Map(
  PUNCTUATION.map(([first]) => [first, PUNCTUATION.filter((symbol) => symbol[0] === first)]),
);
const SPLIT_LINE_END = /[$%][ \t](\r?\n)$|(?<![$%])[$%]\r(\n)$/;

/** Splits native syntax into tokens. It never fails: what it cannot read becomes a token for the parser to report. */
export function scan(input: Input, goal: Goal): Scan {
  return new Scanner(input, goal).run();
}

class Scanner {
  private readonly input: Input;
  private readonly text: string;
  private readonly goal: Goal;
  private readonly tokens: Token[] = [];
  private readonly comments: Range[] = [];
  private readonly oddSpaces: number[] = [];
  private readonly contexts: Context[];
  private at: number;

  constructor(input: Input, goal: Goal) {
    this.input = input;
    this.text = input.text;
    this.goal = goal;
    this.contexts = goal === "template" ? [{ closer: "end", start: -1 }] : [];
    this.at = input.text.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
  }

  run(): Scan {
    while (this.at < this.text.length) {
      const context = this.contexts.at(-1);
      if (context?.closer === "closeQuote") this.scanQuoted();
      else if (context?.closer === "closeHeredoc") this.scanHeredoc(context.marker);
      else if (context?.closer === "end") this.scanTemplateFile();
      else this.scanCode();
    }
    this.emit("end", this.at);
    return { tokens: this.tokens, comments: this.comments, oddSpaces: this.oddSpaces };
  }

  private emit(type: TokenType, end: number): void {
    this.tokens.push({ type, start: this.at, end });
    this.at = end;
  }

  private open(type: TokenType, end: number, closer: "}" | "closeSequence" | "closeQuote"): void {
    this.contexts.push({ closer, start: this.at });
    this.emit(type, end);
  }

  private close(end: number): void {
    this.emit(this.contexts.pop()?.closer ?? "}", end);
  }

  private scanCode(): void {
    const { text } = this;
    while (text[this.at] === " " || text[this.at] === "\t") this.at++;
    const { at } = this;
    if (at === text.length) return;
    const character = text[at];
    const nameEnd = identifierEnd(text, at);
    if (nameEnd > at) this.emit("identifier", nameEnd);
    else if (isDigit(text.charCodeAt(at))) this.emit("number", numberEnd(text, at));
    else if (lineBreakLength(text, at) > 0) this.emit("newline", at + lineBreakLength(text, at));
    else if (character === '"') this.open("openQuote", at + 1, "closeQuote");
    else if (character === "{") this.open("{", at + 1, "}");
    else if (character === "}") this.close(at + 1);
    else if (character === "#" || (character === "/" && text[at + 1] === "/")) this.skipComment(lineEnd(text, at));
    else if (character === "/" && text[at + 1] === "*") this.scanBlockComment();
    else if (character === "~" && text[at + 1] === "}" && this.contexts.at(-1)?.closer === "closeSequence")
      this.close(at + 2);
    else if (character !== "<" || !this.openHeredoc()) this.scanSymbol();
  }

  private scanSymbol(): void {
    const { text, at } = this;
    const symbol = PUNCTUATION_BY_START.get(text[at])?.find((candidate) => text.startsWith(candidate, at));
    if (symbol) this.emit(symbol, at + symbol.length);
    else if (isOddSpace(text.charAt(at))) this.oddSpaces.push(this.at++);
    else this.emit("invalid", strayTextEnd(text, at));
  }

  private scanBlockComment(): void {
    const close = this.text.indexOf("*/", this.at + 2);
    if (close === -1) this.emit("invalid", this.text.length);
    else this.skipComment(close + 2);
  }

  private skipComment(end: number): void {
    this.comments.push(rangeIn(this.input, this.at, end));
    this.at = end;
  }

  private openHeredoc(): boolean {
    const { text, at } = this;
    if (text[at + 1] !== "<") return false;
    const markerStart = text[at + 2] === "-" ? at + 3 : at + 2;
    const markerEnd = identifierEnd(text, markerStart);
    const lineBreak = lineBreakLength(text, markerEnd);
    if (markerEnd === markerStart || lineBreak === 0) return false;
    this.contexts.push({ closer: "closeHeredoc", start: at, marker: text.slice(markerStart, markerEnd) });
    this.emit("openHeredoc", markerEnd + lineBreak);
    return true;
  }

  private scanQuoted(): void {
    const end = literalEnd(this.text, this.at, true);
    if (end > this.at) this.emit("text", end);
    else if (this.text[end] === '"') this.close(end + 1);
    else if (!this.openSequence()) this.scanBrokenString();
  }

  /** Guesses whether the string goes on in a later line or lacks its quote, so that the next lines read as meant. */
  private scanBrokenString(): void {
    const { text, at } = this;
    this.emit("brokenString", at);
    const quote = text.indexOf('"', at);
    if (quote !== -1 && /^[^ ([]"($|[\r\n,)\]])/.test(text.slice(quote - 1, quote + 2))) {
      this.at = quote;
      return;
    }
    const lineStart = text.lastIndexOf("\n", at - 1) + 1;
    const outermost = this.firstQuoteSince(lineStart);
    while (this.contexts.length > outermost) this.close(at);
  }

  private firstQuoteSince(offset: number): number {
    let first = this.contexts.length - 1;
    for (let index = first; (this.contexts[index]?.start ?? -1) >= offset; index--) {
      if (this.contexts[index]?.closer === "closeQuote") first = index;
    }
    return first;
  }

  private scanHeredoc(marker: string): void {
    const { text, at } = this;
    const end = literalEnd(text, at, false);
    const lineBreak = lineBreakLength(text, end);
    const endsLine = lineBreak > 0 || (end === text.length && this.goal === "expression");
    const isWholeLine = endsLine && text[at - 1] === "\n";
    if (isWholeLine && trimTrailingSpace(trimLeadingSpace(text.slice(at, end))) === marker) this.close(end);
    else if (end + lineBreak > at) this.emitLine(end + lineBreak);
    else if (!this.openSequence()) this.emit("invalid", at + 1);
  }

  private scanTemplateFile(): void {
    const end = literalEnd(this.text, this.at, false);
    const lineBreak = lineBreakLength(this.text, end);
    if (end + lineBreak > this.at) this.emitLine(end + lineBreak);
    // As in Terraform, all that follows a carriage return without a line feed is plain text.
    else if (!this.openSequence()) this.emit("text", this.text.length);
  }

  /** Where a line ends in "$" or "%" and one blank, Terraform lets a `~` strip the line break but not the blank. */
  private emitLine(end: number): void {
    const [, afterSpace, afterReturn] = SPLIT_LINE_END.exec(this.text.slice(Math.max(this.at, end - 4), end)) ?? [];
    const lineBreak = afterSpace ?? afterReturn;
    if (lineBreak) this.emit("text", end - lineBreak.length);
    this.emit("text", end);
  }

  private openSequence(): boolean {
    const { text, at } = this;
    if (text[at] !== "$" && text[at] !== "%") return false;
    this.open(text[at] === "$" ? "${" : "%{", text[at + 2] === "~" ? at + 3 : at + 2, "closeSequence");
    return true;
  }
}

/** Where the line's LF or CRLF starts. */
function lineEnd(text: string, from: number): number {
  const feed = text.indexOf("\n", from);
  if (feed === -1) return text.length;
  return text[feed - 1] === "\r" ? feed - 1 : feed;
}

/** Takes in any dots and exponents, so `1.2.3` is one bad number. A last dot is left for `1...` and `a.0.b`. */
function numberEnd(text: string, start: number): number {
  let end = start;
  for (let at = start; ; at++) {
    if (text[at] === ".") continue;
    if (text[at] === "e" || text[at] === "E") at += text[at + 1] === "+" || text[at + 1] === "-" ? 2 : 1;
    if (!isDigit(text.charCodeAt(at))) return end;
    end = at + 1;
  }
}

/** Where literal text stops: at a sequence, a CR or LF, or the closing quote. */
function literalEnd(text: string, start: number, quoted: boolean): number {
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === "\n" || character === "\r") return at;
    if (character === "$" || character === "%") {
      if (text[at + 1] === "{") return at;
      if (text[at + 1] === character && text[at + 2] === "{") at += 2;
    } else if (quoted) {
      if (character === '"') return at;
      if (character === "\\" && text[at + 1] !== "\n" && text[at + 1] !== "\r") at++;
    }
  }
  return text.length;
}
