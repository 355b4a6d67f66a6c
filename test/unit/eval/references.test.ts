import { describe, expect, test } from "vitest";
import { evaluateConstant } from "../../../src/eval/constant.ts";
import { evaluate } from "../../../src/eval/evaluate.ts";
import { checkFunctionNames } from "../../../src/eval/function-names.ts";
import { referencesOf } from "../../../src/eval/references.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { parseFile } from "../../../src/syntax/parse.ts";
import { textOf } from "../../../src/syntax/source.ts";
import { showValue } from "../../../src/values/show.ts";
import { expressionOf, scopeWith } from "../../support/evaluation.ts";

const found = (text: string, bound?: string[]) =>
  referencesOf(expressionOf(text), [], bound).map(({ range }) => textOf(range));

function jsonExpression(text: string) {
  const { body } = parseFile({ name: "main.tf.json", text: `{"a": ${text}}` });
  if (body.syntax !== "json" || body.value.kind !== "object") throw new Error("Not an object");
  return body.value.items[0].value;
}

describe("referencesOf", () => {
  test.each([
    ["var.a.b", { kind: "variable", name: "a" }],
    ["local.a[0]", { kind: "local", name: "a" }],
    ["thing.a", { kind: "resource", type: "thing", name: "a", indexed: false, attribute: undefined }],
    ["thing.a.id.x", { kind: "resource", indexed: false, attribute: { name: "id" } }],
    ['thing.a["k"].id', { kind: "resource", indexed: true, attribute: { name: "id" } }],
    ["thing.a[*].id", { kind: "resource", indexed: true, attribute: { name: "id" } }],
    ["thing.a.*.id", { kind: "resource", indexed: true, attribute: { name: "id" } }],
    ["thing.a[0][1].id", { kind: "resource", indexed: true, attribute: undefined }],
    ["resource.var.a", { kind: "resource", type: "var", name: "a" }],
    ["data.thing.a.id", { kind: "data", type: "thing", name: "a", attribute: { name: "id" } }],
    ["module.m[0].out", { kind: "module", name: "m", indexed: true, output: { name: "out" } }],
    ["(module.m).out", { kind: "module", name: "m", output: undefined }],
    ["call.a.method.field", { kind: "call", resource: "a", method: "method" }],
    ["self", { kind: "self", attribute: undefined }],
    ["self.id", { kind: "self", attribute: { name: "id" } }],
    ["each.value.x", { kind: "each", name: "value" }],
    ["pulumi.stack", { kind: "pulumi", name: "stack" }],
    ["tofu.workspace", { kind: "terraform", name: "workspace" }],
  ])("reads %s", (text, reference) => {
    expect(referencesOf(expressionOf(text), [])).toMatchObject([reference]);
  });

  test("finds them everywhere, in source order", () => {
    const text = 'try(var.a[var.b], { k = var.c, (var.d) = "%{ if var.e }${var.f[*][var.g]}%{ endif }" })';
    expect(found(text)).toEqual([..."abcdefg"].map((name) => `var.${name}`));
  });

  test("leaves out the names that a loop or the caller binds, but only where they are bound", () => {
    expect(found("[for k, var in var.a : [k.x, var.b, it.value] if local.c]", ["it"])).toEqual(["var.a", "local.c"]);
    expect(found('"%{ for x in x.a }${x.b}%{ endfor }${x.c}"')).toEqual(["x.a", "x.c"]);
    expect(found("recover(error.a, error.b)")).toEqual(["error.a"]);
  });

  test("reports incomplete references, suggesting a loop variable", () => {
    const diagnostics: Diagnostic[] = [];
    referencesOf(expressionOf('[for zone in var["a"] : zome]'), diagnostics);
    expect(diagnostics.map(({ hint }) => hint)).toEqual(["Write var.<name>.", "Did you mean zone?"]);
  });

  test("reads JSON strings and keys as templates", () => {
    const diagnostics: Diagnostic[] = [];
    expect(referencesOf(jsonExpression('{"${var.k}": ["${var.v}", "var.no", "${"]}'), diagnostics)).toHaveLength(2);
    expect(diagnostics).toHaveLength(1);
  });
});

describe("the JSON syntax", () => {
  test("has templates in an expression, and plain text in a constant", () => {
    const expression = jsonExpression('{"k${1}": "${1 + 1}"}');
    expect(showValue(evaluate(expression, scopeWith(), []))).toBe('{\n  "k1" = 2\n}');
    expect(showValue(evaluateConstant(expression, []))).toBe('{\n  "k${1}" = "${1 + 1}"\n}');
  });

  test("rejects a repeated key", () => {
    const diagnostics: Diagnostic[] = [];
    evaluateConstant(jsonExpression('{"k": 1, "k": 2}'), diagnostics);
    expect(diagnostics).toMatchObject([{ summary: "Duplicate object key" }]);
  });
});

test("a constant may compute and loop, but use no reference or function", () => {
  const diagnostics: Diagnostic[] = [];
  expect(evaluateConstant(expressionOf("[for x in [1] : x + 1][0]"), diagnostics)).toMatchObject({ value: 2 });
  evaluateConstant(expressionOf("[var.a, max(1)]"), diagnostics);
  expect(diagnostics.map(({ summary }) => summary)).toEqual(["Reference not allowed", "Function not allowed"]);
});

test("an unknown function is an error before any evaluation, or a warning where evaluation may get past it", () => {
  const diagnostics: Diagnostic[] = [];
  const text = "[core::upper(uper(1)), try(later(), 1), a.b ? 1 : later(), provider::time::parse(1)]";
  expect(checkFunctionNames(expressionOf(text), diagnostics)).toMatchObject([{ name: "provider::time::parse" }]);
  expect(diagnostics.map(({ severity }) => severity)).toEqual(["error", "warning", "warning"]);
});
