import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { applyConstraint, readTypeConstraint } from "../../../src/eval/type-constraint.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { unknownValue } from "../../../src/values/build.ts";
import { ConversionError } from "../../../src/values/convert.ts";
import { showValue } from "../../../src/values/show.ts";
import { STRING } from "../../../src/values/type.ts";
import { typeFromJson, typeToJson } from "../../../src/values/type-json.ts";
import { typeExpression } from "../../../src/values/type-name.ts";
import { typesEqual } from "../../../src/values/type-relations.ts";
import { evaluated, expressionOf } from "../../support/evaluation.ts";

/** Model-written types and defaults of a variable, with what Terraform 1.11.4 made of each. */
const recordings: { type: string; value: string; shown?: string }[] = readFileSync(
  new URL("../../cases/type-constraints.jsonl", import.meta.url),
  "utf8",
)
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const constraintOf = (text: string, diagnostics: Diagnostic[] = []) =>
  readTypeConstraint(expressionOf(text), diagnostics);

test.each(recordings)("$value as $type", ({ type, value, shown }) => {
  const diagnostics: Diagnostic[] = [];
  const constraint = constraintOf(type, diagnostics);
  const apply = () => showValue(applyConstraint(evaluated(value), constraint));
  if (shown !== undefined) expect([apply(), diagnostics]).toEqual([shown, []]);
  else if (diagnostics.length === 0) expect(apply).toThrow(ConversionError);
});

test("a type survives being printed, and being written as JSON", () => {
  for (const { type } of recordings.map((recording) => constraintOf(recording.type))) {
    expect(typesEqual(constraintOf(typeExpression(type)).type, type)).toBe(true);
    expect(typesEqual(typeFromJson(JSON.parse(JSON.stringify(typeToJson(type)))) ?? STRING, type)).toBe(true);
  }
  expect([null, "text", ["list"], ["tuple", [1]], ["object", []]].map(typeFromJson)).toEqual(Array(5).fill(undefined));
});

test.each([
  ["boolean", 'Did you mean "bool"?'],
  ["strnig", 'Did you mean "string"?'],
  ['"list"', "Remove the quotes: list(string)."],
  ["object", "For example: object({ name = string })."],
])("the type %s gets advice", (text, hint) => {
  const diagnostics: Diagnostic[] = [];
  constraintOf(text, diagnostics);
  expect(diagnostics).toMatchObject([{ hint }]);
});

test("a failed conversion names the place, but no key of a sensitive value", () => {
  const constraint = constraintOf("list(map(object({ port = number })))");
  const failure = (text: string) => () => applyConstraint(evaluated(text), constraint);
  expect(failure('[{}, { "a b" = { port = "x" } }]')).toThrow(/^\[1\]\["a b"\]\.port: a number is required/);
  expect(failure("[{ a = {} }]")).toThrow('[0].a: the attribute "port" is required');
  expect(failure('[sensitive({ hidden = { port = "x" } })]')).toThrow(/^\[0\]: a number is required/);
});

test("an unknown attribute with a default is known not to be null", () => {
  const given = evaluated("{ a = later }", { later: unknownValue(STRING) });
  const v = applyConstraint(given, constraintOf('object({ a = optional(string, "x") })'));
  expect(evaluated("v.a == null", { v })).toMatchObject({ value: false });
});
