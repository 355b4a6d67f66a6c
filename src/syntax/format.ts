import type { Diagnostic } from "./diagnostic.ts";
import { layOut } from "./format/layout.ts";
import { normalize } from "./format/normalize.ts";
import { wordsOf } from "./format/word.ts";
import { readNativeFile } from "./parse-input.ts";
import type { SourceFile } from "./source.ts";
import { inputOf } from "./token.ts";

export interface FormattedFile {
  /** The text as it was, when there is a syntax error. */
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
}

/** Formats native syntax as `terraform fmt` does, except where that would break the file. */
export function formatFile(file: SourceFile): FormattedFile {
  const { body, diagnostics } = readNativeFile(inputOf(file));
  if (diagnostics.length > 0) return { text: file.text, diagnostics };
  // Some expressions parse only inside their "${…}", such as one with a line comment in its middle.
  for (const unwraps of [true, false]) {
    const text = layOut(normalize(wordsOf(file), body, unwraps));
    if (text === file.text || isValid({ ...file, text })) return { text, diagnostics };
  }
  return { text: file.text, diagnostics };
}

function isValid(file: SourceFile): boolean {
  return readNativeFile(inputOf(file)).diagnostics.length === 0;
}
