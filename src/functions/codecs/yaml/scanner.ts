import { invalidDocument } from "../syntax-error.ts";
import { ESCAPED_CHARACTERS } from "./encode.ts";

export interface ScalarText {
  readonly text: string;
  readonly style: "plain" | "quoted" | "block";
}

const CONTROL_CHARACTER = /[^\t\n -~\u00a0-\ufffd]/;
const DOCUMENT_MARKER = /(?:---|\.\.\.)(?![^ \t\n])/y;
const SPACES = / */y;
const BLANKS = /[ \t]*/y;
const COMMENT = /#[^\n]*/y;
const REST_OF_LINE = /[^\n]*/y;

const PLAIN_START = /[^-?:,[\]{}#&*!|>'"%@` \t\n]|[-?:][^ \t\n]/y;
const BLOCK_WORD_END = /[ \t\n]|:(?![^ \t\n])|$/g;
const FLOW_WORD_END = /[ \t\n,?[\]{}]|:(?![^ \t\n])|$/g;

const SINGLE_QUOTED_RUN = /[^' \t\n]*/y;
const DOUBLE_QUOTED_RUN = /[^"\\ \t\n]*/y;
const NUMERIC_ESCAPE = /x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|U[\dA-Fa-f]{8}/y;
const BLOCK_HEADER = /[|>](?:[+-][1-9]?|[1-9][+-]?)?/y;

/** Reads the space and the scalars of a document. `indent` is always the column of the enclosing block collection. */
export class YamlScanner {
  at = 0;
  lineStart = 0;
  /** How many brackets are open. */
  flowDepth = 0;
  /** Whether a block collection may start here: at the start of a line, or after `-` or `?`. */
  mayOpenBlock = true;
  /** Every line break in it is a line feed. */
  private readonly text: string;
  /** The same, but for U+2028 and U+2029, which end a line and yet stay in a scalar. */
  private readonly source: string;

  constructor(source: string) {
    this.source = source.replace(/^\ufeff{1,2}/, "").replace(/\r\n?|\u0085/g, "\n");
    this.text = this.source.replace(/[\u2028\u2029]/g, "\n");
    const control = this.text.search(CONTROL_CHARACTER);
    if (control >= 0) this.fail("a control character is not allowed", control);
  }

  get column(): number {
    return this.at - this.lineStart;
  }

  /** The next character, or empty at the end. */
  get next(): string {
    return this.text.charAt(this.at);
  }

  get atDocumentEdge(): boolean {
    return this.next === "" || (this.column === 0 && this.sees(DOCUMENT_MARKER));
  }

  /**
   * Whether the indicator `-`, `?` or `:` is next. Outside brackets, and always for `-`, it counts only before space.
   */
  atIndicator(indicator: string): boolean {
    if (this.next !== indicator) return false;
    return (this.flowDepth > 0 && indicator !== "-") || " \t\n".includes(this.text.charAt(this.at + 1));
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  read(pattern: RegExp): string {
    if (!this.sees(pattern)) return "";
    const start = this.at;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  fail(problem: string, offset = this.at): never {
    throw invalidDocument("YAML", this.text, offset, problem);
  }

  /** Skips space, line breaks and comments. */
  skipSpace(): void {
    for (;;) {
      this.read(this.mayOpenBlock && this.flowDepth === 0 ? SPACES : BLANKS);
      if (this.next === "\t") this.failOnTab();
      if (this.next === "#") this.read(COMMENT);
      if (!this.skipLineBreak()) return;
      this.mayOpenBlock = true;
    }
  }

  /** Reads a scalar. Undefined if none starts here. */
  scalar(indent: number): ScalarText | undefined {
    const { next } = this;
    if (next === '"' || next === "'") return { text: this.quoted(next), style: "quoted" };
    if (this.flowDepth === 0 && (next === "|" || next === ">")) return { text: this.block(indent), style: "block" };
    if (this.atIndicator("?") || this.atIndicator(":") || this.atDocumentEdge || !this.sees(PLAIN_START))
      return undefined;
    return { text: this.plain(indent), style: "plain" };
  }

  private plain(indent: number): string {
    const wordEnd = this.flowDepth > 0 ? FLOW_WORD_END : BLOCK_WORD_END;
    let text = "";
    let gap = "";
    do {
      wordEnd.lastIndex = this.at;
      const end = wordEnd.exec(this.text)?.index ?? this.at;
      if (end === this.at) break;
      text += gap + this.text.slice(this.at, end);
      this.at = end;
      const line = this.lineStart;
      gap = this.foldedGap(indent);
      this.mayOpenBlock = this.lineStart !== line;
    } while (this.next !== "#" && !this.atDocumentEdge && (this.flowDepth > 0 || this.column > indent));
    return text;
  }

  /** Reads the space between two words. */
  private foldedGap(indent: number): string {
    const blanks = this.read(BLANKS);
    const breaks = this.skipLines(indent);
    return breaks === "" ? blanks : folded(breaks);
  }

  /** Skips line breaks and the blanks after each, and gives the breaks. */
  private skipLines(indent: number): string {
    let breaks = "";
    for (let found = this.skipLineBreak(); found !== ""; found = this.skipLineBreak()) {
      breaks += found;
      this.read(SPACES);
      if (this.next === "\t" && this.column <= indent) this.failOnTab();
      this.read(BLANKS);
    }
    return breaks;
  }

  private quoted(quote: string): string {
    const start = this.at++;
    let text = "";
    for (;;) {
      if (this.atDocumentEdge) this.fail("the quote is never closed", start);
      text += this.read(quote === "'" ? SINGLE_QUOTED_RUN : DOUBLE_QUOTED_RUN);
      if (this.next === quote) {
        this.at++;
        if (quote !== "'" || this.next !== "'") break;
        text += this.text.charAt(this.at++);
      } else {
        text += this.next === "\\" ? this.escape() : this.foldedGap(-1);
      }
    }
    this.mayOpenBlock = false;
    return text;
  }

  private escape(): string {
    this.at++;
    if (this.next === "\n") return this.skipLines(-1).slice(1);
    const digits = this.read(NUMERIC_ESCAPE).slice(1);
    if (digits !== "") {
      const code = Number.parseInt(digits, 16);
      if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) this.fail("the escape names no character");
      return String.fromCodePoint(code);
    }
    const character = /[ \t']/.test(this.next) ? this.next : ESCAPED_CHARACTERS.get(this.next);
    if (character === undefined) this.fail("the backslash starts no known escape");
    this.at++;
    return character;
  }

  private block(indent: number): string {
    const header = this.read(BLOCK_HEADER);
    this.read(BLANKS);
    this.read(COMMENT);
    if (!this.skipLineBreak() && this.next !== "") this.fail("the text of a block must start on the next line");
    const statedIndent = /\d/.exec(header)?.[0];
    const margin = statedIndent ? Math.max(0, indent) + Number(statedIndent) : this.firstMargin(indent);
    let text = "";
    let breaks = this.skipMargins(margin);
    let foldsAfter = false;
    while (this.column === margin && this.next !== "") {
      const folds = header.startsWith(">") && this.next !== " " && this.next !== "\t";
      text += folds && foldsAfter ? folded(breaks) : breaks;
      text += this.read(REST_OF_LINE);
      foldsAfter = folds;
      breaks = this.skipMargins(margin);
    }
    this.mayOpenBlock = true;
    if (header.includes("+")) return text + breaks;
    return header.includes("-") || text === "" ? text : text + breaks.charAt(0);
  }

  /** The deepest indentation up to the first line that is not blank. */
  private firstMargin(indent: number): number {
    const { at, lineStart } = this;
    let margin = Math.max(1, indent + 1);
    do margin = Math.max(margin, this.read(SPACES).length);
    while (this.skipLineBreak());
    if (this.next === "\t") this.failOnTab();
    this.at = at;
    this.lineStart = lineStart;
    return margin;
  }

  /** Moves to the text of a block's next line that has any, and gives the line breaks on the way. */
  private skipMargins(margin: number): string {
    for (let breaks = ""; ; breaks += this.skipLineBreak()) {
      while (this.column < margin && this.next === " ") this.at++;
      if (this.column < margin && this.next === "\t") this.failOnTab();
      if (this.next !== "\n") return breaks;
    }
  }

  /** Gives the break, or nothing if there is none here. */
  private skipLineBreak(): string {
    if (this.next !== "\n") return "";
    this.lineStart = ++this.at;
    return this.source.charAt(this.at - 1);
  }

  private failOnTab(): never {
    this.fail("a tab is used for indentation, where only spaces may be");
  }
}

/** One line feed is a space, and of several the first is dropped. */
function folded(breaks: string): string {
  return breaks.startsWith("\n") ? breaks.slice(1) || " " : breaks;
}
