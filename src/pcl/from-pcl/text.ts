// Pieces of HCL source. Indentation and alignment are left to the formatter.
import { isIdentifier } from "../../syntax/characters.ts";
import { quoteString } from "../../syntax/print.ts";
import type { Range } from "../../syntax/source.ts";

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function replacing({ start, end }: Range, text: string): Edit {
  return { start, end, text };
}

/** The source of a range with parts replaced, so that its line breaks and comments stay. Edits are in source order. */
export function splice({ file, start, end }: Range, edits: readonly Edit[]): string {
  let text = "";
  let at = start;
  for (const edit of edits) {
    const breakFollows = edit.end < end && file.text[edit.end] === "\n";
    text += file.text.slice(at, edit.start) + (breakFollows ? edit.text.replace(/\n$/, "") : edit.text);
    at = edit.end;
  }
  return text + file.text.slice(at, end);
}

export function attributeText(name: string, value: string): string {
  return `${name} = ${value.trimEnd()}`;
}

/** The text of a block. Each group is a run of lines, and those that have any are set apart by a blank line. */
export function blockText(header: string, ...groups: readonly (readonly string[])[]): string {
  const body = groups
    .map((lines) => lines.join("\n").trim())
    .filter(Boolean)
    .join("\n\n");
  return body ? `${header} {\n${body}\n}` : `${header} {}`;
}

/** A nested block, as a group of `blockText`: nothing when it would be empty. */
export function blockIfAny(header: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [blockText(header, lines)] : [];
}

export function headerText(type: string, ...labels: readonly string[]): string {
  return [type, ...labels.map(quoteString)].join(" ");
}

export function keyText(name: string): string {
  return isIdentifier(name) && !["for", "null", "true", "false"].includes(name) ? name : quoteString(name);
}

export function stepText(name: string): string {
  return isIdentifier(name) ? `.${name}` : `[${quoteString(name)}]`;
}

/** The valid identifier that is nearest to a name. */
export function identifierFor(name: string): string {
  if (isIdentifier(name)) return name;
  const plain = name.replace(/[^\w-]+/g, "_").replace(/_+$/, "");
  return /^[A-Za-z_]/.test(plain) ? plain : `_${plain}`;
}

/** Gives out names that differ from all it has given. */
export class Namespace {
  readonly #taken: Set<string>;
  readonly #nextSuffix = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.#nextSuffix.get(wanted) ?? 2;
    while (this.#taken.has(name)) name = `${wanted}_${suffix++}`;
    this.#nextSuffix.set(wanted, suffix);
    this.#taken.add(name);
    return name;
  }
}
