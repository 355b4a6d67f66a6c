import { describe, expect, test } from "vitest";
import { EngineError } from "../../../src/engine/monitor.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { objectValue } from "../../../src/values/build.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { SENSITIVE } from "../../../src/values/marks.ts";
import type { FakeOptions } from "../../support/fake-monitor.ts";
import { run } from "./run-helper.ts";

const reading = (body: string) => `data "terraform_remote_state" "s" {\n${body}\n}
  output "n" { value = tostring(data.terraform_remote_state.s.outputs.n) }`;

test("a number in a state file keeps its digits", async () => {
  const { monitor } = await run({
    "main.tf": reading('backend = "local"'),
    "terraform.tfstate": '{"version": 4, "outputs": {"n": {"value": 12345678901234567890123, "type": "number"}}}',
  });
  expect(monitor.stackOutputs?.get("n")).toMatchObject({ value: "12345678901234567890123" });
});

test.for([
  ['backend = "consul"', "line 2: Unsupported backend"],
  ['backend = "local"', "line 1: Unable to find remote state"],
  ['backend = "local"\nconfig = { pth = "x" }', "line 3: Invalid backend configuration"],
  ['backend = "local"\nconfig = { path = "main.tf" }', "line 2: Invalid state file"],
])("%j is refused", async ([body, problem]) => {
  expect((await run({ "main.tf": reading(body) })).problems).toEqual([`main.tf ${problem}`]);
});

test("as in Terraform, an output of local state is not sensitive", async () => {
  const outputs = { n: { value: 1, type: "number" }, s: { value: "x", type: "string", sensitive: true } };
  const { monitor } = await run({
    "main.tf": `${reading('backend = "local"')}\noutput "s" { value = data.terraform_remote_state.s.outputs.s }`,
    "terraform.tfstate": JSON.stringify({ version: 4, outputs }),
  });
  expect(monitor.stackOutputs?.get("s")).toMatchObject({ value: "x", marks: undefined });
});

test("an error quotes no setting", async () => {
  const { diagnostics } = await run({ "main.tf": reading('backend = "http"\nconfig = { password = "hunter2" }') });
  expect(renderDiagnostics(diagnostics)).toMatch(/config = \{ password = \*{9} \}/);
});

test("another backend is refused before any change", async () => {
  const late = reading('backend = "consul"\ndepends_on = [terraform_data.first]');
  expect(await run({ "main.tf": `${late}\nresource "terraform_data" "first" {}` })).toMatchObject({
    failed: true,
    names: [],
  });
});

describe("hcl:remoteStates", () => {
  /** Each stack has one output, its own name. */
  const onInvoke: FakeOptions["onInvoke"] = ({ arguments: given }) => ({
    outputs: new Map([["outputs", objectValue(given)]]),
  });
  const files = {
    "main.tf": `module "m" {
      source = "./m"
      count  = 2
    }
    output "read" { value = join(" ", flatten(module.m[*].read)) }`,
    "m/main.tf": `data "terraform_remote_state" "s" {
      for_each = toset(["a", "b.c"])
      backend  = "local"
      defaults = { name = "file" }
    }
    output "read" { value = values(data.terraform_remote_state.s)[*].outputs.name }`,
    "terraform.tfstate": '{"version": 4}',
  };
  const pointed = (stacks: unknown, options = { onInvoke }) =>
    run(files, options, { config: new Map([["hcl:remoteStates", JSON.stringify(stacks)]]) });
  const block = "data.terraform_remote_state.s";

  test.for([
    [{}, "file file file file"],
    [{ [`module.m.${block}`]: "all" }, "all all all all"],
    [{ [`module.m.${block}["b.c"]`]: "b" }, "file b file b"],
    [
      { [`module.m.${block}`]: "all", [`module.m[1].${block}`]: "1", [`module.m[1].${block}["a"]`]: "1a" },
      "all all 1a 1",
    ],
  ])("%j gives %s", async ([stacks, expected]) => {
    expect((await pointed(stacks)).monitor.stackOutputs?.get("read")).toMatchObject({ value: expected });
  });

  test.for([
    [{ s: "x" }, `names ${block}, but the program has no such block`],
    [{ [`module.n.${block}`]: "x" }, `Did you mean "module.m.${block}"?`],
    [{ module: { m: "x" } }, "must map terraform_remote_state blocks to stacks"],
    [
      { [`module.m.${block}`]: { stack: "x", types: { a: "set(" } } },
      "must map terraform_remote_state blocks to stacks",
    ],
    ["x", "must map terraform_remote_state blocks to stacks"],
  ] as const)("%j is refused", async ([stacks, expected]) => {
    const { diagnostics, monitor } = await pointed(stacks);
    expect(renderDiagnostics(diagnostics)).toContain(expected);
    expect(monitor.registrations).toEqual([]);
  });

  test("an output must fit the type that it is given", async () => {
    const { problems } = await pointed({ [`module.m[0].${block}["a"]`]: { stack: "x", types: { name: "number" } } });
    expect(problems).toEqual(["m/main.tf line 1: Invalid config"]);
  });

  test("a stack that cannot be read fails the run, and a secret that may not have opened is told", async () => {
    const stacks = { [`module.m[0].${block}["a"]`]: "x" };
    const failing = await pointed(stacks, { onInvoke: () => Promise.reject(new EngineError("unknown stack", false)) });
    expect(failing).toMatchObject({ failed: true, problems: ["m/main.tf line 1: Unable to read the stack"] });
    const outputs = new Map([["outputs", objectValue([["password", withMarks(objectValue([]), SENSITIVE)]])]]);
    const elided = await pointed(stacks, { onInvoke: () => ({ outputs }) });
    expect(elided.problems).toEqual(["m/main.tf line 1: Secret outputs may be missing"]);
  });
});
