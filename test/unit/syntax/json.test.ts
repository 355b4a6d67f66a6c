import { expect, test } from "vitest";
import { childrenOf } from "../../../src/syntax/children.ts";
import { printExpression } from "../../../src/syntax/print.ts";
import { textOf } from "../../../src/syntax/source.ts";
import { bodyOf, errorsIn, outline } from "./helpers.ts";

const valueIn = (json) => bodyOf(`[${json}]`, "main.tf.json").value.items[0];

test("order, repeated names and every digit are kept", () => {
  expect(printExpression(valueIn('{"b": -12345678901234567890123.0, "1": [true, null], "b": "${a}\\n"}'))).toBe(
    '{ "b" = -12345678901234567890123.0, "1" = [true, null], "b" = "${a}\\n" }',
  );
});

test("ranges inside a string allow for its escapes", () => {
  const [call] = childrenOf(valueIn('"\\u00e9\\n${f(\\"a\\", var.x)}"').template);
  expect(call.arguments.map(({ range }) => textOf(range))).toEqual(['\\"a\\"', "var.x"]);
});

test("a string that is no template is an error only where it is used as one", () => {
  const { text, template } = valueIn('"${oops"');
  expect(text).toBe("${oops");
  expect(outline(template.diagnostics)).toEqual(["1: Unclosed bracket"]);
});

test("half a surrogate pair becomes the replacement character", () => {
  expect(valueIn('"\\ud83d\\ude00\\ud83d"').text).toBe("😀\ufffd");
});

test("the extension decides the syntax, in any case", () => {
  expect(["a.hcl.json", "a.tfvars.json", "A.TF.JSON"].map((name) => bodyOf("{}", name).syntax)).toEqual([
    "json",
    "json",
    "json",
  ]);
});

test.each([
  ["", ["1: Invalid JSON"]],
  ['"a"', ["1: Invalid JSON"]],
  ["{}\n{}", ["2: Invalid JSON"]],
  ['{\n"a": [1', ["2: Unclosed bracket"]],
  ["{\n// note\n}", ["2: Invalid JSON"]],
  ["{\n“a”: 1}", ["2: Invalid character"]],
  ['{"a": "b\n"}', ["1: Invalid JSON string"]],
  [
    '{"a": 01,\n"b" = 2,\n"c": "\\q"\n"d": [True],\n"e": 1,\n}',
    ["1: Invalid JSON value", "2: Invalid JSON", "3: Invalid JSON string", "4: Missing comma", "5: Trailing comma"],
  ],
])("%j gives %j", (text, expected) => {
  expect(errorsIn(text, "main.tf.json")).toEqual(expected);
});
