// What the language adds to Terraform's. Those that need a provider or a registry are tested with them.
import { expect, test } from "vitest";
import { createProject } from "../support/project.ts";

test("lifecycle flags may be expressions, and `enabled` takes over from a count", async () => {
  const program = (repetition: string, lifecycle: string) => ({
    "main.hcl": `
      variable "on" { type = bool }
      resource "terraform_data" "optional" {
        ${repetition}
        lifecycle {
          ${lifecycle}
        }
      }
      module "optional" {
        source = "./m"
        ${repetition}
        lifecycle {
          ${lifecycle}
        }
      }
      resource "terraform_data" "guarded" {
        lifecycle {
          prevent_destroy = var.on
          destroy         = !var.on
        }
      }
      output "absent" { value = [terraform_data.optional == null, module.optional == null] }`,
    "m/main.hcl": 'resource "terraform_data" "inner" {}',
  });
  const project = await createProject(program("count = 1", ""), { env: { TF_VAR_on: "true" } });
  await project.up();
  expect(project.resource("guarded")).toMatchObject({ protect: true, retainOnDelete: true });

  project.write(program("", "enabled = var.on"));
  expect((await project.up()).changes).toEqual({});
  expect(project.resource("test-dev").outputs).toEqual({ absent: [false, false] });

  project.env.TF_VAR_on = "false";
  expect((await project.up()).changes).toEqual({ delete: ["optional", "optional", "optional.inner"] });
  expect(project.resource("test-dev").outputs).toEqual({ absent: [true, true] });
  expect(project.resource("guarded").protect).toBeUndefined();
});

test("computed sources, overrides, deprecation, output types, ephemeral values and deepmerge", async () => {
  const project = await createProject(
    {
      "main.hcl": `
        variable "flavour" { default = "plain" }
        variable "token" {
          type      = string
          ephemeral = true
        }
        locals { directory = "./\${var.flavour}" }
        module "m" {
          source = local.directory
          old    = 1
          token  = var.token
        }
        resource "terraform_data" "sized" {
          input = "large"
          lifecycle {
            precondition {
              condition     = module.m.header == "Bearer \${var.token}"
              error_message = "The header is lost."
            }
          }
        }
        output "port" {
          value = module.m.legacy
          type  = number
        }
        output "size" { value = terraform_data.sized.output }
        output "merged" { value = deepmerge({ a = { x = 1 }, l = [1] }, null, { a = { y = 2 }, l = [2] }) }`,
      "size_override.hcl": 'resource "terraform_data" "sized" { input = "small" }',
      "plain/main.hcl": `
        variable "old" { deprecated = "Nothing reads it." }
        variable "token" { ephemeral = true }
        output "header" {
          value     = "Bearer \${var.token}"
          ephemeral = true
        }
        output "legacy" {
          value      = "8080"
          deprecated = "Use port."
        }`,
    },
    { env: { TF_VAR_token: "fig-5520" } },
  );
  const { output } = await project.up();
  expect(project.resource("test-dev").outputs).toEqual({
    port: 8080,
    size: "small",
    merged: { a: { x: 1, y: 2 }, l: [2] },
  });
  expect(output).toContain("Nothing reads it.");
  expect(output).toContain("Use port.");
  expect(output).not.toContain("fig-5520");
  expect(project.resource("m")).toMatchObject({ inputs: { old: 1 }, outputs: { legacy: "8080" } });
  expect(project.stateText()).not.toMatch(/fig-5520|ciphertext/);
});

test("an unknown count or for_each is expanded in the update, and the preview says so", async () => {
  const project = await createProject({
    "main.hcl": `
      variable "generation" { default = 1 }
      resource "terraform_data" "zones" {
        input            = ["a", "b"]
        triggers_replace = var.generation
      }
      resource "terraform_data" "subnet" { count = length(terraform_data.zones.output[0]) }
      module "site" {
        source   = "./m"
        for_each = toset(terraform_data.zones.output)
      }
      output "sites" { value = keys(module.site) }`,
    "m/main.hcl": 'resource "terraform_data" "inner" {}',
  });
  const first = await project.preview();
  expect(first.changes).toEqual({ create: ["zones"] });
  expect(first.output).toMatch(/count of terraform_data\.subnet depends on a value/);
  expect(first.output).toMatch(/for_each of module\.site depends on a value/);
  expect((await project.up()).changes.create).toEqual(expect.arrayContaining(["subnet[0]", 'site["b"].inner']));

  project.env.TF_VAR_generation = "2";
  const second = await project.preview();
  expect(second.changes.delete).toContain("subnet[0]");
  expect(second.output.replace(/\s+/g, " ")).toContain("Any that exist are listed as deletes, but the update keeps");
  expect((await project.up()).changes).toEqual({ replace: ["zones"] });
});

test("ignore_changes may be computed, and a module call's lifecycle reaches the resources inside", async () => {
  const project = await createProject({
    "main.hcl": `
      variable "v" { default = "1" }
      variable "frozen" { default = ["input"] }
      resource "terraform_data" "own" {
        input = var.v
        lifecycle { ignore_changes = var.frozen }
      }
      module "outer" {
        source = "./outer"
        v      = var.v
        lifecycle {
          ignore_changes  = [input]
          prevent_destroy = true
        }
      }
      output "values" { value = [terraform_data.own.output, module.outer.value] }`,
    "outer/main.hcl": `
      variable "v" {}
      module "inner" {
        source = "../inner"
        v      = var.v
      }
      output "value" { value = module.inner.value }`,
    "inner/main.hcl": `
      variable "v" {}
      resource "terraform_data" "deep" { input = var.v }
      output "value" { value = terraform_data.deep.output }`,
  });
  await project.up();
  project.env.TF_VAR_v = "2";
  await project.up();
  expect(project.resource("test-dev").outputs).toEqual({ values: ["1", "1"] });
  expect(project.resource("outer.inner.deep")).toMatchObject({ protect: true, ignoreChanges: ["input"] });
});

test("one moved block with for_each moves many instances", async () => {
  const project = await createProject({ "main.hcl": 'resource "terraform_data" "subnet" { count = 2 }' });
  await project.up();
  const ids = [project.resource("subnet[0]").id, project.resource("subnet[1]").id];
  project.write({
    "main.hcl": `
      locals { zones = { east = 1, west = 0 } }
      resource "terraform_data" "subnet" { for_each = local.zones }
      moved {
        for_each = local.zones
        from     = terraform_data.subnet[each.value]
        to       = terraform_data.subnet[each.key]
      }`,
  });
  expect((await project.up()).changes).toEqual({});
  expect([project.resource('subnet["west"]').id, project.resource('subnet["east"]').id]).toEqual(ids);
});
