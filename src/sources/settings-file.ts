// The syntax of Terraform's CLI configuration. It is an older HCL than programs use: any key may be quoted, a block is
// the same as an object, and there are no expressions.

import { SourceError } from "./fetch-context.ts";
import { parseJson } from "./json.ts";

/** A text, or members in the order that they were written. The items of a list have the empty name. */
export type Setting = string | readonly Member[];
export type Member = readonly [name: string, value: Setting];

const BLANK = /(?:\s+|(?:#|\/\/).*|\/\*[\s\S]*?\*\/)*/y;
const TOKEN = /"(?:[^"\\\n]|\\.)*"|<<-?(\w+)\r?\n[\s\S]*?^[ \t]*\1\b|[\p{L}\w.+-]+|[{}[\]=,]/muy;
const DEEPEST = 32;

/** No error quotes the text, which holds tokens. */
export function parseSettings(path: string, text: string): Setting {
  if (!text.trimStart().startsWith("{")) return new SettingsReader(path, text).members("", 0);
  const document = parseJson(text);
  if (document === undefined) throw new SourceError("Invalid CLI configuration", `${path} is not valid JSON.`);
  return fromJson(document);
}

/** The members of a block. A list of blocks counts as one, since JSON writes them so. */
export function membersOf(setting: Setting): Member[] {
  if (typeof setting === "string") return [];
  return setting.flatMap((member) => (member[0] === "" ? membersOf(member[1]) : [member]));
}

export function settingsNamed(setting: Setting, name: string): Setting[] {
  return membersOf(setting).flatMap(([each, value]) => (each === name ? [value] : []));
}

export function textNamed(setting: Setting, name: string): string | undefined {
  return settingsNamed(setting, name).findLast((value) => typeof value === "string");
}

export function textsNamed(setting: Setting, name: string): string[] {
  const items = settingsNamed(setting, name).flatMap((list) =>
    typeof list === "string" ? [list] : list.map(([, item]) => item),
  );
  return items.filter((item) => typeof item === "string");
}

function fromJson(value: unknown): Setting {
  if (typeof value !== "object" || value === null) return String(value ?? "");
  return Object.entries(value).map(([name, member]) => [Array.isArray(value) ? "" : name, fromJson(member)]);
}

class SettingsReader {
  readonly #path: string;
  readonly #text: string;
  /** Empty at the end of the text. */
  #token = "";
  #start = 0;

  constructor(path: string, text: string) {
    this.#path = path;
    this.#text = text;
    this.#take();
  }

  members(closer: string, depth: number): Member[] {
    const members: Member[] = [];
    while (this.#token !== closer) {
      members.push(closer === "]" ? ["", this.#value(depth)] : this.#member(depth));
      if (this.#token === ",") this.#take();
    }
    this.#take();
    return members;
  }

  /** A block's label is the name of its only member. */
  #member(depth: number): Member {
    if (depth > DEEPEST) throw this.#invalid();
    const name = this.#word();
    if (this.#token === "=") this.#take();
    else if (this.#token !== "{") return [name, [this.#member(depth + 1)]];
    return [name, this.#value(depth)];
  }

  #value(depth: number): Setting {
    if (depth > DEEPEST) throw this.#invalid();
    if (this.#token !== "{" && this.#token !== "[") return this.#word();
    return this.members(this.#take() === "{" ? "}" : "]", depth + 1);
  }

  #word(): string {
    if (/^[{}[\]=,]?$/.test(this.#token)) throw this.#invalid();
    const token = this.#take();
    if (token.startsWith("<<")) return token.slice(token.indexOf("\n") + 1, token.lastIndexOf("\n"));
    return token.startsWith('"') ? String(parseJson(token) ?? token.slice(1, -1)) : token;
  }

  #take(): string {
    const taken = this.#token;
    BLANK.lastIndex = this.#start + taken.length;
    BLANK.test(this.#text);
    this.#start = TOKEN.lastIndex = BLANK.lastIndex;
    this.#token = TOKEN.exec(this.#text)?.[0] ?? "";
    if (this.#token === "" && this.#start < this.#text.length) throw this.#invalid();
    return taken;
  }

  #invalid(): SourceError {
    const line = this.#text.slice(0, this.#start).split("\n").length;
    return new SourceError(
      "Invalid CLI configuration",
      `${this.#path} has a syntax error on line ${line}.`,
      "Correct it.",
    );
  }
}
