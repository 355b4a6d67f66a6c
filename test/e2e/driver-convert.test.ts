// The driver's providers in other languages: `pulumi package add`, and `pulumi convert` in both directions.

import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { linkDriver } from "../../src/packages/driver.ts";
import { link, ROOT } from "../../tools/project.mjs";
import { TEST_PATH } from "../../tools/test-bin.mjs";
import { convert } from "../support/convert.ts";
import { createDriverProject, requiredProviders } from "../support/driver.ts";
import { createProject, type Deployment } from "../support/project.ts";

const PROBES = requiredProviders(["probe", "probesdk"]);
const WRITE_ONLY = "never-stored";

/** The engine's own provider comes and goes with its functions. */
const unlike = ({ steps }: Deployment) =>
  steps
    .filter(({ op, type }) => op !== "same" && type !== "pulumi:providers:pulumi")
    .map(({ op, name }) => `${op} ${name}`);

test("a converted program previews with no changes, and its arguments reach the provider", async () => {
  const main = `${PROBES}
variable "password" {
  type      = string
  sensitive = true
}
provider "probe" {
  alias        = "far"
  region       = "south"
  token        = var.password
  default_tags = { team = "a" }
}
data "probe_echo" "word" { v = "echoed" }
resource "probe_tagged" "far" {
  provider = probe.far
  tags     = { own_key = data.probe_echo.word.v }
}
resource "probesdk_tagged" "near" { tags = { open = "shown" } }
resource "probesdk_timed" "slow" {
  v = probe_intid.counted.id
  timeouts { create = "7m" }
}
resource "probesdk_upgraded" "any" {
  timeouts {
    default = "8m"
    read    = "1m"
  }
}
resource "probe_intid" "counted" {}
resource "probe_noid" "nameless" { v = "n" }
resource "probe_ownid" "chosen" { id = "mine" }
resource "probe_ownurn" "addressed" {}
resource "probe_dynamic" "typed" { body = { list = tolist(["a"]), map = tomap({ b = 1 }), hidden = var.password } }
resource "probe_single" "nested" {
  opts { a_b = probe_ownid.chosen.id }
}
resource "probe_vault" "locked" {
  v     = "1"
  pw_wo = "${WRITE_ONLY}-top"
  admin = { name = "root", pw_wo = "${WRITE_ONLY}-admin" }
  user {
    name  = "ann"
    pw_wo = "${WRITE_ONLY}-ann"
  }
}
output "tags" { value = probe_tagged.far.tags_all }
output "whole" { value = probe_noid.nameless }
output "nested" { value = probe_single.nested.opts.a_b }
`;
  const project = await createDriverProject({ "main.tf": main }, ["probe", "probesdk"]);
  await project.pulumi("config", "set", "--secret", "password", "made-up-password");
  await project.pulumi("config", "set", "probesdk:region", "east");
  await project.up();
  const outputs = await project.outputs();

  const { converted } = await convert(project, "yaml", "--strict");
  expect(unlike(await converted.preview("--expect-no-changes"))).toEqual([]);
  await converted.up();
  expect(await converted.outputs()).toEqual(outputs);
  expect(unlike(await project.preview("--expect-no-changes"))).toEqual([]);

  await converted.destroy();
  const { events } = await converted.up();
  const created = (lines: string[]) => lines.filter((line) => line.startsWith("create")).sort();
  expect(created(converted.lines("calls.txt").slice(project.lines("calls.txt").length))).toEqual(
    created(project.lines("calls.txt")),
  );
  expect(converted.read("calls.txt")).toContain(`${WRITE_ONLY}-ann`);
  const { stdout: state } = await converted.pulumi("stack", "export", "--show-secrets");
  expect(state + JSON.stringify(events)).not.toContain(WRITE_ONLY);
  expect(converted.stateText()).not.toContain("made-up-password");
});

test("what HCL ignored stays ignored in another language, after edits and drift", async () => {
  const main = (version: string, kept: string) => `${PROBES}
resource "probe_object" "some" {
  name = "some"
  v    = "${kept}"
  lifecycle { ignore_changes = [v, id] }
}
resource "probesdk_object" "all" {
  name = "all"
  v    = "${kept}"
  lifecycle { ignore_changes = all }
}
resource "probesdk_tagged" "key" {
  tags = { kept = "${kept}", followed = "${version}" }
  lifecycle { ignore_changes = [tags["kept"], tags_all["kept"]] }
}
`;
  const project = await createDriverProject({ "main.tf": main("v1", "first") }, ["probe", "probesdk"]);
  await project.up();
  project.write({ "main.tf": main("v2", "second") });
  expect((await project.up()).changes).toEqual({ update: ["key"] });

  const { converted } = await convert(project, "yaml", "--strict");
  expect(unlike(await converted.up())).toEqual([]);
  converted.write({ "objects/some": "drifted\n", "objects/all": "drifted\n" });
  await converted.attempt("refresh");
  expect(converted.resource("some").outputs.v).toBe("drifted");
  converted.write({
    "Main.yaml": converted.read("Main.yaml").replaceAll("second", "third").replace("followed: v2", "followed: v3"),
  });
  expect((await converted.up()).changes).toEqual({ update: ["key"] });
  expect(converted.resource("key").outputs.tags).toEqual({ kept: "first", followed: "v3" });
  expect(unlike(await converted.preview())).toEqual([]);

  // As in Terraform, a new object gets what is written.
  converted.write({ "Main.yaml": converted.read("Main.yaml").replace("name: some", "name: renamed") });
  expect((await converted.up()).changes).toEqual({ replace: ["some"] });
  expect(converted.read("objects/renamed")).toBe("third\n");
});

test("what PCL cannot say is reported with its line, and the converter shows the engine where the driver is", async () => {
  const main = `terraform {
  required_providers {
    probe = { source = "acme/probe" }
  }
  provider_meta "probe" { module = "m" }
}
variable "token" { ephemeral = true }
ephemeral "probe_lease" "short" { name = "a" }
resource "probe_vault" "locked" { pw_wo = ephemeral.probe_lease.short.token }
resource "probe_object" "found" {
  name = "found"
  v    = "1"
}
import {
  to       = probe_object.found
  identity = { name = "found" }
}
resource "probe_ownurn" "addressed" {}
output "urn" { value = probe_ownurn.addressed.urn }
`;
  const project = await createDriverProject({ "main.tf": main }, ["probe"], { stack: false });
  const [bin = "", ...others] = TEST_PATH.split(delimiter);
  const fewer = join(project.root, "bin");
  mkdirSync(fewer);
  for (const name of readdirSync(bin)) if (!name.endsWith("hcl-provider")) link(join(bin, name), fewer, name);
  project.env.PATH = [fewer, ...others].join(delimiter);

  const { output } = await project.pulumi(
    "convert",
    "--from",
    "hcl",
    "--language",
    "pcl",
    "--strict",
    "--out",
    "../pcl",
  );
  expect(output).toMatch(/main\.tf:5,.*PCL has no provider_meta/);
  expect(output).toMatch(/main\.tf:7,.*Ephemeral variable converted to a secret/);
  expect(output).toMatch(/main\.tf:8,.*PCL has no ephemeral resources/);
  expect(output).toMatch(/main\.tf:14,.*PCL imports by ID, and not by identity/);
  expect(output).toMatch(/main\.tf:19,.*urn is what Pulumi calls the resource/);
  expect(existsSync(join(project.home, "plugins", "resource-hcl-provider-v1.0.0"))).toBe(true);
});

test("two providers of one name are refused", async () => {
  const main = `terraform {
  required_providers {
    probe = { source = "acme/probe" }
    other = { source = "other/probe" }
  }
}
resource "probe_plain" "a" {}
resource "probe_plain" "b" { provider = other }
`;
  const project = await createDriverProject({ "main.tf": main }, ["probe"], { stack: false });
  const mirror = join(dirname(project.env.TF_CLI_CONFIG_FILE ?? ""), "mirror", "registry.opentofu.org");
  symlinkSync(join(mirror, "acme"), join(mirror, "other"));
  const { ok, output } = await project.tryPulumi("convert", "--from", "hcl", "--language", "pcl", "--out", "../pcl");
  expect(ok).toBe(false);
  expect(output).toMatch(/main\.tf:8,.*two providers named probe/);
});

test("a package that is added to a YAML project runs there, and the HCL made from it takes the stack along", async () => {
  const program = `name: test
runtime: yaml
variables:
  echoed:
    fn::invoke: { function: "probe:getEcho", arguments: { v: echoed }, return: v }
resources:
  far:
    type: pulumi:providers:probe
    properties: { default_tags: { team: a } }
  tagged:
    type: probe:Tagged
    properties: { tags: { camelKey: "\${echoed}" } }
    options: { provider: "\${far}", ignoreChanges: [tags.camelKey] }
  nested:
    type: probe:Single
    properties: { opts: { a_b: x }, timeouts: { create: 2m } }
    options: { customTimeouts: { delete: 1m } }
  addressed:
    type: probe:Ownurn
  unnamed:
    type: probe:Object
    properties: { v: "\${nested.id}" }
outputs:
  tags: \${tagged.tags_all}
  urn: \${addressed.urn}
`;
  const yaml = await createDriverProject({ "Pulumi.yaml": program }, ["probe"]);
  linkDriver(join(ROOT, "dist"), yaml.env);
  await yaml.pulumi("package", "add", "hcl-provider", "acme/probe", "~> 1.0");
  await yaml.up();
  const outputs = await yaml.outputs();
  expect(outputs.tags).toEqual({ camelKey: "echoed", team: "a" });

  const hcl = await createProject({}, { beside: yaml, stack: false, env: yaml.env });
  const strict = await yaml.tryPulumi("convert", "--language", "hcl", "--strict", "--out", "../strict");
  expect(strict.output).toContain("takes no notice of customTimeouts");
  await yaml.pulumi("convert", "--language", "hcl", "--out", hcl.directory);
  expect(hcl.read("program.hcl")).toMatch(/source += "acme\/probe"\n +version = "1.0.0"/);
  expect(hcl.read("program.hcl")).toContain('  timeouts {\n    create = "2m"\n  }');
  hcl.write({ "Pulumi.dev.yaml": yaml.read("Pulumi.dev.yaml") });
  await hcl.pulumi("stack", "select", "dev");
  expect(unlike(await hcl.up())).toEqual([]);
  expect(await hcl.outputs()).toEqual(outputs);
});

test("adding a package to an HCL project says how to require it, or what is wrong with the arguments", async () => {
  const project = await createDriverProject({ "main.hcl": "" }, ["time"]);
  linkDriver(join(ROOT, "dist"), project.env);
  const refusal = async (...args: string[]) =>
    (await project.tryPulumi("package", "add", "hcl-provider", ...args)).output;
  expect(await refusal()).toContain("pulumi package add hcl-provider <source> [<version>]");
  expect(await refusal("hashicorp/time", "newest")).toContain('"newest" is not a version constraint');

  const { output } = await project.pulumi("package", "add", "hcl-provider", "hashicorp/time");
  expect(output).toContain('time = { source = "hashicorp/time" }');
  project.write({ "main.hcl": `${requiredProviders(["time"])}resource "time_static" "now" {}\n` });
  await project.pulumi("install");
  expect((await project.up()).changes).toEqual({ create: ["now"] });
  expect(project.resource("now").outputs.__hcl.type).toBe("time_static");
});
