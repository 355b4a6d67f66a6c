import { scan } from "../../syntax/scanner.ts";
import { closerOf, inputOf, isCloser, type TokenType } from "../../syntax/token.ts";

const HEREDOC_MARKER = /<<-?(\S+)$/;

/** The lines of one expression as they come. Each is scanned a few times at most, since thousands may be pasted. */
export class PendingLines {
  readonly #lines: string[] = [];
  /** How many lines are read for good, and the brackets that they leave open. */
  #settled = 0;
  #awaited: readonly TokenType[] = [];
  readonly #markers = new Set<string>();
  #isInHeredoc = false;

  get isEmpty(): boolean {
    return this.#lines.length === 0;
  }

  get text(): string {
    return this.#lines.join("\n");
  }

  /** Gives whether more lines could close what has been opened. */
  add(line: string): boolean {
    this.#lines.push(line);
    const marker = HEREDOC_MARKER.exec(line)?.[1];
    if (marker !== undefined) this.#markers.add(marker);
    if (this.#isInHeredoc && !this.#markers.has(line.trim())) return true;
    const text = `${this.#lines.slice(this.#settled).join("\n")}\n`;
    const awaited = [...this.#awaited];
    for (const { type, start } of scan(inputOf({ name: "<console>", text }), "expression").tokens) {
      if (type === "invalid" && text.startsWith("/*", start)) return true;
      const closer = closerOf(type);
      if (closer !== undefined) awaited.push(closer);
      else if (type === "brokenString" || (isCloser(type) && awaited.pop() !== type)) return false;
    }
    this.#isInHeredoc = awaited.at(-1) === "closeHeredoc";
    if (awaited.every((closer) => ")]}".includes(closer)))
      [this.#settled, this.#awaited] = [this.#lines.length, awaited];
    return awaited.length > 0;
  }
}

export function isBlank(text: string): boolean {
  const { tokens } = scan(inputOf({ name: "<console>", text: `${text}\n` }), "expression");
  return tokens.every(({ type }) => type === "newline" || type === "end");
}
