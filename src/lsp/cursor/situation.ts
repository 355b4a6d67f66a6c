// What surrounds a place in a file. It goes by the tokens before that place, so it needs no finished code.
import type { ParsedFile } from "../../config/files.ts";
import { scan } from "../../syntax/scanner.ts";
import { closerOf, isCloser, type Token, type TokenType } from "../../syntax/token.ts";
import type { Block, Body, NativeBody } from "../../syntax/tree.ts";

/** The file's body, or a bracket, a quote or a sequence that is open. */
export interface Frame {
  readonly kind: "body" | "object" | "tuple" | "index" | "parentheses" | "call" | "string" | "sequence";
  readonly closer?: TokenType;
  /** A block's type and labels, or a function's name. */
  readonly header: readonly string[];
  /** Where a block starts. */
  readonly start: number;
  /** The tokens so far of the argument, item or header that is being written. Closed brackets are among them. */
  item: Word[];
  /** How many items came before it. */
  position: number;
  readonly loops: Loop[];
}

export interface Word extends Token {
  readonly text: string;
}

export interface Loop {
  readonly keyName?: string;
  readonly valueName: string;
  /** The source text of what it goes through. */
  readonly collection: string;
}

export interface OpenBlock {
  readonly type: string;
  readonly labels: readonly string[];
  /** All of its body that could be parsed, also after the cursor. */
  readonly body: NativeBody | undefined;
}

export interface Situation {
  /** Outermost first. */
  readonly blocks: readonly OpenBlock[];
  /** The innermost body, and what is open in it. */
  readonly frames: readonly [Frame, ...Frame[]];
  readonly innermost: Frame;
  /** Outermost first. */
  readonly loops: readonly Loop[];
  readonly isInComment: boolean;
}

export function situationAt({ source, body }: ParsedFile, offset: number): Situation {
  const blocks = body.syntax === "native" ? body.blocks : [];
  const start = blocks.findLast(({ range }) => range.start <= offset)?.range.start ?? 0;
  const text = source.text.slice(start, offset);
  const { tokens, comments } = scan({ file: source, text }, "file");
  const walker = new Walker(source.text);
  for (const token of tokens) {
    walker.take({
      type: token.type,
      start: start + token.start,
      end: start + token.end,
      text: text.slice(token.start, token.end),
    });
  }
  const { frames } = walker;
  const depth = frames.findLastIndex(({ kind }) => kind === "body");
  const [own = walker.innermost, ...open] = frames.slice(depth);
  const comment = comments.at(-1);
  const last = tokens.at(-2);
  return {
    blocks: openBlocks(frames.slice(1, depth + 1), body),
    frames: [own, ...open],
    innermost: walker.innermost,
    loops: open.flatMap(({ loops }) => loops),
    isInComment:
      (comment?.end === text.length && !text.startsWith("/*", comment.start)) ||
      (last?.type === "invalid" && text.startsWith("/*", last.start)),
  };
}

function openBlocks(frames: readonly Frame[], file: Body): OpenBlock[] {
  let body = file.syntax === "native" ? file : undefined;
  return frames.map(({ header: [type = "", ...labels], start }) => {
    const block: Block | undefined = body?.blocks.find(({ range }) => range.start === start);
    body = block?.body.syntax === "native" ? block.body : undefined;
    return { type, labels, body };
  });
}

/** The name of the argument or the key whose value is being written. */
export function keyOf({ kind, item, loops }: Frame): string | undefined {
  if ((kind !== "body" && kind !== "object") || loops.length > 0 || item[0]?.text === "for") return undefined;
  const separator = item.findIndex(({ type }) => type === "=" || (type === ":" && kind === "object"));
  return separator === -1 ? undefined : (namesOf(item.slice(0, separator))[0] ?? "");
}

/** The bare words and the quoted strings. */
export function namesOf(words: readonly Word[]): string[] {
  return words.flatMap(({ type, text }) =>
    type === "identifier" ? text : type === "closeQuote" ? text.slice(1, -1) : [],
  );
}

const OPERAND_ENDS: ReadonlySet<TokenType | undefined> = new Set(["identifier", "number", ")", "]", "}", "closeQuote"]);

export function endsOperand(word: Word | undefined): boolean {
  return OPERAND_ENDS.has(word?.type) && word?.text !== "in" && word?.text !== "if";
}

class Walker {
  readonly frames: Frame[] = [];
  innermost: Frame;
  readonly #text: string;
  #lineStart = 0;
  #lineLength = 0;

  constructor(text: string) {
    this.#text = text;
    this.innermost = this.#push("body", undefined, [], 0);
  }

  take(word: Word): void {
    const { type } = word;
    const frame = this.innermost;
    const closer = closerOf(type);
    this.#lineLength++;
    if (type === "newline") this.#endLine(word);
    else if (closer) this.#open(word, closer);
    else if (isCloser(type)) this.#close(word);
    else if (type === "," && !startsLoop(frame) && frame.kind !== "body") this.#endItem();
    else if (type === "=" && this.#lineLength === 2 && !takesItems(frame)) this.#abandonBrackets(word);
    else if (type !== "end" && type !== "brokenString") {
      if (type === ":" && frame.loops.length === 0) frame.loops.push(...this.#loopOf(frame, word));
      frame.item.push(word);
    }
  }

  #push(kind: Frame["kind"], closer: TokenType | undefined, header: readonly string[], start: number): Frame {
    this.innermost = { kind, closer, header, start, item: [], position: 0, loops: [] };
    this.frames.push(this.innermost);
    return this.innermost;
  }

  #open({ type, start }: Word, closer: TokenType): void {
    const { kind, item } = this.innermost;
    const follows = endsOperand(item.at(-1));
    if (type === "{" && kind === "body" && keyOf(this.innermost) === undefined) {
      this.#push("body", closer, namesOf(item), item[0]?.start ?? start);
    } else if (type === "(" && follows) {
      const first = item.findLastIndex((word, at) => word.type === "identifier" && item[at - 1]?.type !== "::");
      this.#push("call", closer, [namesOf(item.slice(first)).join("::")], start);
    } else if (type === "[") {
      this.#push(follows ? "index" : "tuple", closer, [], start);
    } else if (type === "{" || type === "(") {
      this.#push(type === "{" ? "object" : "parentheses", closer, [], start);
    } else {
      this.#push(closer === "closeSequence" ? "sequence" : "string", closer, [type], start);
    }
  }

  /** All that was in the brackets becomes one word of the item around them. */
  #close(word: Word): void {
    const depth = this.frames.findLastIndex(({ closer }) => closer === word.type);
    const [closed] = depth === -1 ? [] : this.frames.splice(depth);
    if (!closed) return;
    this.innermost = this.frames.at(-1) ?? closed;
    const { item, loops } = this.innermost;
    if (closed.header[0] === "%{") loops.push(...this.#loopOf(closed, word));
    if (closed.header[0] === "%{" && closed.item[0]?.text === "endfor") loops.pop();
    item.push({ ...word, start: closed.start, text: this.#text.slice(closed.start, word.end) });
  }

  #endLine(word: Word): void {
    this.#lineStart = word.end;
    this.#lineLength = 0;
    if (takesItems(this.innermost) && !startsLoop(this.innermost)) this.#endItem();
  }

  #endItem(): void {
    this.innermost.item = [];
    this.innermost.position++;
  }

  /** A line that starts an argument shows that the brackets above it were left open. */
  #abandonBrackets(equals: Word): void {
    const name = this.innermost.item.filter(({ start }) => start >= this.#lineStart);
    this.frames.length = this.frames.findLastIndex(takesItems) + 1;
    this.innermost = this.frames.at(-1) ?? this.innermost;
    this.innermost.item = [...name, equals];
  }

  #loopOf(frame: Frame, end: Word): Loop[] {
    const keyword = startsLoop(frame) ? frame.item.find(({ text }) => text === "in") : undefined;
    if (!keyword) return [];
    const [first = "", second] = namesOf(frame.item.slice(1, frame.item.indexOf(keyword)));
    const collection = this.#text.slice(keyword.end, end.start);
    return [{ keyName: second && first, valueName: second ?? first, collection }];
  }
}

function takesItems({ kind }: Frame): boolean {
  return kind === "body" || kind === "object";
}

function startsLoop({ kind, item }: Frame): boolean {
  return kind !== "body" && item[0]?.text === "for";
}
