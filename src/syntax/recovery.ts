import type { Diagnostic } from "./diagnostic.ts";
import { positionAt } from "./source.ts";
import { closerOf, type Input, rangeIn, type Token, type TokenType } from "./token.ts";

/** An argument, a block or an item of an object, in the middle of which parsing failed. */
export interface BrokenItem {
  readonly first: Token;
  /** What it had opened and not closed by then, outermost first. */
  readonly openers: readonly TokenType[];
  /** It lies in a block or an object, whose closing brace must not be skipped. */
  readonly isInBraces: boolean;
}

/** Whether a syntax error is on the line of the last one reported, which is then nearly always its cause. */
export function repeatsLine(reported: readonly Diagnostic[], { range }: Diagnostic): boolean {
  const last = reported.at(-1)?.range;
  return !!last && !!range && positionAt(last.file, last.start).line === positionAt(range.file, range.start).line;
}

/** The index of the token at which to go on. Skipping too little would report the same mistake again. */
export function brokenItemEnd(input: Input, tokens: readonly Token[], failedAt: number, item: BrokenItem): number {
  const pending = new PendingClosers(item.openers);
  const column = ({ start }: Token): number => positionAt(input.file, rangeIn(input, start, start).start).column;

  function resumesAt(index: number): boolean {
    const [first, second, , fourth] = tokens.slice(index, index + 4);
    if (!first || !second) return true;
    if (pending.isEmpty) return startsArgumentOrBlock(first, second) || mayStartOtherItem(first, second, fourth);
    // A bracket was left open if a new item starts where the broken one did.
    const mayHoldItems = pending.has("}") || pending.has("closeSequence");
    return !mayHoldItems && startsArgumentOrBlock(first, second) && column(first) <= column(item.first);
  }

  const failedAtLineStart = tokens[failedAt - 1]?.type === "newline" && tokens[failedAt] !== item.first;
  for (let index = failedAtLineStart ? failedAt - 1 : failedAt; ; index++) {
    const type = tokens[index]?.type ?? "end";
    if (type === "end" || (type === "newline" && resumesAt(index + 1))) return index;
    if (!pending.follow(type) && type === "}" && item.isInBraces) return index;
  }
}

function startsArgumentOrBlock(first: Token, second: Token): boolean {
  return first.type === "identifier" && (second.type === "=" || second.type === "{" || second.type === "openQuote");
}

/** Any other line, such as one that starts with an operator, is taken to continue the broken item. */
function mayStartOtherItem(first: Token, second: Token, fourth: Token | undefined): boolean {
  if (first.type === "openQuote") return fourth?.type === "=" || fourth?.type === ":";
  return first.type === "identifier" && (second.type === ":" || second.type === "identifier");
}

/** The closing tokens still awaited while skipping broken text. */
class PendingClosers {
  private readonly closers: TokenType[] = [];
  private readonly counts = new Map<TokenType, number>();

  constructor(openers: readonly TokenType[]) {
    for (const opener of openers) this.follow(opener);
  }

  get isEmpty(): boolean {
    return this.closers.length === 0;
  }

  has(closer: TokenType): boolean {
    return (this.counts.get(closer) ?? 0) > 0;
  }

  /** Takes a token into account, and tells whether it opened or closed anything. */
  follow(type: TokenType): boolean {
    const closer = closerOf(type);
    if (closer) {
      this.closers.push(closer);
      this.count(closer, 1);
      return true;
    }
    if (!this.has(type)) return false;
    for (let closed = this.closers.pop(); closed; closed = closed === type ? undefined : this.closers.pop()) {
      this.count(closed, -1);
    }
    return true;
  }

  private count(closer: TokenType, change: number): void {
    this.counts.set(closer, (this.counts.get(closer) ?? 0) + change);
  }
}
