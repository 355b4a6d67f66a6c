import type { Argument } from "../../../config/model.ts";
import { type Diagnostic, error } from "../../../syntax/diagnostic.ts";
import type { Range } from "../../../syntax/source.ts";
import { unknownValue } from "../../../values/build.ts";
import { ConversionError, convert } from "../../../values/convert.ts";
import { isMapping, isWhollyKnown, membersOf } from "../../../values/inspect.ts";
import { deepMarks, originOnly, withMarks } from "../../../values/marking.ts";
import { isSecret, joinMarks, type Marks, SENSITIVE } from "../../../values/marks.ts";
import { toDouble } from "../../../values/number.ts";
import { BOOL, listType, mapType, NUMBER, STRING, type Type } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";

interface Block {
  readonly range: Range;
  readonly arguments: ReadonlyMap<string, Argument>;
}

/**
 * The evaluated arguments of a `provisioner` or `connection` block, as plain data. A null, unknown or invalid one
 * reads as absent; `derive` and `failed` account for the last two.
 */
export class Settings {
  readonly known: boolean;
  /** Whether any argument is sensitive or ephemeral. */
  readonly secret: boolean;
  failed = false;
  readonly #values: ReadonlyMap<string, Value>;
  readonly #marks: Marks | undefined;
  readonly #block: Block;
  readonly #diagnostics: Diagnostic[];

  constructor(values: ReadonlyMap<string, Value>, block: Block, diagnostics: Diagnostic[]) {
    this.#values = values;
    this.#block = block;
    this.#diagnostics = diagnostics;
    this.known = [...values.values()].every(isWhollyKnown);
    this.#marks = [...values.values()].map(deepMarks).reduce(joinMarks, undefined);
    this.secret = isSecret(this.#marks);
  }

  /** Marks what was built from the arguments: it is unknown if any of them is, and comes from where they do. */
  derive(value: Value, secret = this.secret): Value {
    const marks = joinMarks(originOnly(this.#marks), secret ? SENSITIVE : undefined);
    return withMarks(this.known ? value : unknownValue(), marks);
  }

  isSecret(name: string): boolean {
    const value = this.#values.get(name);
    return value !== undefined && isSecret(deepMarks(value));
  }

  text(name: string): string | undefined {
    const value = this.#read(name, STRING);
    return value?.kind === "string" ? value.value : undefined;
  }

  flag(name: string): boolean | undefined {
    const value = this.#read(name, BOOL);
    return value?.kind === "bool" ? value.value : undefined;
  }

  number(name: string): number | undefined {
    const value = this.#read(name, NUMBER);
    return value?.kind === "number" ? toDouble(value.value) : undefined;
  }

  /** Reads an argument as a list of strings, leaving out null elements. */
  texts(name: string): string[] | undefined {
    const value = this.#read(name, listType(STRING));
    return value && [...membersOf(value)].flatMap((item) => (item.kind === "string" ? [item.value] : []));
  }

  textMap(name: string): Map<string, string> {
    const value = this.#read(name, mapType(STRING));
    const texts = new Map<string, string>();
    for (const [key, item] of value && isMapping(value) ? value.entries : []) {
      if (item.kind === "string") texts.set(key, item.value);
    }
    return texts;
  }

  /** Reports an argument as invalid, and sets `failed`. `detail` must not quote a secret. */
  refuse(name: string, detail: string, hint?: string): void {
    this.failed = true;
    const range = this.#block.arguments.get(name)?.expression.range ?? this.#block.range;
    this.#diagnostics.push(error("Invalid provisioner argument", detail, range, hint));
  }

  #read(name: string, type: Type): Value | undefined {
    const value = this.#values.get(name);
    if (value === undefined || value.kind === "null") return undefined;
    try {
      return convert(value, type);
    } catch (cause) {
      if (!(cause instanceof ConversionError)) throw cause;
      this.refuse(name, `The value of "${name}" does not fit: ${cause.message}.`);
      return undefined;
    }
  }
}
