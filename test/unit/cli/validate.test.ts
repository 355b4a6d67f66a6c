import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { validateModule } from "../../../src/runtime/validate.ts";
import { ROOT } from "../../../tools/project.mjs";
import { problemsIn, pulumiHcl } from "../../support/command.ts";
import { type Files, temporaryDirectory, writeFiles } from "../../support/files.ts";
import { casesIn, decoded } from "../../support/recorded-cases.ts";
import { FakeSchemas } from "../../support/schemas.ts";

const PROJECT = "name: app\nruntime: hcl\n";
const problems = (files: Files | string) =>
  problemsIn(temporaryDirectory(typeof files === "string" ? { "main.hcl": files } : files));
const errorsIn = async (directory: string) => (await problemsIn(directory)).filter((each) => each.startsWith("error"));

test("it accepts every recorded program that runs", async () => {
  let accepted = 0;
  for (const { name, steps } of casesIn("programs")) {
    const directory = temporaryDirectory({ "Pulumi.yaml": PROJECT });
    for (const [position, step] of steps.entries()) {
      writeFiles(directory, decoded(step.files));
      if (step.expect.error || !step.files || step.command === "destroy") continue;
      expect.soft(await errorsIn(directory), `${name} ${position + 1}`).toEqual([]);
      accepted++;
    }
  }
  expect(accepted).toBeGreaterThan(200);
});

const examples = readdirSync(join(ROOT, "examples"));
test.each([...examples, "component/acme-net", "../templates/hcl", ".."])("it accepts examples/%s", async (name) => {
  expect(await errorsIn(join(ROOT, "examples", name))).toEqual([]);
});

test("it follows main:, needs no value for a variable, and writes nothing", async () => {
  const directory = temporaryDirectory({
    "Pulumi.yaml": `${PROJECT}main: infra\n`,
    "infra/main.hcl": 'variable "a" {}\nresource "terraform_data" "b" { count = var.a }',
  });
  expect(await pulumiHcl(directory, ["validate"])).toEqual({ code: 0, stdout: "Valid.\n", stderr: "" });
  expect(readdirSync(directory, { recursive: true }).sort()).toEqual(["Pulumi.yaml", "infra", "infra/main.hcl"]);

  writeFiles(directory, { "infra/more.hcl": '# é\noutput "c" { value = var.b }' });
  const printed = await pulumiHcl(directory, ["validate"]);
  expect(printed).toMatchObject({ code: 1, stdout: "Not valid, with 1 error.\n" });
  expect(printed.stderr).toContain("on more.hcl line 2");
  const { code, stdout, stderr } = await pulumiHcl(directory, ["validate", "-json"]);
  expect([code, stderr]).toEqual([1, ""]);
  expect(JSON.parse(stdout)).toEqual({
    format_version: "1.0",
    valid: false,
    error_count: 1,
    warning_count: 0,
    diagnostics: [
      {
        severity: "error",
        summary: "Undeclared variable",
        detail: expect.stringContaining('no variable "b"'),
        range: {
          filename: "infra/more.hcl",
          start: { line: 2, column: 22, byte: 26 },
          end: { line: 2, column: 27, byte: 31 },
        },
      },
    ],
  });
});

test.each([
  ["Cycle", "locals {\na = local.b\nb = local.a\n}"],
  ["Unsupported argument", 'resource "terraform_data" "a" {\ninptu = 1\n}'],
  ["Unsupported attribute", 'resource "terraform_data" "a" {}\nlocals { b = terraform_data.a.nope }'],
  ["Invalid for_each argument", 'resource "terraform_data" "a" {\nfor_each = ["a"]\n}'],
  ["Invalid protect argument", 'resource "terraform_data" "a" {\nprotect = []\ncount = 0\n}'],
  [
    "Invalid use of an ephemeral value",
    'resource "terraform_data" "a" {\ninput = var.e\n}\nvariable "e" { ephemeral = true }',
  ],
])("it finds: %s", async (summary, text) => {
  expect(await problems(text)).toEqual([`error main.hcl:2 ${summary}`]);
});

test("a component block is an error only in a project, and each component of a package is checked", async () => {
  const component = { "main.hcl": 'pulumi {\ncomponent { name = "Net" }\n}' };
  expect(await problems(component)).toEqual([]);
  expect(await problems({ ...component, "Pulumi.yaml": PROJECT })).toEqual([
    "error main.hcl:2 Unexpected component block",
  ]);
  const broken = { "PulumiPlugin.yaml": "runtime: hcl", "modules/a/main.hcl": "locals { a = var.b }" };
  expect(await problems({ ...component, ...broken })).toEqual(["error modules/a/main.hcl:1 Undeclared variable"]);
});

test("a directory that is missing or holds no program is an error, in JSON too", async () => {
  expect(await problems({})).toEqual(["error No program files"]);
  const { code, stdout } = await pulumiHcl(temporaryDirectory(), ["validate", "--json", "nowhere"]);
  expect([code, JSON.parse(stdout).diagnostics[0].summary]).toEqual([1, "No such directory"]);
});

test.each(["main.hcl", "main.tf"])("a missing schema is one warning, and all else in %s is checked", async (name) => {
  const program = `provider "aws" { region = "north" }
    resource "aws_vpc" "a" {
      count = 2
      rule { port = provider::aws::port("http") }
    }
    data "aws_ami" "b" { owner = aws_vpc.a[0].owner.name }
    call "c" "describe" { detail = true }
    resource "aws_eip" "c" {}
    resource "terraform_data" "d" {
      input  = [data.aws_ami.b.id, call.c.describe.text, provider::aws::port("ssh")]
      parent = aws_eip.c
      protect = MISTAKE
    }`;
  const warning = `warning ${name}:1 Provider schema not available`;
  expect(await problems({ [name]: program.replace("MISTAKE", "true") })).toEqual([warning]);
  expect(await problems({ [name]: program.replace("MISTAKE", "[]") })).toEqual([
    `error ${name}:12 Invalid protect argument`,
    warning,
  ]);
});

test("constraints that no version meets are an error", async () => {
  const text = 'pulumi {\nrequired_providers {\naws = { version = "> 2, < 1" }\n}\n}';
  expect(await problems(text)).toEqual(["error main.hcl:3 No suitable provider version"]);
});

test("a remote module that has not been fetched is left out", async () => {
  const text = `module "net" {
      source = "git::file:///nowhere/net.git"
      cidr   = "10.0.0.0/16"
      lifecycle { ignore_changes = [tags] }
    }
    resource "terraform_data" "a" { input = module.net.id }`;
  expect(await problems(text)).toEqual(["warning main.hcl:2 Module left out"]);
});

test.each([
  ["main.tf", "warning"],
  ["main.hcl", "error"],
])("in %s, a wrong attribute in the content of a dynamic block is a(n) %s", async (name, severity) => {
  const rule = { type: "object", properties: { port: { type: "string" } } };
  const properties = { rules: { type: "array", items: { $ref: "#/types/acme:index:Rule" } } };
  const resources = { "acme:index:Wall": { properties, inputProperties: properties } };
  const schemas = new FakeSchemas([{ name: "acme", resources, types: { "acme:index:Rule": rule } }]);
  const severities = async (forEach: string, port: string) => {
    const directory = temporaryDirectory({
      [name]: `terraform {
          required_providers { acme = { source = "pulumi/acme" } }
        }
        variable "ports" {}
        resource "terraform_data" "a" {}
        resource "acme_wall" "b" {
          dynamic "rules" {
            for_each = ${forEach}
            content { port = ${port} }
          }
        }`,
    });
    const place = { projectDirectory: directory, programDirectory: directory, environment: { PULUMI_HOME: directory } };
    const found = await validateModule({ ...place, schemas, isProgram: true, signal: new AbortController().signal });
    return found.map((each) => each.severity);
  };
  expect(await severities("var.ports", "terraform_data.a.nope")).toEqual([severity]);
  expect(await severities("terraform_data.a.nope", "1")).toEqual(["error"]);
  expect(await severities("[1]", "terraform_data.a.nope")).toContain("error");
});

test.each(["create_before_destroy", "prevent_destroy", "destroy"])("%s is checked without a schema", async (flag) => {
  const program = (value: string) => `resource "random_pet" "a" {\n  lifecycle { ${flag} = ${value} }\n}`;
  expect(await problems(program('"perhaps"'))).toContain(`error main.hcl:2 Invalid ${flag} argument`);
  expect(await problems(program("true"))).toEqual(["warning main.hcl:1 Provider schema not available"]);
});

test("an automatic tfvars file that is not to be had is a warning, and a named one an error", async () => {
  const directory = temporaryDirectory({ "main.tf": 'variable "a" {}', "b.auto.tfvars": "\0GITCRYPT\0\u0001{" });
  symlinkSync("../missing.tfvars", join(directory, "terraform.tfvars"));
  expect(await problemsIn(directory)).toEqual(["warning File left out", "warning File left out"]);
  expect((await pulumiHcl(directory, ["graph"])).code).toBe(0);
  expect((await pulumiHcl(directory, ["validate", "-var-file=b.auto.tfvars"])).code).toBe(1);
});

test("a nested option is checked without a schema, unless it holds paths", async () => {
  const options = 'protect = "perhaps"\nhide_diffs = [length]\nparent = random_pet.b\nversion = "1.0.0"';
  const found = await problems(`resource "random_pet" "a" {\npulumi {\n${options}\n}\n}\nresource "random_pet" "b" {}`);
  expect(found.filter((each) => each.startsWith("error"))).toEqual(["error main.hcl:3 Invalid protect argument"]);
});
