import type { RE2JS } from "re2js";
import { memoizeRecent } from "../../values/memoize.ts";
import { spendOnText } from "../../values/memory.ts";
import { QuotingError } from "../function.ts";
import { checkItemCount, checkTextLength, MAX_ITEMS, reserveText } from "../limits.ts";

/** The whole match and then each group, which is undefined if it took no part. */
export type Match = readonly (string | undefined)[];

/** Quoted text, an escape or a class, in none of which a bracket opens a group; or else a capturing group's start. */
const GROUP_OR_LITERAL = /\\Q.*?(?:\\E|$)|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]?|\((?:\?P?<(\w+)>|(?!\?))/gs;
const REFERENCE = /\$(?:\$|([\p{L}\p{Nd}_]+)|\{([\p{L}\p{Nd}_]+)\})/gu;
const GROUP_NUMBER = /^(?:0|[1-9]\d*)$/;

/** An RE2 pattern, which matches in time linear in the text. */
export class Pattern {
  /** The name of each group, empty for a group that has none. */
  readonly groupNames: readonly string[];
  readonly #engine: ReturnType<RE2JS["re2"]>;

  constructor(source: string) {
    const names: string[] = [];
    // The engine, unlike Go's, refuses to see a name twice.
    const renamed = source.replace(GROUP_OR_LITERAL, (part, name: string | undefined) => {
      if (!part.startsWith("(")) return part;
      names.push(name ?? "");
      return name === undefined ? "(" : `(?P<group${names.length}>`;
    });
    this.groupNames = names;
    this.#engine = (require("re2js") as typeof import("re2js")).RE2JS.compile(renamed).re2();
  }

  first(text: string): Match | undefined {
    const bounds: number[] | null = this.#engine.findSubmatchIndex(text);
    return bounds === null ? undefined : this.#matchAt(text, bounds);
  }

  all(text: string): Match[] {
    return this.#allBounds(text).map((bounds) => this.#matchAt(text, bounds));
  }

  /** In `replacement`, `$1`, `${1}` and `$name` are groups and `$$` is a dollar sign. */
  replaceAll(text: string, replacement: string): string {
    const isLiteral = !replacement.includes("$");
    let result = "";
    let copied = 0;
    for (const bounds of this.#allBounds(text)) {
      result += text.slice(copied, bounds[0]);
      result += isLiteral ? replacement : spendOnText(this.#expand(replacement, this.#matchAt(text, bounds)));
      checkTextLength(result.length);
      copied = bounds[1] as number;
    }
    reserveText(result.length);
    return result + text.slice(copied);
  }

  #allBounds(text: string): number[][] {
    const valuesPerMatch = 2 * (this.groupNames.length + 1);
    const bounds: number[][] =
      this.#engine.findAllSubmatchIndex(text, Math.floor(MAX_ITEMS / valuesPerMatch) + 1) ?? [];
    checkItemCount(bounds.length * valuesPerMatch);
    return bounds;
  }

  #matchAt(text: string, bounds: readonly number[]): Match {
    const match: (string | undefined)[] = [];
    for (let group = 0; group <= this.groupNames.length; group++) {
      const start = bounds[2 * group] ?? -1;
      match.push(start < 0 ? undefined : text.slice(start, bounds[2 * group + 1]));
    }
    return match;
  }

  #expand(replacement: string, match: Match): string {
    return replacement.replace(REFERENCE, (_, bare: string | undefined, braced: string | undefined) => {
      const name = bare ?? braced;
      if (name === undefined) return "$";
      if (GROUP_NUMBER.test(name)) return match[Number(name)] ?? "";
      return match.find((text, group) => text !== undefined && this.groupNames[group - 1] === name) ?? "";
    });
  }
}

const compile = memoizeRecent((source) => new Pattern(source));

/** Compiles an RE2 pattern. An invalid one is blamed on the call's argument at `position`. */
export function compilePattern(source: string, position: number): Pattern {
  try {
    return compile(source);
  } catch (error) {
    if (!(error instanceof (require("re2js") as typeof import("re2js")).RE2JSSyntaxException)) throw error;
    const advice = /\(\?<?[=!]|\\[1-9]/.test(source) ? " RE2 has no lookaround and no backreferences." : "";
    const problem = `is not a valid pattern: ${error.getDescription()}.${advice}`;
    throw new QuotingError(source, (quoted) => `${quoted} ${problem}`, position);
  }
}
