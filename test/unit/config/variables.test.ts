import { expect, test } from "vitest";
import { renderDiagnostic } from "../../../src/syntax/render.ts";
import { placeOf } from "../../../src/syntax/source.ts";
import { nullValue, stringValue } from "../../../src/values/build.ts";
import { isSensitive } from "../../../src/values/marking.ts";
import { configOf, load, loadValid, outline } from "./load-helper.ts";

function plain(value) {
  if (value.items) return value.items.map(plain);
  if (value.entries) return Object.fromEntries([...value.entries].map(([key, item]) => [key, plain(item)]));
  return "value" in value ? value.value : value.kind;
}

const valuesOf = ({ rootValues }) =>
  Object.fromEntries([...rootValues].map(([name, { value }]) => [name, plain(value)]));

test.each([
  ["main.hcl", { all: "environment", noConfig: "environment", noEnvironment: "config", none: "default" }],
  ["main.tf", { all: "config", noConfig: "file", noEnvironment: "config", none: "default" }],
])("%s ranks the sources of values in its dialect's order", async (main, expected) => {
  const program = await loadValid(
    {
      [main]: Object.keys(expected)
        .map((name) => `variable "${name}" { default = "default" }\n`)
        .join(""),
      "terraform.tfvars": 'all = "file"\nnoConfig = "file"\nnoEnvironment = "file"',
    },
    {
      config: configOf({ all: "config", noEnvironment: "config", undeclared: "[" }),
      environment: { TF_VAR_all: "environment", TF_VAR_noConfig: "environment" },
    },
  );
  expect(valuesOf(program)).toEqual(expected);
});

test("text stays text, and structured config is JSON without templates", async () => {
  const program = await loadValid(
    `variable "zip" { type = string }
     variable "bytes" {}
     variable "db" { type = object({ url = string, port = optional(number, 5432), tags = list(string) }) }`,
    { config: configOf({ zip: "007", bytes: "1048576", db: '{"url":"${host}/$${x}","tags":[1.10,"%{a}"]}' }) },
  );
  const db = { url: "${host}/$${x}", port: 5432, tags: ["1.1", "%{a}"] };
  expect(valuesOf(program)).toEqual({ zip: "007", bytes: "1048576", db });
});

test("a value is located in its tfvars file, or else at its variable", async () => {
  const files = { "main.tf": 'variable "a" {}\nvariable "b" { default = 1 }', "x.auto.tfvars": "\n\na = 1" };
  const { rootValues } = await loadValid(files);
  expect([...rootValues.values()].map(({ range }) => placeOf(range))).toEqual([
    "x.auto.tfvars line 3",
    "main.tf line 2",
  ]);
});

test("secret config is sensitive, also when it is null and the default takes its place", async () => {
  const text = 'variable "a" {}\nvariable "b" {\ntype = list(string)\nnullable = false\ndefault = []\n}';
  const { rootValues } = await loadValid(text, { config: configOf({ a: "x", b: "null" }, true) });
  expect([...rootValues.values()].map(({ value }) => isSensitive(value))).toEqual([true, true]);
});

test.each([
  ["number", "hunter2"],
  ["list(string)", "hunter2"],
  ["list(string)", '["hunter2"'],
  ["list(string)", "hunter2()"],
  ["map(number)", '{"hunter2": "hunter2"}'],
  ["map(number)", '{"hunter2": 1, "hunter2": 2}'],
  ["object({ a = string })", '{"hunter2": 1}'],
])("a bad secret for a %s is not quoted: %s", async (type, text) => {
  const variable = (sensitive: boolean) => `variable "v" {\ntype = ${type}\nsensitive = ${sensitive}\n}`;
  for (const { errors, diagnostics } of [
    await load(variable(false), { config: configOf({ v: text }, true) }),
    await load(variable(true), { config: configOf({ v: text }) }),
    await load(variable(true), { environment: { TF_VAR_v: `[${text}]]` } }),
    await load({ "main.hcl": variable(true), "terraform.tfvars": `v = [[${text}]]\nother = "hunter2"` }),
  ]) {
    expect(errors).not.toEqual([]);
    expect(diagnostics.map((diagnostic) => renderDiagnostic(diagnostic)).join("\n")).not.toContain("hunter2");
  }
});

test("a missing variable's error shows the command that sets it", async () => {
  const { errors } = await load('variable "region" {}\nvariable "token" { sensitive = true }');
  expect(errors.map(({ hint }) => hint)).toEqual([
    "Set it with: pulumi config set region <value>",
    "Set it with: pulumi config set --secret token <value>",
  ]);
});

test("a missing variable's error names the places where its value may have strayed, and no value", async () => {
  const { errors } = await load(
    {
      "main.hcl": ["node_count", "region", "zone", "size", "sizes"].map((name) => `variable "${name}" {}`).join("\n"),
      "dev.tfvars": 'region = "hunter2"',
      "envs/prod/terraform.tfvars.json": '{"region": "hunter2"}',
      "example/main.tf": "",
      "example/terraform.tfvars": 'region = "hunter2"',
    },
    {
      config: new Map(["nodeCount", "sizes"].map((key) => [key, { text: "hunter2", secret: false }])),
      environment: { TF_VAR_ZONE: "hunter2" },
    },
  );
  expect(errors.map(({ hint }) => hint?.split("\n").slice(1))).toEqual([
    ['The stack\'s config has "nodeCount", which no variable reads. Did you mean "node_count"?'],
    [
      "It is set in dev.tfvars, envs/prod/terraform.tfvars.json, which this stack does not read. To read a file, run: pulumi config set --path 'hcl:varFiles[0]' <file>",
    ],
    ["The environment has TF_VAR_ZONE, which no variable reads. Did you mean TF_VAR_zone?"],
    [],
  ]);
});

test("when inspecting, a missing variable is an unknown of its type", async () => {
  const { rootValues } = await loadValid('variable "n" { type = number }', { mode: "inspect" });
  expect(rootValues.get("n").value).toMatchObject({ kind: "unknown", type: { kind: "number" } });
});

test("inputs take the place of every other source", async () => {
  const files = {
    "main.hcl":
      'variable "n" { type = number }\nvariable "d" { default = 1 }\nvariable "s" {\ndefault = 2\nnullable = false\n}',
    "terraform.tfvars": "d = 5",
  };
  const inputs = new Map([
    ["n", stringValue("3")],
    ["s", nullValue()],
  ]);
  const program = await loadValid(files, { mode: "component", inputs, environment: { TF_VAR_d: "6" } });
  expect(valuesOf(program)).toEqual({ n: 3, d: 1, s: 2 });
  const { errors } = await load(files, { mode: "component", inputs: new Map([["m", stringValue("3")]]) });
  expect(outline(errors)).toEqual(["Unsupported input", "main.hcl line 1: Missing value for variable"]);
});

test("a deprecated variable warns where it is set, and a deprecated output where it is read", async () => {
  const deprecated = 'variable "old" {\ndefault = 1\ndeprecated = "Use new."\n}\n';
  const { warnings } = await loadValid(
    {
      "main.hcl": `${deprecated}module "set" {\nsource = "./m"\nold = 2\n}\nmodule "unset" { source = "./m" }
        output "o" { value = [module.set.gone, module.set] }`,
      "m/main.hcl": `${deprecated}output "gone" {\nvalue = var.old\ndeprecated = "Use other."\n}`,
    },
    { config: configOf({ old: "2" }) },
  );
  expect(outline(warnings)).toEqual([
    "main.hcl line 1: Deprecated variable",
    "main.hcl line 7: Deprecated variable",
    "main.hcl line 10: Deprecated output",
  ]);
});

test("pulumi { name } gives a variable its config key and an output its outer name", async () => {
  const named = (name: string) => `pulumi { name = "${name}" }`;
  const text = `variable "v" {\n${named("version")}\n}\noutput "o" {\nvalue = 1\n${named("a b")}\n}`;
  const program = await loadValid(text, { config: configOf({ version: "1", v: "2" }) });
  expect([valuesOf(program), program.module.outputs.get("o").logicalName]).toEqual([{ v: "1" }, "a b"]);
  const { errors } = await load(`${text}\noutput "p" {\nvalue = 1\n${named("a b")}\n}`);
  expect(errors).toMatchObject([
    { hint: "Set it with: pulumi config set version <value>" },
    { summary: "Duplicate declaration" },
  ]);
});

test("config that is not JSON is a string for a variable of any type, in a .hcl program", async () => {
  const text = 'variable "word" { type = any }\nvariable "list" { type = any }';
  const config = configOf({ word: "007", list: "[1]" });
  expect(valuesOf(await loadValid(text, { config }))).toEqual({ word: "007", list: [1] });
  expect(valuesOf(await loadValid({ "main.tf": text }, { config }))).toEqual({ word: 7, list: [1] });
});

test("required_version_range may use variables", async () => {
  const text = 'variable "v" {}\npulumi { required_version_range = ">=${var.v}" }';
  expect((await loadValid(text, { config: configOf({ v: "3.1" }) })).tree.requiredVersionRange.value).toBe(">=3.1");
  expect((await loadValid(text, { mode: "inspect" })).tree.requiredVersionRange).toBeUndefined();
  const { errors } = await load("pulumi { required_version_range = uuid() }");
  expect(outline(errors)).toEqual(["main.hcl line 1: Invalid required_version_range"]);
});

test.each(["terraform.tfvars", "a.auto.tfvars.json"])("a directory named %s is an error", async (name) => {
  const { errors } = await load({ "main.tf": 'variable "tier" {}', [`${name}/inside`]: "" });
  expect(errors.map(({ detail }) => detail)).toEqual([`${name} cannot be read: it is a directory.`]);
});
