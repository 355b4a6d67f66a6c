import fc from "fast-check";
import { expect, test } from "vitest";
import { formatFile } from "../../../src/syntax/format.ts";
import { parseExpression, parseFile, parseTemplate } from "../../../src/syntax/parse.ts";
import { printExpression, quoteString } from "../../../src/syntax/print.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { asLiteralString } from "../../../src/syntax/static.ts";
import { caseSources, seededRandom } from "../../support/case-sources.mjs";
import { expressionOf, recordedExpressions, shapeOf } from "./helpers.ts";

const SEED = 20_240_607;

const node = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields }, { noNullPrototype: true });
const few = (item) => fc.array(item, { maxLength: 3 });
const name = fc.constantFrom("a", "e1", "in", "if", "for", "b-c", "名前");
const text = fc.string({ minLength: 1, unit: fc.constantFrom(...'a $%{}~"\\\n\r\t\0é😀\ufeff') });
const number = node("number", { text: fc.constantFrom("0", "7", "1.5", "2e3", "12345678901234567890123") });
const attributeStep = node("attribute", { name });

const { expression: anyTree } = fc.letrec((tie) => {
  const expression = tie("expression");
  const clause = { keyName: fc.option(name, { nil: undefined }), valueName: name, collection: expression };
  const condition = fc.option(expression, { nil: undefined });
  const sequence = fc.oneof(
    { maxDepth: 2 },
    node("interpolation", { expression }),
    node("if", { condition: expression, whenTrue: tie("parts"), whenFalse: tie("parts") }),
    node("for", { ...clause, body: tie("parts") }),
  );
  const textPart = fc.option(node("text", { text }), { freq: 2 });
  const digitStep = node("index", { key: node("number", { text: fc.constant("0") }) });
  const fullSteps = few(fc.oneof(attributeStep, node("index", { key: expression })));
  return {
    parts: fc.tuple(textPart, sequence, textPart).map((parts) => parts.filter(Boolean)),
    expression: fc.oneof(
      { maxDepth: 3, depthIdentifier: "expression" },
      fc.oneof(node("identifier", { name }), number, node("null"), node("bool", { value: fc.boolean() })),
      node("template", { parts: tie("parts") }),
      node("attribute", { object: expression, name }),
      node("index", { collection: expression, key: expression }),
      node("splat", { source: expression, legacy: fc.constant(false), steps: fullSteps }),
      node("splat", { source: expression, legacy: fc.constant(true), steps: few(fc.oneof(attributeStep, digitStep)) }),
      node("call", { name: fc.constant("p::f"), arguments: fc.tuple(expression), expandsLast: fc.boolean() }),
      node("tuple", { items: few(expression) }),
      node("object", {
        items: few(fc.record({ key: expression.filter((key) => key.name !== "for"), value: expression })),
      }),
      node("for", { ...clause, value: expression, groups: fc.constant(false), condition }),
      node("for", { ...clause, key: expression, value: expression, groups: fc.boolean(), condition }),
      node("conditional", { condition: expression, whenTrue: expression, whenFalse: expression }),
      node("binary", {
        operator: fc.constantFrom("||", "&&", "!=", "<", "-", "/"),
        left: expression,
        right: expression,
      }),
      node("unary", { operator: fc.constantFrom("-", "!"), operand: expression }),
    ),
  };
});

test("printing a generated tree and parsing it gives the same tree, but for the parentheses it needed", () => {
  const bare = (_, value) => (value?.kind === "parentheses" ? value.inner : value);
  const property = fc.property(anyTree, (tree) => {
    const parsed = shapeOf(expressionOf(printExpression(tree)));
    expect(JSON.parse(JSON.stringify(parsed), bare)).toEqual(shapeOf(tree));
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

test("so does printing each recorded expression", () => {
  const shape = (tree) => JSON.stringify(shapeOf(tree));
  const changed = recordedExpressions().filter(({ expr }) => {
    const { expression, diagnostics } = parseExpression({ name: "x", text: expr });
    return diagnostics.length === 0 && shape(expressionOf(printExpression(expression))) !== shape(expression);
  });
  expect(changed).toEqual([]);
});

test("any text survives quoting", () => {
  const property = fc.property(
    fc.oneof(text, fc.string({ unit: "binary" })),
    (original) => asLiteralString(expressionOf(quoteString(original))) === original,
  );
  fc.assert(property, { seed: SEED, numRuns: 1000 });
});

test("a mutated source never crashes or hangs, and its errors lie inside it", () => {
  const random = seededRandom(String(SEED));
  const pick = (items) => items[random(items.length)];
  const json = JSON.stringify({ a: [1, -2e3, null, { "${b}": '%{ if c }"\n%{ endif }' }] }, null, 1);
  const sources = caseSources().filter(({ text }) => text.length < 600);
  const pieces = [..."\"'{}[]()\n\r\\$%~.,*#\0“\ud83d", "${", "%{", "~}", "<<E\n", "\nE\n", "/*", "for ", "::", ""];
  let rejected = 0;
  for (let round = 0; round < 2000; round++) {
    const isJson = round % 5 === 0;
    let text = isJson ? json : pick(sources).text;
    for (let edits = 1 + random(4); edits > 0; edits--) {
      const at = random(text.length);
      text = text.slice(0, at) + pick(pieces) + text.slice(at + pick([0, 0, 1, 5, 1000]));
    }
    const file = { name: isJson ? "main.tf.json" : "main.tf", text };
    const results = [isJson ? parseFile(file) : formatFile(file), parseExpression(file), parseTemplate(file)];
    const diagnostics = results.flatMap((result) => result.diagnostics);
    const misplaced = diagnostics.filter(({ range }) => range.start > range.end || range.end > text.length);
    expect(misplaced, text).toEqual([]);
    renderDiagnostics(diagnostics);
    if (results[0].diagnostics.length > 0) rejected++;
  }
  expect(rejected).toBeGreaterThan(1000);
  expect(rejected).toBeLessThan(2000);
});
