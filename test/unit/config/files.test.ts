import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryDirectory } from "../../support/files.ts";
import { load, loadDirectory, loadValid, outline } from "./load-helper.ts";

const resource = (name: string) => `resource "terraform_data" "${name}" {}\n`;
const names = ({ module }) => [...module.resources.values()].map(({ name }) => name);

test("each module has the dialect of its own files", async () => {
  const { tree } = await loadValid({ "main.hcl": 'module "m" { source = "./m" }', "m/main.tf": resource("a") });
  expect([tree.module.dialect.name, tree.children.get("m").module.dialect.name]).toEqual(["pulumi", "terraform"]);
});

test("JSON files belong to the dialect of their inner extension", async () => {
  const json = '{"resource": {"terraform_data": {"b": {}}}}';
  expect(names(await loadValid({ "a.hcl": resource("a"), "b.hcl.json": json }))).toEqual(["a", "b"]);
  expect(names(await loadValid({ "a.tf": resource("a"), "b.tofu.json": json }))).toEqual(["a", "b"]);
});

test("a .tofu file replaces the .tf file of its name, and adds to the others", async () => {
  const files = { "a.tf": resource("old"), "a.tofu": resource("a"), "b.tf": resource("b"), "c.tofu": resource("c") };
  expect(names(await loadValid(files))).toEqual(["a", "b", "c"]);
});

test("a .tofu file with a syntax error is left out only if it holds no block of a program", async () => {
  const stray = await loadValid({ "a.tf": resource("a"), "b.tofu": "not valid {\n" });
  expect(outline(stray.warnings)).toEqual(["File left out"]);
  const broken = await load({ "a.tf": resource("a"), "b.tofu": 'resource "terraform_data" "b" {\n' });
  expect(outline(broken.errors)).toEqual([expect.stringContaining("b.tofu line 1")]);
});

test("program blocks in both dialects are an error that names both files", async () => {
  for (const text of [resource("b"), 'resource "terraform_data" "b" {\n', 'output "o" { value = 1 }']) {
    const { errors } = await load({ "a.tf": resource("a"), "b.hcl": text });
    expect(errors.map(({ detail }) => detail)).toEqual([expect.stringMatching(/b\.hcl and a\.tf/)]);
  }
});

test("an empty .tf file does not make a .hcl program mixed", async () => {
  expect(names(await loadValid({ "a.tf": "# nothing\n", "b.hcl": resource("b") }))).toEqual(["b"]);
});

test.each(["main.tf", "main.hcl"])("other tools' files beside %s are no part of it", async (main) => {
  const program = await loadValid({
    [main]: resource("a"),
    "terragrunt.hcl": 'terraform { source = "x" }',
    "basic.tftest.hcl": 'run "x" {}',
    "image.pkr.hcl": 'variable "x" {}',
    "prod.backend.hcl": 'bucket = "state"',
    ".terraform.lock.hcl": 'provider "a/b" {}',
  });
  expect([names(program), program.warnings]).toEqual([["a"], []]);
});

test("beside .tf files, a .hcl file with blocks of another tool is left alone", async () => {
  const program = await loadValid({ "main.tf": resource("a"), "root.hcl": "locals {}\nremote_state {}\ninputs = {}" });
  expect(program.module.dialect.name).toBe("terraform");
});

test("a misspelt block in a .hcl file is an error, not another tool's file", async () => {
  const { errors } = await load({ "main.hcl": resource("a"), "b.hcl": 'resouce "terraform_data" "b" {}' });
  expect(errors).toMatchObject([{ hint: 'Did you mean "resource"?' }]);
});

test("a root with only other tools' files has no program", async () => {
  expect(outline((await load({ "terragrunt.hcl": "inputs = {}" })).errors)).toEqual(["No program files"]);
  expect((await load({ "main.hcl.txt": resource("a") })).errors[0].hint).toContain("main.hcl.txt");
  expect(outline((await loadDirectory(join(temporaryDirectory(), "absent"))).errors)).toEqual(["Unreadable directory"]);
});

test("an upper-case extension is never skipped in silence", async () => {
  const { errors } = await load({ "main.hcl": resource("a"), "B.HCL": resource("b"), "terraform.TFVARS": "" });
  expect(errors.map(({ hint }) => hint)).toEqual([
    "Rename it to B.hcl, or move it away.",
    "Rename it to terraform.tfvars, or move it away.",
  ]);
});

test("symbolic links are followed, and a broken one is an error", async () => {
  const directory = temporaryDirectory({ "shared/a.txt": resource("a") });
  symlinkSync("shared/a.txt", join(directory, "a.hcl"));
  symlinkSync("user@host.1234", join(directory, ".#a.hcl"));
  const linked = await loadDirectory(directory);
  expect([names(linked), linked.diagnostics]).toEqual([["a"], []]);
  for (const name of ["b.hcl", "terraform.tfvars"]) symlinkSync("gone", join(directory, name));
  const { errors } = await loadDirectory(directory);
  expect(errors.map(({ detail }) => detail)).toEqual([
    "b.hcl cannot be read: it is a symbolic link whose target is missing.",
    "terraform.tfvars cannot be read: it is a symbolic link whose target is missing.",
  ]);
});

test("a syntax error does not make the names in its file undeclared", async () => {
  const { errors } = await load({ "a.hcl": "locals {\n  a = 1\n", "b.hcl": 'output "o" { value = local.a }' });
  expect(outline(errors)).toEqual([expect.stringContaining("a.hcl line 1")]);
});

test("an override merges lifecycle and options, and replaces other nested blocks, dynamic ones too", async () => {
  const { module } = await loadValid({
    "main.hcl": `resource "x_y" "a" {
      size = 1
      rule { port = 1 }
      disk { size = 1 }
      pulumi { protect = true }
      lifecycle { ignore_changes = [size] }
    }`,
    "z_override.hcl": `resource "x_y" "a" {
      dynamic "rule" {
        for_each = []
        content {}
      }
      pulumi { name = "b" }
      lifecycle { prevent_destroy = true }
    }`,
  });
  const { arguments: inputs, options, lifecycle } = module.resources.get("x_y.a");
  expect(inputs.blocks.map(({ name, dynamic }) => `${name} ${Boolean(dynamic)}`)).toEqual(["disk false", "rule true"]);
  expect([...inputs.attributes.keys(), ...options.keys()]).toEqual(["size", "protect", "name"]);
  expect(lifecycle).toMatchObject({ ignoreChanges: { kind: "written" }, preventDestroy: { value: true } });
});

test("a second load parses only the files that have changed, however little", async () => {
  const directory = temporaryDirectory({ "a.hcl": resource("a"), "b.hcl": resource("b") });
  const first = await loadDirectory(directory);
  writeFileSync(join(directory, "b.hcl"), resource("c"));
  const second = await loadDirectory(directory);
  expect(names(second)).toEqual(["a", "c"]);
  const fileOfA = ({ module }) => module.resources.get("terraform_data.a").range.file;
  expect(fileOfA(second)).toBe(fileOfA(first));
});
