import { SyntaxFailure } from "./cursor.ts";
import { type Diagnostic, error } from "./diagnostic.ts";
import { jsonStringAt } from "./json-string.ts";
import { MAX_DEPTH, MAX_SYNTAX_ERRORS, tooDeep } from "./limits.ts";
import { repeatsLine } from "./recovery.ts";
import type { Range, SourceFile } from "./source.ts";
import { isOddSpace, oddSpace, strayText, strayTextEnd } from "./stray-text.ts";
import { BYTE_ORDER_MARK } from "./token.ts";
import type { Expression, JsonBody, ObjectItem } from "./tree.ts";

const SPACE = /[ \t\r\n]*/y;
const WORD = /[\w+.-]+/y;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** Parses a file of the JSON syntax. Unlike `JSON.parse`, it keeps ranges, order, repeated names and every digit. */
export function parseJson(file: SourceFile): { body: JsonBody; diagnostics: readonly Diagnostic[] } {
  const parser = new JsonParser(file);
  const value = parser.parseRoot();
  return { body: { syntax: "json", value, range: value.range }, diagnostics: parser.diagnostics };
}

/** It goes on after a mistake that leaves the structure clear, such as a stray comma, and stops at any other. */
class JsonParser {
  readonly diagnostics: Diagnostic[] = [];
  private readonly file: SourceFile;
  private readonly text: string;
  private at: number;

  constructor(file: SourceFile) {
    this.file = file;
    this.text = file.text;
    this.at = file.text.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
  }

  parseRoot(): Expression {
    try {
      if (this.peek() !== "{" && this.peek() !== "[") this.unexpected('a JSON object, starting with "{"');
      const value = this.parseValue(1);
      if (this.peek() !== undefined) this.unexpected("nothing more after the closing bracket");
      return value;
    } catch (thrown) {
      if (!(thrown instanceof SyntaxFailure)) throw thrown;
      return this.invalidFrom(0);
    }
  }

  private parseValue(depth: number): Expression {
    const first = this.peek();
    const start = this.at;
    if (depth > MAX_DEPTH) this.fail(tooDeep(this.rangeAt(start)));
    if (first === '"') return this.parseString();
    if (first === "[") {
      const items: Expression[] = [];
      for (let more = this.openList("]"); more; more = this.continueList("]", start))
        items.push(this.parseValue(depth + 1));
      return { kind: "tuple", items, range: this.rangeFrom(start) };
    }
    if (first === "{") {
      const items: ObjectItem[] = [];
      for (let more = this.openList("}"); more; more = this.continueList("}", start)) {
        items.push({ key: this.parseKey(), value: this.parseValue(depth + 1) });
      }
      return { kind: "object", items, range: this.rangeFrom(start) };
    }
    return this.parseWord();
  }

  /** Steps over an opening bracket, and tells whether an item follows. */
  private openList(closer: string): boolean {
    this.at++;
    return !this.accept(closer);
  }

  /** Steps over what follows an item, and tells whether another one does. */
  private continueList(closer: string, opening: number): boolean {
    if (this.accept(closer)) return false;
    const range = this.rangeAt(this.at);
    if (this.accept(",")) {
      if (!this.accept(closer)) return true;
      this.report(error("Trailing comma", `JSON allows no comma before "${closer}".`, range, "Remove the comma."));
      return false;
    }
    if (this.peek() === undefined) {
      const hint = `Add the "${closer}" that is missing.`;
      this.fail(error("Unclosed bracket", "The file ends before this bracket is closed.", this.rangeAt(opening), hint));
    }
    if (this.peek() !== '"' || closer === "]") this.unexpected(`a comma or "${closer}"`);
    this.report(error("Missing comma", "The properties of an object must be separated by commas.", range));
    return true;
  }

  private parseKey(): Expression {
    if (this.peek() !== '"') this.unexpected("the name of a property, in double quotes");
    const key = this.parseString();
    if (this.accept(":")) return key;
    if (this.peek() !== "=") this.unexpected('":" and a value');
    this.report(error("Invalid JSON", 'JSON puts ":" between a name and its value, not "=".', this.rangeAt(this.at++)));
    return key;
  }

  private parseString(): Expression {
    const start = this.at++;
    let isValid = true;
    for (let character = this.text[this.at]; character !== '"'; character = this.text[this.at]) {
      if (character === undefined || character < " ") {
        const detail = "A JSON string must end on the line where it starts, and cannot hold a control character.";
        const hint = 'Add the closing quote ("), or write a line break as \\n and a tab as \\t.';
        this.fail(error("Invalid JSON string", detail, this.rangeAt(this.at), hint));
      }
      if (character !== "\\") {
        this.at++;
      } else if (!this.match(ESCAPE)) {
        const hint = "For a literal backslash, write \\\\.";
        this.report(error("Invalid JSON string", "JSON has no such escape.", this.rangeAt(this.at++), hint));
        isValid = false;
      }
    }
    this.at++;
    return isValid ? jsonStringAt(this.rangeFrom(start)) : this.invalidFrom(start);
  }

  private parseWord(): Expression {
    const start = this.at;
    if (!this.match(WORD)) this.unexpected("a value");
    const text = this.text.slice(start, this.at);
    const range = this.rangeFrom(start);
    if (text === "null") return { kind: "null", range };
    if (text === "true" || text === "false") return { kind: "bool", value: text === "true", range };
    if (NUMBER.test(text)) return { kind: "number", text, range };
    const hint = 'Put text in double quotes, and an expression in "${…}".';
    this.report(error("Invalid JSON value", "This is not a JSON number, nor true, false or null.", range, hint));
    return this.invalidFrom(start);
  }

  private peek(): string | undefined {
    if (this.text.charCodeAt(this.at) <= 0x20) this.match(SPACE);
    return this.text[this.at];
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private rangeAt(start: number): Range {
    return { file: this.file, start, end: Math.min(this.text.length, start + 1) };
  }

  private rangeFrom(start: number): Range {
    return { file: this.file, start, end: this.at };
  }

  private invalidFrom(start: number): Expression {
    return { kind: "invalid", diagnostics: [], range: this.rangeFrom(start) };
  }

  private unexpected(wanted: string): never {
    const found = this.peek() ?? "";
    const range = this.rangeAt(this.at);
    if (isOddSpace(found)) this.fail(oddSpace(found, range, 1));
    if (found === "'" || found > "~") {
      const end = strayTextEnd(this.text, this.at);
      this.fail(strayText(this.text.slice(this.at, end), { ...range, end }));
    }
    const hint =
      found === "/" || found === "#" ? 'JSON has no comments. Use a property named "//" instead.' : undefined;
    this.fail(error("Invalid JSON", `Expected ${wanted}${found ? " here" : ", but the file ends"}.`, range, hint));
  }

  private report(diagnostic: Diagnostic): void {
    if (!repeatsLine(this.diagnostics, diagnostic)) this.diagnostics.push(diagnostic);
    if (this.diagnostics.length >= MAX_SYNTAX_ERRORS) throw new SyntaxFailure();
  }

  private fail(diagnostic: Diagnostic): never {
    this.report(diagnostic);
    throw new SyntaxFailure();
  }
}
