// What Pulumi programs can say and Terraform's cannot.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EngineError, type HookEvent } from "../../../src/engine/monitor.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { stringValue } from "../../../src/values/build.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { SENSITIVE } from "../../../src/values/marks.ts";
import { FakeMonitor, type FakeOptions } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { nameOf } from "../../support/project.ts";
import { FakeSchemas, plain } from "../../support/schemas.ts";
import { told } from "../schema/program.ts";

const string = { type: "string" };
const text = { properties: { someText: string, otherText: string } };
const SHOP = {
  name: "shop",
  resources: {
    "shop:index:Item": {
      ...text,
      inputProperties: text.properties,
      stateInputs: text,
      methods: { echo: "shop:index:Item/echo" },
    },
  },
  functions: {
    "shop:index:getEcho": { inputs: text, outputs: text },
    "shop:index:Item/echo": { inputs: text, outputs: text },
  },
};

async function run(program: string, options: FakeOptions = {}) {
  const monitor = new FakeMonitor(options);
  const directory = temporaryDirectory({ "main.hcl": program });
  const environment = { PULUMI_HOME: directory, PATH: process.env.PATH };
  const { diagnostics } = await runProgram(
    monitor.settings(directory, { schemas: new FakeSchemas([SHOP]), environment }),
  );
  return { monitor, directory, problems: told(diagnostics), outputs: plain(monitor.stackOutputs ?? new Map()) };
}

describe("existing resources", () => {
  it("are read with read_id, and asked for with exists_id", async () => {
    const { monitor, outputs } = await run(
      `resource "shop_item" "old" {
        some_text = "hint"
        pulumi { read_id = "i-1" }
      }
      data "shop_item" "maybe" {
        for_each = toset(["i-1", "i-2"])
        pulumi { exists_id = each.key }
      }
      output "old" { value = [shop_item.old.id, shop_item.old.some_text] }
      output "found" { value = [for id, item in data.shop_item.maybe : id if item.exists] }`,
      { onRead: ({ id }) => (id === "i-1" ? {} : undefined) },
    );
    expect(monitor.registrations).toHaveLength(1);
    expect(outputs).toEqual({ old: ["i-1", "hint"], found: ["i-1"] });
  });

  it.each([
    ["read_id = null", /neither empty nor secret/],
    ['read_id = sensitive("a")', /neither empty nor secret/],
    ['read_id = "a"\nprotect = true', /with read_id has no option "protect"/],
  ])("refuse %j", async (options, problem) => {
    const { monitor, problems } = await run(`resource "shop_item" "old" {\npulumi {\n${options}\n}\n}`);
    expect(problems).toEqual([expect.stringMatching(problem)]);
    expect(monitor.registrations).toEqual([]);
  });
});

describe("hooks", () => {
  const event: HookEvent = {
    urn: "urn:a",
    id: "1",
    name: "web",
    type: "t",
    newOutputs: new Map([["key", withMarks(stringValue("hunter2"), SENSITIVE)]]),
  };
  const fire = async (command: string, more = "") => {
    const { monitor, directory } = await run(`resource "pulumi_hook" "h" {\ncommand = ${command}\n${more}\n}`);
    const outcome = await monitor.hooks[0]
      ?.run({ ...event, failedOperation: "create", errors: [] })
      .catch((cause) => cause.message);
    return { outcome, directory, logs: monitor.logs };
  };

  it("are registered before the resources that name them", async () => {
    const { monitor } = await run(`
      resource "pulumi_hook" "h" {
        command    = ["true"]
        on_dry_run = true
      }
      resource "terraform_data" "a" { hooks = { after_create = [pulumi_hook.h] } }`);
    expect(monitor.hooks).toMatchObject([{ kind: "step", name: "h", onDryRun: true, ignoreErrors: false }]);
    expect(monitor.registration("a").hooks).toEqual({ afterCreate: ["h"] });
    const { problems } = await run('resource "terraform_data" "a" { hooks = { after_creat = [] } }');
    expect(problems).toEqual([expect.stringContaining('Did you mean "after_create"?')]);
  });

  it("run in the program's directory, with no shell and the step as self", async () => {
    const { directory, logs } = await fire('["sh", "-c", "echo $0 > out; echo done", "$HOME;${self.name}"]');
    expect(readFileSync(join(directory, "out"), "utf8")).toBe("$HOME;web\n");
    expect(logs).toEqual([{ severity: "info", message: "done", urn: "urn:a" }]);
  });

  it("say why they failed, but show no secret", async () => {
    expect((await fire('["sh", "-c", "echo broken; exit 3"]')).outcome).toBe('"sh" ended with exit code 3.\nbroken');
    expect((await fire('["no-such-program"]')).outcome).toBe('"no-such-program" could not be run (ENOENT).');
    expect((await fire("[]")).outcome).toContain("main.hcl line 2");
    const { outcome } = await fire('["sh", "-c", "echo $0; exit 1", self.new_outputs.key]');
    expect(outcome).toBe("The command, which is secret, ended with exit code 1.");
  });

  it("ask for a retry by succeeding", async () => {
    expect((await fire('["true"]', "retry = true")).outcome).toBe(true);
    expect((await fire('["false"]', "retry = true")).outcome).toBe(false);
  });
});

describe("calls in expressions", () => {
  it("read a data source once for each distinct argument, and only where they are reached", async () => {
    const { monitor, outputs } = await run(`
      resource "pulumi_providers_shop" "p" {}
      output "all" { value = [for t in ["a", "b", "a"] : provider::shop::get_echo({ some_text = t }).some_text] }
      output "secret" { value = provider::shop::echo({ some_text = sensitive("s") }, { provider = pulumi_providers_shop.p }).some_text }
      output "skipped" { value = false ? provider::shop::get_echo({ some_text = "never" }).some_text : "no" }
      output "settled" { value = true || provider::shop::get_echo({ some_text = "never" }).some_text == "" }`);
    expect(outputs).toEqual({ all: ["a", "b", "a"], secret: { secret: "s" }, skipped: "no", settled: true });
    expect(
      monitor.invokes.map((invoke) => [plain(invoke.arguments).someText, invoke.provider && nameOf(invoke.provider)]),
    ).toEqual([
      ["a", undefined],
      ["b", undefined],
      [{ secret: "s" }, "p::p-id"],
    ]);
  });

  it("wait for a resource that a preview has not created", async () => {
    const { monitor, outputs } = await run(
      `resource "shop_item" "a" { some_text = "known" }
      output "o" { value = provider::shop::get_echo({ some_text = shop_item.a.some_text }).some_text }`,
      { preview: true },
    );
    expect(monitor.invokes).toEqual([]);
    expect(outputs).toEqual({ o: "?" });
  });

  it("fail in a way that recover can catch", async () => {
    const onInvoke = () => Promise.reject(new EngineError("no such thing", false));
    const { outputs } = await run('output "o" { value = recover(provider::shop::get_echo().some_text, error) }', {
      onInvoke,
    });
    expect(outputs.o).toContain("no such thing");
  });

  it("that do not exist are caught as in Terraform, but with a warning", async () => {
    const problem = '1 «provider::shop::ecko()» The package shop has no function "ecko". Did you mean "echo"?';
    for (const catcher of ["try", "recover"]) {
      const { outputs, problems } = await run(`output "o" { value = ${catcher}(provider::shop::ecko(), "none") }`);
      expect(outputs).toEqual({ o: "none" });
      expect(problems).toEqual([`warning ${problem}`]);
    }
    expect((await run('output "o" { value = provider::shop::ecko() }')).problems).toEqual([problem]);
  });

  it("call a method of any instance", async () => {
    const program = (method: string) => `resource "shop_item" "a" { count = 2 }
      output "o" { value = [for i, item in shop_item.a : provider::pulumi::call(item, "${method}", { some_text = i }).some_text] }`;
    expect((await run(program("echo"))).outputs).toEqual({ o: ["0", "1"] });
    expect((await run(program("ecko"))).problems[0]).toContain('Did you mean "echo"?');
  });
});

describe("the result of a data source", () => {
  const program = `
    resource "shop_item" "a" { some_text = "a" }
    resource "shop_item" "b" { some_text = "b" }
    data "shop_echo" "both" {
      some_text  = shop_item.a.some_text
      other_text = shop_item.b.some_text
    }
    resource "shop_item" "user" { some_text = data.shop_echo.both.other_text }`;

  it("depends on just the arguments that the provider says it came from", async () => {
    const { monitor } = await run(program, { onInvoke: ({ arguments: outputs }) => ({ outputs }) });
    expect(monitor.registration("user").dependencies?.map(nameOf)).toEqual(["b"]);
  });

  it("depends on them all while it is unknown", async () => {
    const { monitor } = await run(program, { preview: true });
    expect(monitor.registration("user").dependencies?.map(nameOf).sort()).toEqual(["a", "b"]);
  });
});

it("registers a bare component, and a stash as it is", async () => {
  const { monitor, outputs } = await run(`
    resource "pulumi_component" "group" {
      type   = "acme:index:Group"
      inputs = { myKey = 1 }
    }
    resource "pulumi_stash" "kept" {
      parent = pulumi_component.group
      input  = renamekeys([{ a_b = tomap({ a_b = sensitive(1) }) }], { a_b = "aB" })
    }
    output "o" { value = pulumi_stash.kept.output }`);
  expect(monitor.registration("group")).toMatchObject({ kind: "component", type: "acme:index:Group" });
  expect(plain(monitor.registration("group").inputs)).toEqual({ myKey: 1 });
  expect(monitor.registration("kept").urn).toContain("acme:index:Group$pulumi:index:Stash");
  expect(outputs.o).toEqual([{ aB: { a_b: { secret: 1 } } }]);
  expect((await run('resource "pulumi_component" "c" { type = "group" }')).problems).toEqual([
    expect.stringContaining("takes a token"),
  ]);
});
