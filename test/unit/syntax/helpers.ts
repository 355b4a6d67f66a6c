import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { parseExpression, parseFile } from "../../../src/syntax/parse.ts";
import { positionAt } from "../../../src/syntax/source.ts";
import { CASES } from "../../support/case-sources.mjs";

export function expressionOf(text) {
  const { expression, diagnostics } = parseExpression({ name: "expression", text });
  expect(diagnostics, text).toEqual([]);
  return expression;
}

export function bodyOf(text, name = "main.hcl") {
  const { body, diagnostics } = parseFile({ name, text });
  expect(diagnostics, text).toEqual([]);
  return body;
}

/** Each as `line: summary`. */
export function outline(diagnostics) {
  return diagnostics.map(({ range, summary }) => `${positionAt(range.file, range.start).line}: ${summary}`);
}

export function errorsIn(text, name = "main.hcl") {
  return outline(parseFile({ name, text }).diagnostics);
}

/** A tree without its ranges, and without the way its strings were written. */
export function shapeOf(node) {
  return JSON.parse(JSON.stringify(node, (key, value) => (/(^r|R)ange$|^form$/.test(key) ? undefined : value)));
}

export function recordedExpressions() {
  const directory = join(CASES, "expressions");
  return readdirSync(directory)
    .filter((name) => name.endsWith(".jsonl"))
    .flatMap((name) => readFileSync(join(directory, name), "utf8").trim().split("\n"))
    .map((line) => JSON.parse(line));
}
