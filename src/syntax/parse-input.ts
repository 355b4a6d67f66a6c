import { parseFileBody } from "./body-parser.ts";
import { Cursor, SyntaxFailure } from "./cursor.ts";
import type { Diagnostic } from "./diagnostic.ts";
import { checkHeight, parseExpression } from "./expression-parser.ts";
import type { Range } from "./source.ts";
import { parseTemplateFile } from "./template-parser.ts";
import { type Input, rangeIn } from "./token.ts";
import type { Expression, NativeBody } from "./tree.ts";

export interface ParsedExpression {
  /** `invalid` when there is an error. */
  readonly expression: Expression;
  readonly diagnostics: readonly Diagnostic[];
}

export interface ParsedNativeFile {
  readonly body: NativeBody;
  readonly diagnostics: readonly Diagnostic[];
  readonly comments: readonly Range[];
}

export function readNativeFile(input: Input): ParsedNativeFile {
  const cursor = new Cursor(input, "file");
  const body = parseFileBody(cursor);
  return { body, diagnostics: inSourceOrder(cursor.diagnostics), comments: cursor.comments };
}

export function readExpression(input: Input): ParsedExpression {
  return readWhole(new Cursor(input, "expression"), parseExpression);
}

export function readTemplate(input: Input): ParsedExpression {
  return readWhole(new Cursor(input, "template"), parseTemplateFile);
}

function readWhole(cursor: Cursor, parse: (cursor: Cursor) => Expression): ParsedExpression {
  try {
    const expression = checkHeight(cursor, parse(cursor));
    if (!cursor.lostTrack) cursor.expect("end", "Extra characters after expression", "nothing more");
    if (cursor.diagnostics.length === 0) return { expression, diagnostics: [] };
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFailure)) throw thrown;
  }
  const range = rangeIn(cursor.input, 0, cursor.input.text.length);
  return { expression: { kind: "invalid", diagnostics: [], range }, diagnostics: inSourceOrder(cursor.diagnostics) };
}

function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted((a, b) => (a.range?.start ?? 0) - (b.range?.start ?? 0));
}
