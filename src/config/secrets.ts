// Keeps the secrets that people write into their files out of messages.

import { evaluateConstant } from "../eval/constant.ts";
import { INVALID_ENCODING } from "../syntax/decode.ts";
import { type Diagnostic, error, hasErrors } from "../syntax/diagnostic.ts";
import { isJsonFile, parseFile } from "../syntax/parse.ts";
import type { Range, SourceFile } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import { unknownValue } from "../values/build.ts";
import type { Value } from "../values/value.ts";

/** From a `variable` header to the next header of any block. */
const VARIABLE_TEXT =
  /^[ \t]*variable\b.*?(?=^(?:variable|resource|data|module|locals|output|provider)\b[^=\n]*\{|$(?!.))/gms;
const SECRET_FLAG = /\b(?:sensitive|ephemeral)"?\s*[=:]\s*"?true\b/;

/** Keeps every excerpt from showing this part of its file. */
export function conceal(range: Range): void {
  range.file.concealed?.push(range);
}

/** The constant that a file gives a variable. */
export function evaluateValueOf(
  name: string,
  expression: Expression,
  isSecret: boolean,
  diagnostics: Diagnostic[],
): Value {
  const problems: Diagnostic[] = [];
  const value = evaluateConstant(expression, problems);
  for (const problem of problems) {
    const detail = `The value of "${name}" must be a constant: it cannot use references or functions.`;
    diagnostics.push(isSecret ? error(problem.summary, detail, problem.range) : problem);
  }
  return hasErrors(problems) ? unknownValue() : value;
}

/** Copies of the diagnostics that point into `file`, another copy of their own file. */
export function movedTo(file: SourceFile, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.map((problem) => ({ ...problem, range: problem.range && { ...problem.range, file } }));
}

/**
 * The encoding or syntax errors of one file. Those in a secret variable that has a default quote nothing, since in
 * broken text there is no telling where the default ends.
 */
export function withoutSecretDefaults(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  const file = diagnostics[0]?.range?.file;
  const suspects = file && !file.secret ? secretVariablesIn(file) : [];
  if (!file || suspects.length === 0) return diagnostics;
  const secret = { ...file, secret: true };
  const discreet = parseFile(secret).diagnostics;
  return diagnostics.flatMap((problem) => {
    const { range, summary } = problem;
    if (!range || !suspects.some(({ start, end }) => range.start < end && start <= range.end)) return problem;
    const twin = discreet.find((each) => each.range?.start === range.start);
    return movedTo(secret, [summary === INVALID_ENCODING ? problem : (twin ?? problem)]);
  });
}

function secretVariablesIn(file: SourceFile): Range[] {
  const blocks = isJsonFile(file.name)
    ? [{ index: 0, text: file.text }]
    : Array.from(file.text.matchAll(VARIABLE_TEXT), ({ index, 0: text }) => ({ index, text }));
  return blocks
    .filter(({ text }) => SECRET_FLAG.test(text) && /\bdefault\b/.test(text))
    .map(({ index, text }) => ({ file, start: index, end: index + text.length }));
}
