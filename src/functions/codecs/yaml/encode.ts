import { isMapping, isSequence, sizeOf } from "../../../values/inspect.ts";
import { spendOnText } from "../../../values/memory.ts";
import { numberText } from "../../../values/number-text.ts";
import { describeType } from "../../../values/type-name.ts";
import type { Value } from "../../../values/value.ts";
import { FunctionError } from "../../function.ts";
import { checkItemCount, reserveText } from "../../limits.ts";

const INDENT = 2;
/** A quoted string is folded at its first space past this column. */
const WIDTH = 80;
const LONGEST_IMPLICIT_KEY = 128;

const LINE_BREAK = /[\r\n\u0085\u2028\u2029]/;
const UNFIT_FOR_BLOCK = /[^\n -~\u00a0-\ud7ff\ue000-\ufefe\uff00-\ufffd]| (?:[\n\u2028\u2029]|$)/;
const NEEDS_ESCAPE = /["\\\u2028\u2029]|[^ -~\u00a0-\ud7ff\ue000-\ufefe\uff00-\ufffd]/gu;

/** The characters that YAML's escapes stand for, by the letter that follows the backslash. */
export const ESCAPED_CHARACTERS: ReadonlyMap<string, string> = new Map(
  Array.from('0abtnvfre"\\N_LP', (letter, at) => [letter, '\0\x07\b\t\n\v\f\r\x1b"\\\x85\xa0\u2028\u2029'.charAt(at)]),
);
const ESCAPE_LETTERS = new Map(Array.from(ESCAPED_CHARACTERS, ([letter, character]) => [character, letter]));

/** Terraform's bytes for a wholly known value. */
export function encodeYaml(value: Value): string {
  checkItemCount(sizeOf(value));
  const writer = new YamlWriter();
  writer.value(value, 0, false);
  writer.endLine();
  reserveText(writer.text.length);
  const isBareWord = value.kind === "null" || value.kind === "bool" || value.kind === "number";
  return isBareWord ? `${writer.text}...\n` : writer.text;
}

class YamlWriter {
  text = "";
  private column = 0;

  /** `indent` is where the value's later lines start. After a key, a collection starts on a line of its own. */
  value(value: Value, indent: number, afterKey: boolean): void {
    if (isSequence(value) && value.items.length > 0) {
      const dashColumn = afterKey ? indent - INDENT : indent;
      for (const [index, item] of value.items.entries()) {
        if (afterKey || index > 0) this.newLine(dashColumn);
        this.word("-", dashColumn);
        this.value(item, dashColumn + INDENT, false);
      }
    } else if (isMapping(value) && value.entries.size > 0) {
      let startsLine = afterKey;
      for (const [key, member] of value.entries) {
        if (startsLine) this.newLine(indent);
        this.entry(key, member, indent);
        startsLine = true;
      }
    } else if (value.kind === "string") {
      this.string(value.value, Math.max(indent, INDENT));
    } else {
      this.word(oneWord(value));
    }
  }

  endLine(): void {
    if (this.column > 0) this.text += "\n";
    this.column = 0;
  }

  private entry(key: string, member: Value, indent: number): void {
    const isImplicit = !LINE_BREAK.test(key) && Buffer.byteLength(key) <= LONGEST_IMPLICIT_KEY;
    if (isImplicit) {
      this.word(`"${escaped(key)}":`, indent);
    } else {
      this.word("?", indent);
      this.string(key, indent + INDENT);
      this.newLine(indent);
      this.write(":");
    }
    this.value(member, indent + INDENT, isImplicit);
  }

  private string(text: string, indent: number): void {
    if (text.includes("\n") && !UNFIT_FOR_BLOCK.test(text)) this.block(text, indent);
    else this.quoted(text, indent);
  }

  private block(text: string, indent: number): void {
    const indentHint = /^[ \n\u2028\u2029]/.test(text) ? INDENT : "";
    const finalBreaks = /[\n\u2028\u2029]*$/.exec(text.slice(-2))?.[0].length ?? 0;
    const chomping = finalBreaks === 0 ? "-" : finalBreaks === 2 || text.length === 1 ? "+" : "";
    this.word(`|${indentHint}${chomping}\n`);
    this.text += spendOnText(text.replace(/[^\n\u2028\u2029]+/g, (line) => " ".repeat(indent) + line));
    if (finalBreaks > 0) this.column = 0;
  }

  private quoted(text: string, indent: number): void {
    this.word('"');
    const words = escaped(text).split(" ");
    for (const [index, word] of words.entries()) {
      const isLast = index === words.length - 1;
      const mayFold = index > 0 && words[index - 1] !== "" && !(isLast && word === "");
      if (mayFold && this.column > WIDTH) {
        this.newLine(indent);
        // The line break stands for the first space. A second one must be escaped to survive.
        if (word === "") this.write("\\");
      } else if (index > 0) {
        this.write(" ");
      }
      this.write(word);
    }
    this.write('"');
  }

  /** After a space, unless the line is only indented so far, up to `lineIndent`. */
  private word(word: string, lineIndent = 0): void {
    this.write(this.column === lineIndent ? word : ` ${word}`);
  }

  private newLine(indent: number): void {
    this.endLine();
    this.write(" ".repeat(indent));
  }

  private write(text: string): void {
    this.text += spendOnText(text);
    this.column += text.length;
  }
}

function oneWord(value: Value): string {
  if (value.kind === "null") return "null";
  if (value.kind === "bool") return String(value.value);
  if (value.kind === "number") return numberText(value.value);
  if (isSequence(value)) return "[]";
  if (isMapping(value)) return "{}";
  throw new FunctionError(`YAML has no way to write ${describeType(value.type)}.`);
}

/** After a byte-order mark at the start, Terraform escapes every character. */
function escaped(text: string): string {
  return text.replace(text.startsWith("\ufeff") ? /./gsu : NEEDS_ESCAPE, (character) => {
    const code = character.codePointAt(0) as number;
    const [marker, digits] = code <= 0xff ? ["x", 2] : code <= 0xffff ? ["u", 4] : ["U", 8];
    return `\\${ESCAPE_LETTERS.get(character) ?? marker + code.toString(16).toUpperCase().padStart(digits, "0")}`;
  });
}
