import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Channel } from "../../../proto/client.ts";
import { ResourceProvider } from "../../../proto/generated/provider.ts";
import { pulumiNames } from "../../../src/component/names.ts";
import { directoryPlugin } from "../../../src/component/plugin.ts";
import { serveProvider } from "../../../src/component/provider.ts";
import { describeError } from "../../../src/host/describe-error.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

const ANY = { $ref: "pulumi.json#/Any" };
const STRING = { type: "string" };

async function schemaOf(files: Files | string, name = "net") {
  const entries = Object.entries(typeof files === "string" ? { "main.hcl": files } : files);
  const root = temporaryDirectory(Object.fromEntries(entries.map(([path, text]) => [`${name}/${path}`, text])));
  const options = {
    plugin: directoryPlugin(join(root, name)),
    environment: {},
    engineAddress: "",
    loaderTarget: "",
    describeError,
  };
  const server = await serveProvider(options);
  const channel = new Channel(server.address);
  try {
    return JSON.parse((await channel.call(ResourceProvider.getSchema, {})).schema);
  } finally {
    channel.close();
    await server.close();
  }
}

describe("a package's name and tokens", () => {
  it("have defaults", async () => {
    const schema = await schemaOf("locals {}");
    expect([schema.name, schema.version, Object.keys(schema.resources)]).toEqual([
      "net",
      "0.0.0-dev",
      ["net:index:Module"],
    ]);
  });

  it("come from the blocks", async () => {
    const schema = await schemaOf(
      'terraform {\n component {\n name = "Vpc"\n module = "ec_2"\n }\n package {\n name = "a-b"\n version = "1.0.0-rc.1"\n }\n}',
      "any.name",
    );
    expect([schema.version, Object.keys(schema.resources)]).toEqual(["1.0.0-rc.1", ["a-b:ec_2:Vpc"]]);
  });

  it.each(["resource-my_net-v1.2.0", "resource-example.com_acme_net.git-v1.2.0"])("are read from %s", async (name) => {
    const schema = await schemaOf("locals {}", name);
    expect([schema.name, schema.version]).toEqual([name.includes("my") ? "my_net" : "net", "1.2.0"]);
  });

  it("include each module in modules/", async () => {
    const files = { "modules/Flow_Log/main.tf": "locals {}", "modules/docs/README.md": "" };
    expect(Object.keys((await schemaOf(files)).resources)).toEqual(["net:flow-log:Module"]);
    expect(Object.keys((await schemaOf({ ...files, "main.tf": "" })).resources)).toEqual([
      "net:index:Module",
      "net:flow-log:Module",
    ]);
  });

  it.each([
    ["component {}", "Missing required argument"],
    ['component { name = "1st" }', "Invalid component name"],
    ['component { name = "a.b" }', "Invalid component name"],
    ['component { name = "" }', "Invalid component name"],
    ['component {\nmodule = "a/b"\nname = "A"\n}', "Invalid module name", 3],
    ['package { name = "a b" }', "Invalid package name"],
    ['package { version = "1.2" }', "Invalid package version"],
    ['package { title = "a" }', "Unsupported argument"],
    ['component { name = "A" }\ncomponent { name = "B" }', "Duplicate declaration", 3],
    ["package {}\n}\npulumi {\npackage {}", "Duplicate declaration", 5],
  ])("refuse %j", async (blocks, summary, line = 2) => {
    await expect(schemaOf(`pulumi {\n${blocks}\n}`)).rejects.toThrow(`${summary}\n\n  on main.hcl line ${line}:`);
  });

  it("need a name where the directory's will not do", async () => {
    await expect(schemaOf('pulumi {\ncomponent { name = "A" }\n}', "1.x")).rejects.toThrow(
      "Invalid package name\n\n  on main.hcl line 2:",
    );
  });
});

it("describes inputs", async () => {
  const variable = (name: string, ...lines: string[]) => `variable "${name}" {\n${lines.join("\n")}\n}\n`;
  const schema = await schemaOf(
    variable("plain") +
      variable("untyped", 'default = "a"') +
      variable("zone_count", "type = number", "default = 0.1", 'description = "How many"', 'deprecated = "Use zones"') +
      variable("huge", "type = number", "default = 9007199254740993") +
      variable("on", "type = bool", "default = false") +
      variable("key", 'type = object({ a = optional(string, "s3cret") })', "default = {}", "sensitive = true") +
      variable("token", "type = string", 'default = "s3cret"', "ephemeral = true") +
      variable("pair", "type = tuple([string, number])", "default = null") +
      variable("rules", 'type = map(set(object({ from_port = number, note = optional(string, "none") })))'),
  );
  const { inputProperties, requiredInputs } = schema.resources["net:index:Module"];
  expect(requiredInputs).toEqual(["plain", "rules"]);
  expect(inputProperties).toEqual({
    plain: ANY,
    untyped: ANY,
    zoneCount: { type: "number", default: 0.1, description: "How many", deprecationMessage: "Use zones" },
    huge: { type: "number" },
    on: { type: "boolean", default: false },
    key: { $ref: "#/types/net:index:Key", secret: true },
    token: { type: "string", secret: true },
    pair: { type: "array", items: ANY },
    rules: {
      type: "object",
      additionalProperties: { type: "array", items: { $ref: "#/types/net:index:RulesValueItem" } },
    },
  });
  expect(schema.types["net:index:RulesValueItem"]).toEqual({
    type: "object",
    required: ["fromPort"],
    properties: { fromPort: { type: "number" }, note: { type: "string", default: "none" } },
  });
  expect(JSON.stringify(schema)).not.toContain("s3cret");
});

it("finds the types of outputs", async () => {
  const schema = await schemaOf({
    "main.hcl": `
      variable "settings" { type = object({ a_b = string }) }
      variable "key" { sensitive = true }
      variable "n" { type = number }
      resource "terraform_data" "many" { count = var.n }
      module "child" {
        source   = "./child"
        for_each = toset(["a"])
      }
      locals { twice = var.n * 2 }
      output "twice" { value = local.twice }
      output "ids" { value = terraform_data.many[*].id }
      output "flag" { value = module.child["a"].flag }
      output "derived" { value = "key: \${var.key}" }
      output "labels" { value = { "app.io/name" = "a" } }
      output "untyped" { value = [for each in terraform_data.many : each.id] }
      output "settings" { value = { other = 1 } }
      output "module" { value = { a = 1 } }
    `,
    "child/main.hcl": 'output "flag" { value = true }',
  });
  const { properties, required } = schema.resources["net:index:Module"];
  expect(properties).toEqual({
    twice: { type: "number" },
    ids: { type: "array", items: STRING },
    flag: { type: "boolean" },
    derived: { type: "string", secret: true },
    labels: { type: "object", additionalProperties: STRING },
    untyped: { type: "array", items: STRING, language: { hcl: { type: ANY } } },
    settings: { $ref: "#/types/net:index:ModuleSettings" },
    module: { $ref: "#/types/net:index:ModuleModule" },
  });
  expect(required).toContain("twice");
  expect(required).not.toContain("untyped");
});

it("gives every name a Pulumi name of its own", () => {
  expect(Object.fromEntries(pulumiNames(["a_b", "aB", "c-d", "c_d", "urn", "_e_f", "constructor"]))).toEqual({
    a_b: "a_b",
    aB: "aB",
    "c-d": "cD",
    c_d: "c_d",
    urn: "urnValue",
    _e_f: "_eF",
    constructor: "constructor",
  });
});
