// Providers as a whole program meets them, against a fake engine.
import { describe, expect, it } from "vitest";
import { runProgram } from "../../../src/runtime/program.ts";
import { stringValue, tupleValue } from "../../../src/values/build.ts";
import { FakeMonitor, type FakeOptions } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { FakeSchemas, plain } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "./packages.ts";
import { told } from "./program.ts";

async function run(files: Files, options: FakeOptions = {}) {
  const monitor = new FakeMonitor(options);
  const schemas = new FakeSchemas([CLOUD, NATIVE], [NIMBUS]);
  const environment = { PULUMI_HOME: temporaryDirectory() };
  const { diagnostics } = await runProgram(monitor.settings(temporaryDirectory(files), { schemas, environment }));
  return { monitor, problems: told(diagnostics) };
}

const ROOT = 'pulumi {\nrequired_providers {\nnimbus = { source = "pulumi/cloud", version = "1.2.3" }\n}\n}\n';

describe("a module that is written for the Terraform provider", () => {
  const module = `
    terraform {
      required_providers {
        nimbus = { source = "acme/nimbus", version = "< 1.0" }
      }
    }
    data "nimbus_image" "base" { name = "debian" }
    resource "nimbus_instance" "this" {
      for_each = data.nimbus_image.base.owner_id
      image    = each.key
      boot_disk { size_gb = 8 }
      lifecycle { ignore_changes = [boot_disk[0].size_gb, disk[0].size_gb] }
    }
    output "size" { value = nimbus_instance.this["ops"].boot_disk[0].size_gb }`;
  const onInvoke = () => ({ outputs: new Map([["ownerIds", tupleValue([stringValue("ops")])]]) });
  const call = 'module "m" { source = "./m" }\noutput "size" { value = module.m.size }\n';

  it("runs on the root's Pulumi package and configuration", async () => {
    const provider = 'provider "nimbus" {\nassume_role { role_arn = "r" }\n}\n';
    const { monitor, problems } = await run({ "main.hcl": ROOT + provider + call, "m/main.tf": module }, { onInvoke });
    expect(problems).toEqual([]);
    const configured = monitor.registration("nimbus");
    const served = { version: "1.2.3", provider: `${configured.urn}::nimbus-id` };
    expect([configured.type, plain(configured.inputs)]).toEqual([
      "pulumi:providers:cloud",
      { assumeRoles: [{ roleArn: "r" }] },
    ]);
    expect(monitor.invokes).toMatchObject([{ ...served, token: "cloud:compute/getImage:getImage" }]);
    expect(monitor.registration('m.this["ops"]')).toMatchObject({
      ...served,
      type: "cloud:compute/server:Server",
      ignoreChanges: ["bootDisk.sizeGb"],
      additionalSecretOutputs: ["password"],
    });
    expect(plain(monitor.stackOutputs ?? new Map())).toEqual({ size: 8 });
  });

  it("may have a constraint in its provider block", async () => {
    const files = { "main.hcl": ROOT + call, "m/main.tf": `${module}\nprovider "nimbus" { version = "~> 0.3" }` };
    const { monitor, problems } = await run(files, { onInvoke });
    expect([problems, monitor.registration("m.nimbus").version]).toEqual([[], "1.2.3"]);
  });
});

it("reports every mistake against the schemas before anything is registered", async () => {
  const { monitor, problems } = await run({
    "main.hcl": `${ROOT}provider "nimbus" { regoin = "x" }
      resource "nimbus_instance" "a" {
        count = 0
        image = "a"
        port  = [var.missing_type]
      }
      variable "missing_type" { default = 1 }
      data "nimbus_image" "b" { nmae = "x" }
      resource "native_apps_v1_thing" "c" { tier = "Gold" }
      resource "absent_thing" "d" {}
      output "e" { value = nimbus_instance.a[0].adress }`,
  });
  expect(problems.map((problem) => /«(.*?)»/.exec(problem)?.[1]).sort()).toEqual(
    ['"Gold"', '"absent_thing"', ".adress", "[var.missing_type]", "nmae", "regoin"].sort(),
  );
  expect(problems.join()).toContain("Then run `pulumi install`.");
  expect(monitor.registrations).toEqual([]);
});

it("checks nested attribute references before anything is registered", async () => {
  const { monitor, problems } = await run({
    "main.hcl": `${ROOT}resource "nimbus_instance" "a" { image = "a" }\noutput "b" { value = nimbus_instance.a.disk[0].size_bg }`,
  });
  expect([problems, monitor.registrations]).toEqual([[expect.stringContaining('Did you mean "size_gb"?')], []]);
});

it("names a misspelt function whose arguments are not known yet", async () => {
  const program =
    'resource "native_native" "a" {}\noutput "b" { value = provider::native::join_al(native_native.a.id) }';
  const { monitor, problems } = await run({ "main.hcl": program });
  expect([problems, monitor.registrations]).toEqual([[expect.stringContaining('Did you mean "join_all"?')], []]);
});

it("calls a bridged package's function by its Terraform name", async () => {
  const onInvoke = () => ({ outputs: new Map([["result", stringValue("joined")]]) });
  const program = `${ROOT}output "a" { value = provider::nimbus::path_join("/", "b", 1) }`;
  const { monitor } = await run({ "main.hcl": program }, { onInvoke });
  expect(monitor.invokes.map((invoke) => plain(invoke.arguments))).toEqual([{ root: "/", parts: ["b", "1"] }]);
  expect(plain(monitor.stackOutputs ?? new Map())).toEqual({ a: "joined" });
});
