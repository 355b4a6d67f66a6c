// The engine deletes what a program drops last, so instances that change places keep their objects and their names.
import { readdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { createProbeProject } from "../support/driver.ts";
import { createProject, type Project } from "../support/project.ts";

const RECORD = "hcl:index:InstanceNames";

const things = (project: Project, kind: string) => readdirSync(project.path(kind)).sort();
const items = (...names: string[]) => ({ "terraform.tfvars": `items = ${JSON.stringify(names)}` });

/** The creates, updates and deletes of objects since the last call. */
function takeCalls(project: Project) {
  const calls = project.lines("calls.txt").map((line) => line.replace(/ region=.*/, ""));
  rmSync(project.path("calls.txt"), { force: true });
  return calls.sort();
}

test("a list may shrink, grow and change order, through a failure and a moved block", async () => {
  const program = (name: string, rest = "") => `
    variable "items" {}
    resource "probesdk_object" "${name}" {
      count = length(var.items)
      name  = var.items[count.index]
      v     = count.index
    }
    module "m" {
      source = "./m"
      count  = length(var.items)
      target = probesdk_object.${name}[count.index].id
    }
    output "names" { value = probesdk_object.${name}[*].name }
    ${rest}`;
  const project = await createProbeProject(program("o"), {
    ...items("a", "b", "c"),
    "m/main.tf": `
      terraform {
        required_providers { probesdk = { source = "acme/probesdk" } }
      }
      variable "target" {}
      resource "probesdk_rule" "r" { target = var.target }`,
  });
  await project.up();
  takeCalls(project);

  const failing = `resource "terraform_data" "late" {
    input = module.m
    lifecycle {
      postcondition {
        condition     = self.id == ""
        error_message = "Too late."
      }
    }
  }`;
  project.write({ ...items("b", "c"), "main.tf": program("o", failing) });
  const failed = await project.fails("up");
  expect(failed.output).toContain("probesdk_object.o[0] is o[1]");
  expect(takeCalls(project)).toEqual(["update object name=b v=1>0", "update object name=c v=2>1"]);

  project.write({ "main.tf": program("o") });
  await project.up();
  expect(takeCalls(project)).toEqual(["delete object name=a"]);
  expect(things(project, "rules")).toEqual(["b", "c"]);
  expect(project.resource("module.m.probesdk_rule.r", RECORD).outputs).toEqual({
    format: 1,
    names: {
      "hcl:index:Module$probesdk:index/rule:Rule::m[0].r": "m[1].r",
      "hcl:index:Module$probesdk:index/rule:Rule::m[1].r": "m[2].r",
    },
  });
  await project.preview("--expect-no-changes");

  project.write(items("z", "c", "b"));
  await project.up();
  expect(takeCalls(project)).toEqual(["create object name=z v=0", "update object name=b v=0>2"]);
  expect(things(project, "rules")).toEqual(["b", "c", "z"]);
  expect(await project.outputs()).toEqual({ names: ["z", "c", "b"] });

  project.write({ "main.tf": program("p", "moved {\nfrom = probesdk_object.o\nto = probesdk_object.p\n}") });
  await project.up();
  expect(takeCalls(project)).toEqual([]);
  expect(["p[0]", "p[1]", "p[2]"].map((name) => project.resource(name).id)).toEqual(["z", "c", "b"]);
  await project.preview("--expect-no-changes");
});

test("a rename without a moved block is warned of, and does not delete what was just made", async () => {
  const program = (name: string, key: string) => `
    resource "probesdk_attachment" "${name}" { target = "single" }
    resource "probesdk_object" "${name}" {
      name = "edited-too"
      v    = "${key}"
    }
    resource "probesdk_attachment" "keyed" {
      for_each = { ${key} = "keyed" }
      target   = each.value
    }`;
  const project = await createProbeProject(program("old", "x"));
  await project.up();
  project.write({ "main.tf": program("new", "y") });
  const { output } = await project.preview();
  expect(output).toContain("from = probesdk_object.old");
  expect(output).toMatch(/from = probesdk_attachment\.old\s+to {3}= probesdk_attachment\.new/);
  expect(output).toMatch(/from = probesdk_attachment\.keyed\["x"\]\s+to {3}= probesdk_attachment\.keyed\["y"\]/);
  await project.up();
  expect(things(project, "attachments")).toEqual(["keyed", "single"]);
});

test.for(["main.tf", "main.hcl"])("in %s, a Pulumi package's instances keep their objects", async (file) => {
  const program = `
    terraform {
      required_providers { command = { source = "pulumi/command" } }
    }
    variable "items" {}
    resource "command_local_command" "c" {
      count    = length(var.items)
      create   = "echo add \${var.items[count.index]} >> log.txt"
      delete   = "echo remove \${var.items[count.index]} >> log.txt"
      triggers = [var.items[count.index]]
    }`;
  const project = await createProject({ [file]: program, ...items("a", "b") });
  await project.up();
  project.write({ ...items("b"), "log.txt": "" });
  await project.up();
  expect(project.lines("log.txt")).toEqual(["remove a"]);
  await project.preview("--expect-no-changes");
});

test("a terraform_data with a destroy provisioner keeps its object too", async () => {
  const program = `
    variable "items" {}
    resource "terraform_data" "member" {
      count            = length(var.items)
      triggers_replace = var.items[count.index]
      provisioner "local-exec" { command = "echo add \${self.triggers_replace} >> log.txt" }
      provisioner "local-exec" {
        when    = destroy
        command = "echo remove \${self.triggers_replace} >> log.txt"
      }
    }`;
  const project = await createProject({ "main.tf": program, ...items("a", "b") });
  await project.up();
  project.write({ ...items("b"), "log.txt": "" });
  await project.up();
  expect(project.lines("log.txt")).toEqual(["remove a"]);
});
