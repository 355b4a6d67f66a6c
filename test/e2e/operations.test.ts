// Targets, refreshes, saved plans and the order of an update.
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { UNKNOWN } from "../../src/engine/signatures.ts";
import { createProbeProject } from "../support/driver.ts";
import { createProject } from "../support/project.ts";

test("a targeted or failed update stores no unknown, and says what it leaves out", async () => {
  const program = (rest: string) => `
    variable "name" { default = "good" }
    resource "terraform_data" "a" {}
    resource "probesdk_object" "o" {
      name = var.name
      v    = ""
      lifecycle { create_before_destroy = true }
    }
    output "id" { value = probesdk_object.o.id }
    ${rest}`;
  const project = await createProbeProject(program('output "later" { value = "old" }'));
  await project.up();
  project.write({
    "main.tf": program(`
      resource "terraform_data" "b" {}
      provider "probe" { region = terraform_data.b.id }
      resource "probe_object" "served" {
        name = "served"
        v    = ""
      }
      output "later" { value = terraform_data.b.id }
      output "new" { value = probe_object.served.id }`),
  });
  const { output } = await project.up("--target", "**::a");
  expect(output).toContain("This run leaves out changes to b.");
  expect(await project.outputs()).toEqual({ id: "good", later: "old" });

  project.write({ "terraform.tfvars": 'name = "no/such/directory"' });
  await project.fails("up", "--continue-on-error");
  expect((await project.outputs()).id).toBe("good");
  expect(project.stateText()).not.toContain(UNKNOWN);
});

test("an unknown that an earlier version stored as an output unsets nothing in a stack that reads it", async () => {
  const first = await createProject({ "main.tf": 'output "v" { value = "good" }' }, { name: "first" });
  await first.up();
  const reader = `
    resource "pulumi_stack_reference" "first" { name = "organization/first/dev" }
    resource "terraform_data" "r" { input = pulumi_stack_reference.first.outputs.v }`;
  const second = await createProject({ "main.tf": reader }, { beside: first });
  await second.up();
  const { stdout } = await first.pulumi("stack", "export");
  first.write({ "stack.json": stdout.replace('"good"', JSON.stringify(UNKNOWN)) });
  await first.pulumi("stack", "import", "--file", "stack.json");
  const { output } = await second.fails("up");
  expect(output).toContain("Outputs are not known");
  expect(output).toContain("Value is not known");
  expect(second.resource("r").inputs.input.value).toBe("good");
});

test("a provider's present settings delete its last resource, and an error says when stored ones were used", async () => {
  const provider = (token: string) => `provider "probesdk" { token = "${token}" }\n`;
  const object = 'resource "probesdk_object" "o" {\nname = "o"\nv = "a"\n}\n';
  const follower = 'resource "terraform_data" "each" { for_each = toset([probesdk_object.o.v]) }\n';
  const project = await createProbeProject(provider("first") + object + follower);
  await project.up();
  rmSync(project.path("objects/o"));
  expect((await project.attempt("refresh", "--run-program")).ok).toBe(true);
  await project.up();

  project.write({ "objects/o": null, "objects/o/in-the-way": "" });
  expect((await project.fails("destroy")).output).toMatch(/ran with the settings of the last update.*--run-program/s);
  rmSync(project.path("objects/o"), { recursive: true });
  project.write({ "main.tf": provider("second") });
  await project.up();
  expect(project.lines("calls.txt").at(-1)).toMatch(/^delete object name=o .*token=second/);
  await project.up();
  expect(project.resources().filter(({ type }) => type === "pulumi:providers:probesdk")).toEqual([]);
});

test("a data source is read before the changes that it does not depend on", async () => {
  const program = (v: string) => `
    resource "probesdk_object" "changing" {
      name = "changing"
      v    = "${v}"
    }
    resource "terraform_data" "same" { input = "changing" }
    resource "terraform_data" "still" { input = terraform_data.same.output }
    resource "probesdk_attachment" "unchanged" { target = terraform_data.still.output }`;
  const project = await createProbeProject(program("old"));
  await project.up();
  project.write({
    "main.tf": `${program("new")}
      module "m" { source = "./m" }
      data "probe_object" "late" { name = probesdk_attachment.unchanged.target }
      output "seen" { value = [module.m.seen, data.probe_object.late.v] }`,
    "m/main.tf": `
      terraform {
        required_providers { probe = { source = "acme/probe" } }
      }
      data "probe_object" "early" { name = "changing" }
      output "seen" { value = data.probe_object.early.v }`,
  });
  await project.up();
  expect(await project.outputs()).toEqual({ seen: ["old", "old"] });
});

test("a saved plan holds with a deferred data source, try and plantimestamp()", async () => {
  const project = await createProbeProject(`
    resource "probesdk_object" "a" {
      name = "a"
      v    = "[]"
    }
    resource "terraform_data" "other" {}
    data "probesdk_object" "read" { name = probesdk_object.a.id }
    resource "probesdk_object" "b" {
      name = "b"
      v    = try(jsondecode(data.probesdk_object.read.v)[0], terraform_data.other.id)
    }
    resource "terraform_data" "typed" { input = try(jsondecode(data.probesdk_object.read.v), 1) }
    resource "terraform_data" "none" { input = try(jsondecode(data.probesdk_object.read.v)[0], null) }
    resource "terraform_data" "time" { input = plantimestamp() }
    output "time" { value = plantimestamp() }`);
  await project.preview("--save-plan", "plan.json");
  const planned = Date.now();
  await sleep(1000);
  await project.pulumi("up", "--yes", "--plan", "plan.json");
  expect(Date.parse((await project.outputs()).time)).toBeLessThanOrEqual(planned);
});
