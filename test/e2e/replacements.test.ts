// What is replaced on the second day is what Terraform replaces: nothing more, and nothing less.
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { createProbeProject } from "../support/driver.ts";
import { createProject, type Deployment, type Project } from "../support/project.ts";

const replaced = ({ changes }: Deployment) => changes.replace ?? [];

function setVariables(project: Project, values: Record<string, unknown>) {
  project.write({ "terraform.tfvars.json": JSON.stringify(values) });
}

test("a dependent goes first only if what it reads is to change", async () => {
  const project = await createProbeProject(`
    variable "name" { default = "one" }
    variable "round" { default = 1 }
    resource "terraform_data" "round" { input = var.round }
    resource "probesdk_object" "base" {
      name = var.name
      v    = "fixed"
      lifecycle { replace_triggered_by = [terraform_data.round] }
    }
    locals { base = probesdk_object.base }
    resource "probesdk_object" "by_name" {
      name = "name-\${local.base.name}"
      v    = ""
    }
    resource "probesdk_object" "by_id" {
      name = "id-\${local.base.id}"
      v    = ""
    }
    resource "probesdk_object" "by_value" {
      name = "value-\${local.base.v}"
      v    = local.base.id
    }
    resource "probe_object" "elsewhere" {
      name = "elsewhere-\${local.base.v}"
      v    = ""
    }`);
  await project.up();
  setVariables(project, { round: 2 });
  expect(replaced(await project.up())).toEqual(["base", "by_id"]);

  setVariables(project, { round: 2, name: "two" });
  rmSync(project.path("calls.txt"));
  expect(replaced(await project.up())).toEqual(["base", "by_id", "by_name"]);
  const deletes = project.lines("calls.txt").flatMap((line) => /^delete object name=(\S+)/.exec(line)?.[1] ?? []);
  expect([deletes.slice(0, 2).sort(), deletes[2]]).toEqual([["id-one", "name-one"], "one"]);
});

test("a preview warns of a dependent that the engine deletes after what it depends on", async () => {
  const program = (name: string, rest: string) => `
    provider "probesdk" { alias = "other" }
    resource "probesdk_object" "base" {
      name = "${name}"
      v    = ""
    }
    resource "probesdk_attachment" "early" { target = "early-\${probesdk_object.base.name}" }
    resource "probesdk_attachment" "late" {
      provider = probesdk.other
      target   = "late-\${probesdk_object.base.name}"
    }
    ${rest}`;
  const dropped = 'resource "probesdk_rule" "dropped" {\ntarget = "x"\ndepends_on = [probesdk_object.base]\n}';
  const project = await createProbeProject(program("one", dropped));
  await project.up();
  project.write({ "main.tf": program("two", "") });
  const { output } = await project.preview();
  expect(Array.from(output.matchAll(/but (\w+), which depends on it/g), ([, name]) => name).sort()).toEqual([
    "dropped",
    "late",
  ]);
});

test("replace_triggered_by follows what the run does, not what has come to differ", async () => {
  const program = (entries: string) => `
    variable "n" { default = 1 }
    variable "v" { default = "1" }
    variable "fails" { default = false }
    resource "probesdk_object" "source" {
      count = var.n
      name  = "source-\${count.index}"
      v     = var.v
    }
    resource "terraform_data" "other" {}
    resource "terraform_data" "gate" {
      input = probesdk_object.source[0].v
      lifecycle {
        postcondition {
          condition     = !var.fails || self.id == ""
          error_message = "Closed."
        }
      }
    }
    resource "terraform_data" "data" {
      depends_on = [terraform_data.gate]
      lifecycle { replace_triggered_by = [${entries}] }
    }
    resource "probesdk_attachment" "driven" {
      target     = "driven"
      depends_on = [terraform_data.gate]
      lifecycle { replace_triggered_by = [${entries}] }
    }`;
  const followers = ["data", "driven"];
  const project = await createProbeProject(program("probesdk_object.source"));
  await project.up();
  setVariables(project, { n: 2 });
  expect((await project.up()).changes).toEqual({ create: ["source[1]"] });

  // The update that fires the trigger ends before the replacement.
  setVariables(project, { n: 2, v: "2", fails: true });
  await project.fails("up");
  setVariables(project, { n: 2, v: "2" });
  expect(replaced(await project.up())).toEqual(followers);

  project.write({ "objects/source-1": "by hand\n" });
  expect(replaced(await project.up("--refresh"))).toEqual(followers);
  rmSync(project.path("objects/source-1"));
  expect((await project.up("--refresh")).changes).toEqual({ create: ["source[1]"] });

  project.write({ "main.tf": program("terraform_data.other, probesdk_object.source[0].v") });
  expect((await project.up()).changes).toEqual({});
  setVariables(project, { n: 2, v: "3" });
  expect(replaced(await project.up("--refresh", "--run-program"))).toEqual(followers);
  project.write({ "main.tf": program("") });
  await project.preview("--expect-no-changes");
});

test("a refresh that runs the program leaves a changed trigger for the next update", async () => {
  const project = await createProject({
    "main.tf": `
      variable "v" { default = 0 }
      resource "terraform_data" "own" { triggers_replace = var.v }
      resource "terraform_data" "source" { input = var.v }
      resource "terraform_data" "follower" {
        lifecycle { replace_triggered_by = [terraform_data.source] }
      }
      output "id" { value = terraform_data.own.id }`,
  });
  await project.up();
  const outputs = await project.outputs();
  setVariables(project, { v: 1 });
  expect((await project.attempt("refresh", "--run-program")).ok).toBe(true);
  expect(await project.outputs()).toEqual(outputs);
  expect(replaced(await project.up())).toEqual(["follower", "own"]);
  setVariables(project, { v: 2 });
  expect(replaced(await project.up("--refresh", "--run-program"))).toEqual(["follower", "own"]);
  await project.preview("--expect-no-changes");
});

test("terraform_data ignores a part of an argument, hides secret keys, and previews beside a view", async () => {
  const project = await createProject({
    "main.tf": `
      variable "a" { default = 1 }
      variable "b" { default = 1 }
      resource "terraform_data" "part" {
        input            = { a = var.a, b = var.b }
        triggers_replace = { a = var.a, fixed = 1 }
        lifecycle { ignore_changes = [input.a, triggers_replace.a] }
      }
      resource "terraform_data" "secret" { input = sensitive({ CANARY = 1 }) }
      output "part" { value = [terraform_data.part.output, terraform_data.part.triggers_replace] }`,
  });
  expect((await project.up("--diff")).output + project.stateText()).not.toContain("CANARY");
  setVariables(project, { a: 2, b: 2 });
  expect((await project.up()).changes).toEqual({ update: ["part"] });
  expect((await project.outputs()).part).toEqual([
    { a: 1, b: 2 },
    { a: 1, fixed: 1 },
  ]);

  const exported = JSON.parse((await project.pulumi("stack", "export")).stdout);
  const { urn } = project.resource("secret");
  const view = {
    urn: urn.replace("::secret", "$acme:index:Thing::view"),
    type: "acme:index:Thing",
    parent: urn,
    viewOf: urn,
  };
  exported.deployment.resources.push(view);
  project.write({ "stack.json": JSON.stringify(exported) });
  await project.pulumi("stack", "import", "--file", "stack.json");
  expect((await project.preview()).changes).toEqual({});
});
