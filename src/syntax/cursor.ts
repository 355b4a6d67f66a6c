import { type Diagnostic, error } from "./diagnostic.ts";
import { MAX_DEPTH, MAX_SYNTAX_ERRORS, tooDeep } from "./limits.ts";
import { brokenItemEnd, repeatsLine } from "./recovery.ts";
import { type Goal, scan } from "./scanner.ts";
import { placeOf, positionAt, type Range } from "./source.ts";
import { oddSpace, strayText } from "./stray-text.ts";
import { closerOf, type Input, isCloser, rangeIn, type Token, type TokenType } from "./token.ts";

/** Unwinds to the nearest place where parsing can go on. The problem is already reported. */
export class SyntaxFailure {}

/** A bracket, quote or sequence that has been read and not yet closed. */
interface Opening {
  readonly token: Token;
  readonly skipsNewlines: boolean;
  /** How many failures came before it. */
  readonly failures: number;
}

/** Where an item of a body or an object began, for `recover`. */
export interface Checkpoint {
  readonly first: Token;
  readonly openings: number;
  readonly depth: number;
}

const TOKEN_NAMES = new Map<TokenType, string>([
  ["newline", "the end of the line"],
  ["end", "the end of the text"],
  ["openQuote", "a string"],
  ["openHeredoc", "a heredoc"],
  ["number", "a number"],
]);

/** The parser's place in the tokens: what is open there, whether line breaks count, and what went wrong so far. */
export class Cursor {
  readonly input: Input;
  readonly diagnostics: Diagnostic[] = [];
  readonly comments: readonly Range[];
  private readonly tokens: readonly Token[];
  private readonly endToken: Token;
  private readonly openings: Opening[] = [];
  private readonly skipsOuterNewlines: boolean;
  private skipsNewlines: boolean;
  private index = 0;
  private depth = 0;
  private previousEnd = 0;
  private stopped = false;
  private failures = 0;

  constructor(input: Input, goal: Goal) {
    const { tokens, comments, oddSpaces } = scan(input, goal);
    this.input = input;
    this.tokens = tokens;
    this.comments = comments;
    this.endToken = { type: "end", start: input.text.length, end: input.text.length };
    this.skipsOuterNewlines = goal === "expression";
    this.skipsNewlines = this.skipsOuterNewlines;
    const [odd] = oddSpaces;
    if (odd !== undefined)
      this.report(oddSpace(input.text.charAt(odd), rangeIn(input, odd, odd + 1), oddSpaces.length));
  }

  /** Whether parsing has failed since the innermost opening. Its closing token may then have been skipped. */
  get lostTrack(): boolean {
    return this.failures > (this.openings.at(-1)?.failures ?? 0);
  }

  get ignoresNewlines(): boolean {
    return this.skipsNewlines;
  }

  peek(): Token {
    if (this.skipsNewlines) while (this.tokens[this.index]?.type === "newline") this.index++;
    return this.ahead(0);
  }

  /** A coming token, line breaks included. */
  ahead(count: number): Token {
    return this.tokens[this.index + count] ?? this.endToken;
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    this.previousEnd = token.end;
    return token;
  }

  at(type: TokenType): boolean {
    return this.peek().type === type;
  }

  /** The token after the next one. */
  afterNext(skipsNewlines: boolean): Token {
    this.peek();
    let count = 1;
    while (skipsNewlines && this.ahead(count).type === "newline") count++;
    return this.ahead(count);
  }

  accept(type: TokenType): boolean {
    if (!this.at(type)) return false;
    this.next();
    return true;
  }

  acceptKeyword(word: string): boolean {
    return this.at("identifier") && this.textOf(this.peek()) === word && this.accept("identifier");
  }

  expect(type: TokenType, summary: string, wanted: string, hint?: string): Token {
    return this.at(type) ? this.next() : this.unexpected(summary, wanted, hint);
  }

  textOf(token: Token): string {
    return this.input.text.slice(token.start, token.end);
  }

  rangeOf(token: Token): Range {
    return rangeIn(this.input, token.start, token.end);
  }

  /** From a token through the last one read. */
  rangeFrom(first: Token): Range {
    return rangeIn(this.input, first.start, Math.max(first.start, this.previousEnd));
  }

  /** Reads an opening token. Line breaks are ignored inside, until `close`, if so asked. */
  open(skipsNewlines: boolean): Token {
    const token = this.next();
    this.openings.push({ token, skipsNewlines, failures: this.failures });
    this.skipsNewlines = skipsNewlines;
    return token;
  }

  /** Reads the token that closes the innermost opening, or fails saying what else could have stood here. */
  close(summary: string, wanted: string, hint?: string): Token {
    const opener = this.openings.at(-1)?.token;
    if (!opener || !this.at(closerOf(opener.type) ?? "end")) this.unexpected(summary, wanted, hint);
    const token = this.next();
    this.dropOpenings(this.openings.length - 1);
    return token;
  }

  /** Goes one level down the tree; `ascend` comes back. */
  descend(range?: Range): void {
    if (++this.depth > MAX_DEPTH) this.stop(tooDeep(range ?? this.rangeOf(this.peek())));
  }

  ascend(): void {
    this.depth--;
  }

  report(diagnostic: Diagnostic): void {
    if (this.stopped || repeatsLine(this.diagnostics, diagnostic)) return;
    this.diagnostics.push(diagnostic);
    if (this.diagnostics.length >= MAX_SYNTAX_ERRORS) this.skipAll();
  }

  /** Reports the diagnostic and throws a `SyntaxFailure`. Without one, the cause is an error already reported. */
  fail(diagnostic?: Diagnostic): never {
    if (diagnostic) this.report(diagnostic);
    this.failures++;
    throw new SyntaxFailure();
  }

  /** Fails, and gives up the rest of the text. */
  stop(diagnostic?: Diagnostic): never {
    if (diagnostic) this.report(diagnostic);
    this.skipAll();
    throw new SyntaxFailure();
  }

  /** Fails at the next token. When that is wrong in itself, or the text just ends, it says that instead. */
  unexpected(summary: string, wanted: string, hint?: string): never {
    const token = this.peek();
    const opener = this.openings.at(-1)?.token;
    if (token.type === "invalid") this.fail(strayText(this.textOf(token), this.rangeOf(token)));
    if (token.type === "end" && opener) this.stopUnclosed(opener, token);
    if (opener && opener.type !== "{" && this.lostTrack) this.fail();
    const detail = `Expected ${wanted}, but found ${this.describe(token)}.`;
    this.fail(error(summary, detail, this.rangeOf(token), this.stillOpenHint(token, opener) ?? hint));
  }

  /** Fails at the innermost opening if the text ends here. */
  requireMore(): void {
    const opener = this.openings.at(-1)?.token;
    if (opener && this.at("end")) this.stopUnclosed(opener, opener);
  }

  checkpoint(): Checkpoint {
    return { first: this.peek(), openings: this.openings.length, depth: this.depth };
  }

  /** After a failure, skips the rest of the item that began at the checkpoint. Any other exception is thrown on. */
  recover(thrown: unknown, checkpoint: Checkpoint): void {
    if (!(thrown instanceof SyntaxFailure)) throw thrown;
    const openers = this.openings.slice(checkpoint.openings).map(({ token }) => token.type);
    this.depth = checkpoint.depth;
    this.dropOpenings(checkpoint.openings);
    const item = { first: checkpoint.first, openers, isInBraces: this.openings.length > 0 };
    this.index = brokenItemEnd(this.input, this.tokens, this.index, item);
    if (this.at("end")) this.skipAll();
  }

  private skipAll(): void {
    this.stopped = true;
    this.index = this.tokens.length;
  }

  private dropOpenings(count: number): void {
    this.openings.length = count;
    this.skipsNewlines = this.openings.at(-1)?.skipsNewlines ?? this.skipsOuterNewlines;
  }

  private stopUnclosed(opener: Token, place: Token): never {
    if (this.lostTrack) this.stop();
    const closer = opener.type.endsWith("{") ? "}" : closerOf(opener.type);
    const which =
      place === opener ? `this "${opener.type}"` : `the "${opener.type}" on ${placeOf(this.rangeOf(opener))}`;
    const hint = `Add the "${closer}" that is missing.`;
    this.stop(error("Unclosed bracket", `The text ends before ${which} is closed.`, this.rangeOf(place), hint));
  }

  /** A closing bracket of another kind, or a new argument, suggests that the mistake lies further up. */
  private stillOpenHint(token: Token, opener: Token | undefined): string | undefined {
    if (opener?.type !== "(" && opener?.type !== "[") return undefined;
    const isWrongCloser = isCloser(token.type) && token.type !== closerOf(opener.type);
    if (!isWrongCloser && !(token.type === "identifier" && this.ahead(1).type === "=")) return undefined;
    const { line } = positionAt(this.input.file, this.rangeOf(opener).start);
    return `The "${opener.type}" on line ${line} is still open. Is its "${closerOf(opener.type)}" missing?`;
  }

  private describe(token: Token): string {
    if (this.input.file.secret) return "something else";
    const text = this.textOf(token);
    return TOKEN_NAMES.get(token.type) ?? (text.length > 60 ? "a name" : `"${text}"`);
  }
}
