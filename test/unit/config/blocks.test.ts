import { describe, expect, test } from "vitest";
import { EarlyScope } from "../../../src/config/early-scope.ts";
import { parsePropertyPath } from "../../../src/config/property-paths.ts";
import { evaluate } from "../../../src/eval/evaluate.ts";
import { load, loadValid, outline, referenceTexts } from "./load-helper.ts";

function evaluated(expression, module) {
  const context = { baseDirectory: "/", preview: true, startedAt: new Date(0) };
  return evaluate(expression, new EarlyScope(module, context, () => undefined), []);
}

const locals = (...names: string[]) => `locals {\n${names.map((name) => `${name} = uuid()\n`).join("")}}\n`;

describe("references", () => {
  test("a resource has those of every part, without iterators, addresses and property paths", async () => {
    const used = ["each", "nested", "key", "option", "flag", "condition", "command", "host", "timeout", "dependency"];
    const { module } = await loadValid(`${locals(...used)}
      provider "x" {
        alias    = "east"
        for_each = {}
      }
      resource "x_y" "other" {}
      resource "x_y" "a" {
        provider           = x.east[local.key]
        depends_on         = [local.dependency]
        replace_on_changes = [tags.team]
        dynamic "rule" {
          for_each = [local.each]
          content {
            dynamic "port" {
              for_each = rule.value
              iterator = p
              content { n = [for i in [] : [i, p.key, rule.key, local.nested]] }
            }
          }
        }
        pulumi {
          name       = local.option
          hide_diffs = [data.secret]
        }
        lifecycle {
          prevent_destroy      = local.flag
          ignore_changes       = [path, data["a"]]
          replace_triggered_by = [x_y.other.id]
          precondition {
            condition     = local.condition
            error_message = "No."
          }
        }
        timeouts { create = local.timeout }
        connection { host = local.host }
        provisioner "remote-exec" {
          inline = [local.command]
        }
      }`);
    const expected = [...used.map((name) => `local.${name}`), "x_y.other"].sort();
    expect(referenceTexts(module.resources.get("x_y.a"))).toEqual(expected);
  });

  test("a module call keeps those of its inputs and providers apart", async () => {
    const { module } = await loadValid({
      "main.hcl": `${locals("input", "keys")}
        resource "pulumi_providers_x" "p" {}
        module "m" {
          source    = "./m"
          for_each  = local.keys
          protect   = local.input
          providers = { x = pulumi_providers_x.p }
          pulumi { protect = true }
        }`,
      "m/main.hcl": 'variable "protect" {}',
    });
    const call = module.moduleCalls.get("m");
    expect([call, call.inputs.get("protect"), call.providers.get("x")].map(referenceTexts)).toEqual([
      ["local.keys"],
      ["local.input"],
      ["pulumi_providers_x.p"],
    ]);
  });

  test("local.x is a provider only where such a configuration is declared", async () => {
    const { module } = await loadValid(`${locals("chosen")}
      provider "local" { alias = "east" }
      resource "local_file" "a" { provider = local.east }
      resource "local_file" "b" { provider = local.chosen }`);
    expect([...module.resources.values()].map(({ provider }) => provider.kind)).toEqual(["address", "expression"]);
  });

  test("all mistakes are reported together, with suggestions", async () => {
    const { errors } = await load(`variable "region" { default = "a" }
      locals { tags = {} }
      data "x_y" "base" {}
      output "o" { value = [var.regoin, var.tags, x_y.base.id, uper("a")] }`);
    const hints = ["region", "local.tags", "data.x_y.base", "upper"].map((name) => expect.stringContaining(name));
    expect(errors.map(({ hint }) => hint)).toEqual(hints);
  });

  test("names of JavaScript's own are ordinary names", async () => {
    const { errors, module } = await load(`locals { __proto__ = 1 }
      resource "x_y" "constructor" {
        constructor {}
      }
      output "toString" { value = [local.__proto__, local.constructor] }`);
    expect(errors.map(({ detail }) => detail)).toEqual(['This module declares no local value "constructor".']);
    expect(module.resources.get("x_y.constructor").arguments.blocks).toMatchObject([{ name: "constructor" }]);
  });

  test("a long chain of locals needs no deep stack", async () => {
    const chain = Array.from({ length: 10_000 }, (_, index) => `l${index} = local.l${index + 1}`).join("\n");
    const files = {
      "main.hcl": `locals {\n${chain}\nl10000 = "./m"\n}\nmodule "m" { source = local.l0 }`,
      "m/a.hcl": "",
    };
    expect((await loadValid(files)).tree.children.get("m").source).toBe("./m");
  });
});

describe("property paths", () => {
  test.each([
    ['rule[0].tags["a.b"]', ["rule", 0, "tags", "a.b"]],
    ["rule.0.port", ["rule", 0, "port"]],
    ["rule[*].port", ["rule", "*", "port"]],
    ['["a b"]["0"]', ["a b", "0"]],
    ...["", "a.", "a..b", "a[", "a[b]", "[0]", "a b", 'a["\\x"]'].map((text) => [text, undefined]),
  ])("%j", (text, path) => expect(parsePropertyPath(text)).toEqual(path));

  test("ignore_changes may be written, all, computed, or a mix", async () => {
    const read = async (text: string) => {
      const { module } = await loadValid(`locals { extra = "size" }
        resource "x_y" "a" {
          lifecycle { ignore_changes = ${text} }
        }`);
      const paths = module.resources.get("x_y.a").lifecycle.ignoreChanges;
      if (paths.kind === "computed") return evaluated(paths.expression, module).items.map(({ value }) => value);
      return paths.kind === "all" ? "all" : paths.paths.map(({ value }) => value);
    };
    expect(await read('[tags["a"], "rule[0]"]')).toEqual([
      ["tags", "a"],
      ["rule", 0],
    ]);
    expect(await read("all")).toBe("all");
    expect(await read("concat([local.extra], [])")).toEqual(["size"]);
    expect(await read('[tags["a.b"], local.extra]')).toEqual(['tags["a.b"]', "size"]);
  });
});

test("a dynamic timeouts block gives its one iteration, or null", async () => {
  const timeout = async (collection: string) => {
    const { module } = await loadValid(`resource "x_y" "a" {
      dynamic "timeouts" {
        for_each = ${collection}
        content { create = timeouts.value.create }
      }
    }`);
    const { timeouts, arguments: inputs } = module.resources.get("x_y.a");
    expect(inputs.blocks).toEqual([]);
    return evaluated(timeouts.get("create").expression, module);
  };
  expect(await timeout('[{ create = "5m" }]')).toMatchObject({ value: "5m" });
  expect(await timeout("[]")).toMatchObject({ kind: "null" });
});

test("mistakes in dynamic content only warn in a .tf file, since Terraform finds none until it makes a block", async () => {
  const text = `resource "x_y" "a" {
    dynamic "rule" {
      for_each = []
      content { port = [var.nope, each.value, bare, nope(), 1 + "a"] }
    }
  }`;
  const { errors } = await load(text);
  expect(errors).toHaveLength(5);
  expect(outline((await loadValid({ "main.tf": text })).warnings)).toEqual(
    outline(errors).map((line) => line.replace("hcl", "tf")),
  );
});

test("in JSON, what holds a dynamic block is a block", async () => {
  const dynamic = { port: { for_each: [1], content: { n: "${port.value}" } } };
  const json = { resource: { x_y: { a: { tags: { dynamic: "yes" }, rule: [{ dynamic }] } } } };
  const { module } = await loadValid({ "main.tf.json": JSON.stringify(json) });
  const { attributes, blocks } = module.resources.get("x_y.a").arguments;
  expect([...attributes.keys()]).toEqual(["tags"]);
  expect(blocks).toMatchObject([{ name: "rule", body: { blocks: [{ name: "port", dynamic: { iterator: "port" } }] } }]);
});

test("a provisioner's connection is laid over its resource's", async () => {
  const { module } = await loadValid(`resource "x_y" "a" {
    connection {
      host = "outer"
      user = "u"
    }
    provisioner "file" {
      content     = "a"
      destination = "b"
      when        = "destroy"
      connection { host = "inner" }
    }
  }
  resource "command_remote_command" "b" {
    connection { per_dial_timeout = 1 }
  }`);
  const [{ when, connection }] = module.resources.get("x_y.a").provisioners;
  const settings = [...connection.arguments.values()].map(({ expression }) => evaluated(expression, module).value);
  expect([when, ...settings]).toEqual(["destroy", "inner", "u"]);
  expect(module.resources.get("command_remote_command.b").arguments.blocks).toMatchObject([{ name: "connection" }]);
});

test("depends_on may compute a key only in a .hcl file", async () => {
  const text =
    'resource "x_y" "a" { count = 1 }\nresource "x_y" "b" {\ncount = 1\ndepends_on = [x_y.a[count.index]]\n}';
  expect(referenceTexts((await loadValid(text)).module.resources.get("x_y.b"))).toEqual(["count.index", "x_y.a"]);
  expect(outline((await load({ "main.tf": text })).errors)).toEqual(["main.tf line 4: Invalid depends_on entry"]);
});

test("moved may compute its keys with for_each, and a call finds its receiver", async () => {
  const { module } = await loadValid(`resource "x_y" "a" { for_each = {} }
    provider "x" { alias = "east" }
    call "a" "m" {}
    call "east" "m" {}
    moved {
      for_each = { k = 0 }
      from     = x_y.a[each.value]
      to       = x_y.a[each.key]
    }`);
  expect(referenceTexts(module.moves[0])).toEqual(["each.key", "each.value"]);
  expect([...module.methodCalls.values()].map(({ receiver }) => receiver)).toEqual(["x_y.a", "provider.x.east"]);
});

const inResource = (body: string) => `resource "x_y" "a" {\n${body}\n}`;
const remoteExec = (connection: string) => inResource(`provisioner "remote-exec" {\ninline = []\n${connection}\n}`);
const repeatedProvider = 'provider "x" {\nalias = "r"\nfor_each = {}\n}\n';

test.each([
  ['action "x_y" "a" {}', 1, "Unsupported block type"],
  [inResource("lifecycle {\naction_trigger {}\n}"), 3, "Unsupported block type"],
  [inResource("count = 1\nlifecycle { enabled = true }"), 3, "Both count and enabled"],
  [inResource('timeouts { craete = "1m" }'), 2, "Unsupported timeout"],
  [inResource('dynamic "rule" { for_each = [] }'), 2, "Invalid dynamic block"],
  [inResource('dynamic "rule" {\nfor_each = rule.value\ncontent {}\n}'), 3, "Undeclared resource"],
  [inResource("pulumi {\naliases {}\n}"), 3, 'Unexpected "aliases" block'],
  [remoteExec(""), 2, "Missing connection"],
  [remoteExec('connection {\nhost = "h"\ntype = "winrm"\n}'), 6, "WinRM is not supported"],
  [remoteExec('connection {\nhost = "h"\nproxy_host = "p"\n}'), 6, "Unsupported connection argument"],
  [inResource('provisioner "local-exec" {\n_ {}\n}'), 2, "Missing required argument"],
  [inResource('provisioner "local-exec" {\ncommand = "a"\n_ { command = "b" }\n}'), 4, "Duplicate declaration"],
  ['provider "x" { for_each = {} }', 1, "Provider with for_each needs an alias"],
  [repeatedProvider + inResource("provider = x.r"), 6, "Missing provider key"],
  [`provider "x" { alias = "r" }\n${inResource('provider = x.r["k"]')}`, 3, "Unexpected provider key"],
  ['call "nope" "m" {}', 1, "Call on an undeclared resource"],
  ['resource "x_y" "a" {}\nresource "x_z" "a" {}\ncall "a" "m" {}', 3, "Ambiguous call"],
  ['output "o" { value = call.a.m.x }', 1, "Undeclared call"],
  ["pulumi {\ncomponent {}\n}", 2, "Missing required argument"],
  ['pulumi {\ncomponent { name = "1st" }\n}', 2, "Invalid component name"],
  ['pulumi {\ncomponent {\nname = "A"\nmodule = "a/b"\n}\n}', 4, "Invalid module name"],
  ['pulumi {\npackage { name = "a b" }\n}', 2, "Invalid package name"],
  ['pulumi {\npackage { version = "1.0" }\n}', 2, "Invalid package version"],
  ["pulumi {\npackage {}\n}\nterraform {\npackage {}\n}", 5, "Duplicate declaration"],
])("rejects %j", async (text, line, summary) => {
  expect(outline((await load(text, { mode: "inspect" })).errors)).toEqual([`main.hcl line ${line}: ${summary}`]);
});

test("component and package blocks are errors only in a program that is deployed", async () => {
  const text = 'pulumi {\ncomponent { name = "Net" }\npackage { version = "2.1.0-rc.1" }\n}';
  expect(outline((await load(text)).errors)).toEqual([
    "main.hcl line 2: Unexpected component block",
    "main.hcl line 3: Unexpected package block",
  ]);
  const { settings } = (await loadValid(text, { mode: "component" })).module;
  expect(settings).toMatchObject({ component: { name: "Net" }, package: { version: "2.1.0-rc.1" } });
  await loadValid({ "main.hcl": 'module "m" { source = "./m" }', "m/main.hcl": text });
});

test("backends get one warning", async () => {
  const backend = 'terraform {\nbackend "s3" {}\n}\n';
  const { warnings } = await loadValid({
    "main.tf": `${backend}${backend}module "m" { source = "./m" }`,
    "m/a.tf": backend,
  });
  expect(outline(warnings)).toEqual(["main.tf line 2: Ignored backend block"]);
});
