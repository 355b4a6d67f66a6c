import { FALSE, nullValue, numberValue, objectValue, stringValue, TRUE, tupleValue } from "../../values/build.ts";
import { tryConvert } from "../../values/convert.ts";
import { MAX_VALUE_DEPTH } from "../../values/limits.ts";
import type { Num } from "../../values/number.ts";
import { parseNumber } from "../../values/number-text.ts";
import type { Value } from "../../values/value.ts";
import { invalidDocument } from "./syntax-error.ts";

const SPACE = /[ \t\r\n]*/y;
const WORD = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const STRING_STOP = /["\\]|[^ -\uffff]/g;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\dA-Fa-f]{4})/y;
const LONE_SURROGATE = /\p{Surrogate}/gu;

const KEYWORDS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ["true", TRUE],
  ["false", FALSE],
  ["null", nullValue()],
]);

/** Reads JSON as a value, without rounding the numbers as `JSON.parse` would. */
export function decodeJson(text: string): Value {
  return new JsonReader(text).document();
}

/** Terraform reads every value of a repeated key as the type of the last. */
function mayReplace(later: Value, earlier: Value): boolean {
  if (earlier.kind === "null") return true;
  const fits = (member: Value, replacement: Value | undefined): boolean =>
    !!replacement && mayReplace(replacement, member);
  if (earlier.kind === "object") {
    return (
      later.kind === "object" && [...earlier.entries].every(([key, member]) => fits(member, later.entries.get(key)))
    );
  }
  if (earlier.kind === "tuple") {
    if (later.kind !== "tuple" || later.items.length !== earlier.items.length) return false;
    return earlier.items.every((item, index) => fits(item, later.items[index]));
  }
  return later.kind !== "null" && tryConvert(earlier, later.type) !== undefined;
}

class JsonReader {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  document(): Value {
    const value = this.value(0);
    // Terraform ignores whatever starts with a stray closing bracket.
    if (!"]}".includes(this.next())) this.fail("there is more text after the value");
    return value;
  }

  private value(depth: number): Value {
    if (depth > MAX_VALUE_DEPTH) this.fail(`values nest more than ${MAX_VALUE_DEPTH} deep`);
    if (this.skip("[")) return tupleValue(this.members("]", () => this.value(depth + 1)));
    if (this.skip("{")) return this.object(depth + 1);
    if (this.next() === '"') return stringValue(this.string());
    const word = this.read(WORD) ?? this.fail("a value is required");
    return KEYWORDS.get(word) ?? numberValue(parseNumber(word) as Num);
  }

  private members<T>(close: string, member: () => T): T[] {
    const members: T[] = [];
    if (this.skip(close)) return members;
    do members.push(member());
    while (this.skip(","));
    if (!this.skip(close)) this.fail(`a comma or ${close} is required`);
    return members;
  }

  private object(depth: number): Value {
    const entries = new Map<string, Value>();
    this.members("}", () => {
      if (this.next() !== '"') this.fail("a key in double quotes is required");
      const key = this.string();
      if (!this.skip(":")) this.fail("a colon is required after the key");
      const [earlier, value] = [entries.get(key), this.value(depth)];
      if (earlier && !mayReplace(value, earlier)) this.fail("a key is repeated, with a value of another type");
      entries.set(key, value);
    });
    return objectValue(entries);
  }

  private string(): string {
    const start = this.at++;
    for (let hasEscapes = false; ; hasEscapes = true) {
      STRING_STOP.lastIndex = this.at;
      this.at = STRING_STOP.exec(this.text)?.index ?? this.fail("the string is never closed");
      if (this.text[this.at] === '"') {
        const literal = this.text.slice(start, ++this.at);
        return hasEscapes ? (JSON.parse(literal) as string).replace(LONE_SURROGATE, "\ufffd") : literal.slice(1, -1);
      }
      if (this.text[this.at] !== "\\") this.fail("a line break or other control character must be escaped");
      if (this.read(ESCAPE) === undefined) this.fail("the backslash starts no known escape");
    }
  }

  /** The next character that is not space, or "" at the end. */
  private next(): string {
    if (this.text.charCodeAt(this.at) <= 0x20) this.read(SPACE);
    return this.text.charAt(this.at);
  }

  private skip(character: string): boolean {
    if (this.next() !== character) return false;
    this.at++;
    return true;
  }

  private read(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private fail(problem: string): never {
    throw invalidDocument("JSON", this.text, this.at, problem);
  }
}
