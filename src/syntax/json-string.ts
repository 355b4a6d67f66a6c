import { readTemplate } from "./parse-input.ts";
import { type Range, textOf } from "./source.ts";
import { BYTE_ORDER_MARK, type Input } from "./token.ts";
import type { JsonString } from "./tree.ts";

/** The node for a well-formed JSON string, whose range includes the quotes. */
export function jsonStringAt(range: Range): JsonString {
  const input = jsonStringInput(range);
  const { text } = input;
  if (!text.includes("{") && !text.startsWith(BYTE_ORDER_MARK)) {
    const parts = [{ kind: "text", text, range } as const];
    return { kind: "jsonString", text, template: { kind: "template", form: "file", parts, range }, range };
  }
  const { expression, diagnostics } = readTemplate(input);
  const template = expression.kind === "template" ? expression : ({ kind: "invalid", diagnostics, range } as const);
  return { kind: "jsonString", text, template, range };
}

/** What a JSON string holds, with the way back from its characters to their escapes in the file. */
export function jsonStringInput(range: Range): Input {
  const { file } = range;
  const written = textOf(range);
  const start = range.start + 1;
  if (!written.includes("\\")) return { file, text: written.slice(1, -1), locate: (offset) => start + offset };
  const text = (JSON.parse(written) as string).replace(/\p{Cs}/gu, "\ufffd");
  let offsets: Uint32Array | undefined;
  function locate(offset: number): number {
    offsets ??= writtenOffsets(file.text, start, text.length);
    return offsets[offset] ?? range.end;
  }
  return { file, text, locate };
}

function writtenOffsets(source: string, start: number, length: number): Uint32Array {
  const offsets = new Uint32Array(length + 1);
  for (let index = 0, at = start; index <= length; index++) {
    offsets[index] = at;
    if (source[at] === "\\") at += source[at + 1] === "u" ? 6 : 2;
    else at++;
  }
  return offsets;
}
