import { expect, it } from "vitest";
import { decode, encode, type Sent } from "../../../proto/codec.ts";
import { ConstructRequest } from "../../../proto/generated/provider.ts";
import { construct } from "../../../src/component/construct.ts";
import { signatureOf } from "../../../src/component/signature.ts";
import { decodeProperties } from "../../../src/engine/decode.ts";
import { encodeProperties, encodeValue } from "../../../src/engine/encode.ts";
import { objectValue, stringValue, unknownValue } from "../../../src/values/build.ts";
import { isSensitive, withMarks } from "../../../src/values/marking.ts";
import { SENSITIVE } from "../../../src/values/marks.ts";
import { showValue } from "../../../src/values/show.ts";
import type { Value } from "../../../src/values/value.ts";
import { literal, shownProperties as shown } from "../../support/components.ts";
import { FakeMonitor, type FakeOptions } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

const OTHER = "urn:pulumi:dev::test::pulumi:index:Stash::other";

async function build(
  files: Files,
  inputs: ReadonlyMap<string, Value>,
  request: Sent<typeof ConstructRequest> = {},
  options: FakeOptions = {},
) {
  const monitor = new FakeMonitor(options);
  const config = new Map([["test:size", "7"]]);
  const settings = monitor.settings(temporaryDirectory(files), { config, environment: { TF_VAR_size: "8" } });
  const sent = { type: "net:index:Module", name: "it", inputs: encodeProperties(inputs), ...request };
  const received = decode(ConstructRequest, encode(ConstructRequest, sent));
  const response = await construct(received, await signatureOf(settings), settings);
  return { monitor, response, state: decodeProperties(response.state) };
}

it("renames the attributes of objects both ways, and no other key", async () => {
  const main = `
    variable "by_zone" { type = map(list(object({ host_name = string, max_size = optional(number, 3) }))) }
    variable "extra_data" {}
    output "as_hcl" { value = jsonencode([var.by_zone, var.extra_data]) }
    output "by_zone" { value = var.by_zone }
    output "extra_data" { value = var.extra_data }
  `;
  const given = literal('{ byZone = { zone_a = [{ hostName = "h" }], zoneB = [] }, extraData = { a_b = 1, cD = 2 } }');
  const { state, monitor, response } = await build({ "main.tf": main }, given.entries);
  const expected = literal(`{
    asHcl = ${JSON.stringify('[{"zoneB":[],"zone_a":[{"host_name":"h","max_size":3}]},{"a_b":1,"cD":2}]')}
    byZone = { zone_a = [{ hostName = "h", maxSize = 3 }], zoneB = [] }
    extraData = { a_b = 1, cD = 2 }
  }`);
  expect(shown(state)).toBe(showValue(expected));
  expect(shown(monitor.outputs.get(response.urn ?? ""))).toBe(showValue(expected));
  expect(shown(monitor.registration("it").inputs)).toBe(showValue(given));
});

it("takes variables from inputs alone, and a null for no value", async () => {
  const main = 'variable "size" { default = 1 }\noutput "size" { value = var.size }\n';
  const files = { "main.tf": main, "terraform.tfvars": "size = 9" };
  for (const given of ["{}", "{ size = null }"]) {
    expect(shown((await build(files, literal(given).entries)).state)).toBe(showValue(literal("{ size = 1 }")));
  }
  await expect(build({ "main.tf": 'variable "size" {}' }, new Map())).rejects.toThrow("Missing value for variable");
  await expect(build(files, literal("{ sise = 1 }").entries)).rejects.toThrow('"sise"');
});

it("keeps what is unknown, secret or dependent so, part by part", async () => {
  const main = `
    variable "login" { type = object({ user_name = string, pass_word = string, host_id = string }) }
    resource "terraform_data" "child" { input = var.login.user_name }
    output "user" { value = var.login.user_name }
    output "password" { value = var.login.pass_word }
    output "host" { value = var.login.host_id }
    output "child" { value = terraform_data.child.id }
  `;
  const login = objectValue([
    ["userName", stringValue("me")],
    ["passWord", withMarks(stringValue("s3cret"), SENSITIVE)],
    ["hostId", unknownValue()],
  ]);
  const request = { inputDependencies: new Map([["login", { urns: [OTHER] }]]), additionalSecretOutputs: ["child"] };
  const { state, monitor, response } = await build({ "main.tf": main }, new Map([["login", login]]), request, {
    preview: true,
  });
  expect(Object.fromEntries([...state].map(([name, value]) => [name, [value.kind, isSensitive(value)]]))).toEqual({
    user: ["string", false],
    password: ["string", true],
    host: ["unknown", false],
    child: ["unknown", true],
  });
  const child = monitor.registration("it-child");
  expect(child.dependencies).toEqual([OTHER]);
  expect(response.stateDependencies?.get("child")?.urns).toContain(child.urn);
  expect(response.stateDependencies?.get("user")?.urns).toEqual([OTHER]);
});

it("registers the component with all the caller's options", async () => {
  const options = {
    parent: OTHER,
    dependencies: [OTHER],
    providers: new Map([["time", "reference"]]),
    protect: false,
    retainOnDelete: true,
    deleteBeforeReplace: true,
    ignoreChanges: ["a"],
    replaceOnChanges: ["b"],
    replaceWith: [OTHER],
    deletedWith: OTHER,
    customTimeouts: { create: "1m" },
  };
  const { monitor } = await build({ "main.tf": "locals {}" }, new Map(), {
    ...options,
    aliases: [{ urn: OTHER }, { spec: { name: "old", noParent: true } }],
    replacementTrigger: encodeValue("trigger", stringValue("v1")),
    resourceHooks: { beforeDelete: ["hook"] },
  });
  expect(monitor.registration("it")).toMatchObject({
    ...options,
    kind: "component",
    aliases: [OTHER, { name: "old", noParent: true }],
    replacementTrigger: { value: "v1" },
    hooks: { beforeDelete: ["hook"] },
  });
});

it("loads a module whose source is an input", async () => {
  const files = {
    "main.tf": `
      variable "kind" { type = string }
      module "chosen" { source = "./\${var.kind}" }
      output "word" { value = module.chosen.word }
    `,
    "small/main.tf": 'output "word" { value = "small" }',
  };
  const { state } = await build(files, literal('{ kind = "small" }').entries);
  expect(state.get("word")).toMatchObject({ value: "small" });
});

it("fails when a child does", async () => {
  const onRegister: FakeOptions["onRegister"] = ({ kind }) => (kind === "custom" ? { result: "failed" } : undefined);
  const files = { "main.tf": 'resource "terraform_data" "child" {}' };
  await expect(build(files, new Map(), {}, { onRegister })).rejects.toThrow("has failed");
});
