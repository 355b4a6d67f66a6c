import { expect, test } from "vitest";
import { isToBeForgotten } from "../../../src/engine/driver/forget-notice.ts";
import { runProgram } from "../../../src/runtime/program.ts";
import { evaluated } from "../../support/evaluation.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";

const ROOT = "urn:pulumi:dev::test::";
const THING = "x:index/thing:Thing";
const OURS = "{ __hcl = { format = 1 } }";
const removed = (address: string) => `removed {\n from = ${address}\n lifecycle { destroy = false }\n}\n`;
const moved = (from: string, to: string) => `moved {\n from = ${from}\n to = ${to}\n}\n`;

/** `stack` gives outputs by URN, without its start. */
async function deploy(program: string, stack: Record<string, string> = {}) {
  const entries = Object.entries(stack).map(([urn, outputs]) => `"${ROOT}${urn}" = { outputs = ${outputs} }`);
  const outputs = new Map([["outputs", evaluated(`{ ${entries.join(", ")} }`)]]);
  const engine = { engineAddress: "127.0.0.1:1", environment: { PULUMI_HOME: temporaryDirectory() } };
  const monitor = new FakeMonitor({ onReadStack: () => ({ outputs }) });
  const { diagnostics } = await runProgram(monitor.settings(temporaryDirectory({ "main.hcl": program }), engine));
  return {
    severities: diagnostics.map(({ severity }) => severity),
    forgets: (name: string, engineAddress = engine.engineAddress) =>
      isToBeForgotten({ ...engine, engineAddress }, `${ROOT}${THING}::${name}`, new Map()),
  };
}

test.each([
  [removed("x_thing.a"), ["a", "a[0]", 'a["]\\""]'], ["ab", "m.a", "a.b"]],
  [removed("x_other.a"), [], ["a"]],
  [removed("module.m"), ["m.a", "m[1].n.a[2]"], ["mm.a", "a"]],
  [
    removed("x_thing.c") + moved("x_thing.a[1]", "x_thing.b[0]") + moved("x_thing.b", "x_thing.c"),
    ["a[1]", "b[5]"],
    ["a[0]", "a"],
  ],
  [removed("module.m") + moved("x_thing.a", "module.m[0].x_thing.b"), ["a"], ["b"]],
  [removed("module.n.x_thing.a") + moved("module.m[0]", "module.n"), ["m[0].a[3]"], ["m[1].a", "m[0].b"]],
])("the driver is told what %s means", async (program, forgotten, destroyed) => {
  const { forgets } = await deploy(program);
  expect([...forgotten, ...destroyed].filter((name) => forgets(name))).toEqual(forgotten);
  expect(forgotten.filter((name) => forgets(name, "127.0.0.1:2"))).toEqual([]);
});

const driven = { "pulumi:providers:x::default": OURS, [`${THING}::a`]: OURS };
const provisioner = (when: string) => ({ [`${THING}$command:local:Command::a:${when}-provisioner-1`]: "{}" });

test.each([
  ["a driver's resource", driven, ["warning"]],
  ["one with a create provisioner", { ...driven, ...provisioner("create") }, ["warning"]],
  ["one with a destroy provisioner", { ...driven, ...provisioner("destroy") }, ["error"]],
  ["one whose provider may be another plugin", { ...driven, "pulumi:providers:x::old": "{}" }, ["error"]],
  ["a Pulumi package's resource", { "pulumi:providers:x::default": "{}", "x:some/thing:Thing::a": "{}" }, ["error"]],
  ["a terraform_data of the same name", { "pulumi:index:Stash::a": "{}" }, []],
])("removing x_thing.a from a stack with %s", async (_, stack, severities) => {
  expect((await deploy(removed("x_thing.a"), stack)).severities).toEqual(severities);
});
