import { expect, it } from "vitest";
import type { ExposedType } from "../../../src/component/exposed-type.ts";
import { signatureOf } from "../../../src/component/signature.ts";
import { loadProgram } from "../../../src/config/load.ts";
import type { PackagedModule } from "../../../src/runtime/core/run-settings.ts";
import { isMapping, isSequence, membersOf } from "../../../src/values/inspect.ts";
import type { Value } from "../../../src/values/value.ts";
import { constructed, literal, shownProperties } from "../../support/components.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";

const MODULE = `
variable "on" { type = bool }
variable "n" { type = number }
variable "names" { type = list(string) }
variable "sizes" { type = map(number) }
variable "loose" {}
resource "terraform_data" "text" { count = var.n }
resource "terraform_data" "port" {
  count = var.n
  input = 80 + count.index
}
resource "terraform_data" "keyed" {
  for_each = var.sizes
  input    = { host_name = each.key, size = each.value }
}
module "child" {
  source = "./child"
  count  = var.n
  given  = var.names
}
locals { ids = [for each in terraform_data.text : each.id] }
`;
const CHILD = 'variable "given" {}\noutput "first" { value = try(var.given[0], null) }\noutput "n" { value = 1 }';

const CASES: [expression: string, type: string][] = [
  ["try(terraform_data.text[0].id, null)", "string"],
  ['try(terraform_data.text[0].id, "")', "string"],
  ['try(terraform_data.port[0].output, "")', "any"],
  ["try(var.loose.a, 1)", "any"],
  ["can(var.loose.a)", "bool"],
  ['element(concat(terraform_data.text.*.id, [""]), 0)', "string"],
  ['concat(terraform_data.text[*].id, local.ids, [""])[0]', "string"],
  ['concat(terraform_data.port[*].output, [""])[0]', "any"],
  ["concat(terraform_data.port[*].output, terraform_data.text[*].id)", "any[]"],
  ["concat([local.ids, var.names]...)", "string[]"],
  ["compact(local.ids)", "string[]"],
  ["one(slice(terraform_data.port[*].output, 0, min(var.n, 1)))", "number"],
  ['coalesce(try(local.ids[0], null), "none")', "string"],
  ['coalescelist(local.ids, [""])', "string[]"],
  ["flatten([local.ids, [var.names], [for id in local.ids : [id]]])", "string[]"],
  ["flatten([local.ids, var.loose])", "any[]"],
  ["distinct(reverse(local.ids))", "string[]"],
  ["[for at, id in local.ids : at]", "number[]"],
  ["[for key, id in toset(local.ids) : key]", "string[]"],
  ["[for key, id in (var.on ? toset(local.ids) : toset([])) : key]", "string[]"],
  ["{ for key, each in terraform_data.keyed : key => each.output.size }", "{number}"],
  ['{ for name in var.names : "all" => name... }', "{string[]}"],
  ["values(terraform_data.keyed)[*].output", "(hostName: string, size: number)[]"],
  ["keys(terraform_data.keyed)", "string[]"],
  ['lookup({ for id in local.ids : id => 1 }, "a", null)', "number"],
  ['lookup({ for id in local.ids : id => 1 }, "a", "none")', "any"],
  ["zipmap(local.ids, terraform_data.port[*].output)", "{number}"],
  ["merge(var.sizes, { for id in local.ids : id => 1 })", "{number}"],
  ["merge([for id in local.ids : { (id) = true }]...)", "{bool}"],
  ["merge({ a_b = local.ids }, { c = try(var.n, null) })", "(aB: string[], c: number)"],
  ['merge(var.sizes, { a = "x" })', "{any}"],
  ["var.on ? local.ids : []", "string[]"],
  ['var.on ? try(terraform_data.port[0].output, 0) : ""', "string"],
  ["var.on || var.n == 0 ? 1 : terraform_data.text[0].id", "any"],
  ['var.on ? { a = try(var.n, 0) } : { b = "x" }', "{any}"],
  ['var.on ? { a = try(var.n, 0), b = "x" } : {}', "{any}"],
  ['try({ a = var.n, b = "x" }, null)', "(a: number, b: string)"],
  ['try([var.n, "a"][0], null)', "number"],
  ['"${try(var.n, 0)}"', "number"],
  ['"n${try(var.n, 0)}"', "string"],
  ["try(module.child[0].first, null)", "string"],
  ["[for each in module.child : each]", "(first: string, n: number)[]"],
  ["try(-var.n, !var.on)", "any"],
  ['try(split(",", var.loose), [])', "string[]"],
  ["try(jsondecode(var.loose), null)", "any"],
];

function shown(type: ExposedType): string {
  if (type.kind === "array") return `${shown(type.element)}[]`;
  if (type.kind === "map") return `{${shown(type.element)}}`;
  if (type.kind !== "object") return type.kind === "dynamic" ? "any" : type.kind;
  return `(${type.fields.map((field) => `${field.pulumiName}: ${shown(field.type)}`).join(", ")})`;
}

function fits(value: Value, type: ExposedType): boolean {
  if (value.kind === "null" || type.kind === "dynamic") return true;
  if (type.kind === "object") {
    const fitsField = ([key, item]: [string, Value]) =>
      type.fields.some((field) => field.pulumiName === key && fits(item, field.type));
    return isMapping(value) && [...value.entries].every(fitsField);
  }
  if (!("element" in type)) return value.kind === type.kind;
  const isCollection = type.kind === "array" ? isSequence(value) : isMapping(value);
  return isCollection && [...membersOf(value)].every((item) => fits(item, type.element));
}

function settingsOf(expressions: readonly string[], isPackaged: boolean) {
  const outputs = expressions.map((expression, at) => `output "o${at}" { value = ${expression} }`);
  const directory = temporaryDirectory({ "main.tf": MODULE + outputs.join("\n"), "child/main.tf": CHILD });
  const packaged: PackagedModule = { load: (loading) => loadProgram({ ...loading, directory }) };
  return () => ({ ...new FakeMonitor().settings(directory), packaged: isPackaged ? packaged : undefined });
}

const INPUTS = [
  '{ on = true, n = 2, names = ["a", "b"], sizes = { a_b = 1 }, loose = { a = "x" } }',
  '{ on = false, n = 1, names = ["a"], sizes = { a = 1, b = 2 }, loose = "[1]" }',
  "{ on = true, n = 0, names = [], sizes = {}, loose = [1] }",
  "{ on = false, n = 0, names = [], sizes = {}, loose = true }",
];

it("types outputs through try, for, splats, conditionals, count and functions", async () => {
  const settings = settingsOf(
    CASES.map(([expression]) => expression),
    true,
  );
  const { outputs } = await signatureOf(settings());
  expect(outputs.fields.map(({ type }, at) => [CASES[at]?.[0], shown(type)])).toEqual(CASES);
});

it.each([true, false])("gives no value that its type does not allow (packaged: %s)", async (isPackaged) => {
  const settings = settingsOf(
    CASES.map(([expression]) => expression),
    isPackaged,
  );
  const { outputs } = await signatureOf(settings());
  for (const inputs of INPUTS) {
    const state = await constructed(settings(), literal(inputs).entries);
    expect(state.size).toBe(CASES.length);
    const misfits = CASES.filter((_, at) => {
      const [value, field] = [state.get(`o${at}`), outputs.fields[at]];
      return !value || !field || !fits(value, field.type);
    });
    expect(misfits).toEqual([]);
  }
});

it("keeps the spelling of every key that a local component's first release left untyped", async () => {
  const settings = settingsOf(
    [
      "[for name in var.names : { host_name = name }]",
      "try({ host_name = var.names[0], max_size = 1 }, null)",
      "{ was_typed = 1, was_not = [for name in var.names : { host_name = name }] }",
    ],
    false,
  );
  const { outputs } = await signatureOf(settings());
  expect(outputs.fields.map(({ type }) => shown(type))).toEqual([
    "{string}[]",
    "{any}",
    "(wasNot: {string}[], wasTyped: number)",
  ]);
  const state = await constructed(settings(), literal(INPUTS[1] ?? "").entries);
  const expected = literal(`{
    o0 = [{ host_name = "a" }]
    o1 = { host_name = "a", max_size = 1 }
    o2 = { wasTyped = 1, wasNot = [{ host_name = "a" }] }
  }`);
  expect(shownProperties(state)).toBe(shownProperties(expected.entries));
});
