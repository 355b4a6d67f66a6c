import { expect, test } from "vitest";
import { run } from "./run-helper.ts";

test("independent mistakes are reported together, and nothing is registered", async () => {
  const { problems, diagnostics, monitor } = await run(`resource "terraform_data" "a" { input = terraform_data.b.id }
    resource "terraform_data" "b" { input = terraform_data.a.id }
    resource "terraform_data" "c" { inptu = 1 }
    resource "terraform_dat" "d" {}
    output "e" { value = terraform_data.c.outptu }
    resource "terraform_data" "f" { import_id = "x" }`);
  expect(problems).toEqual([
    "main.hcl line 1: Cycle",
    "main.hcl line 3: Unsupported argument",
    "main.hcl line 4: Unknown type",
    "main.hcl line 5: Unsupported attribute",
    "main.hcl line 6: Unsupported option",
  ]);
  expect(diagnostics.map(({ hint }) => hint)).toContain('Did you mean "output"?');
  expect(monitor.registrations).toEqual([]);
});

test.for([true, false])("a failed validation registers nothing (preview: %s)", async (preview) => {
  const { problems, monitor } = await run(
    `resource "terraform_data" "innocent" {}
    variable "v" {
      default = 1
      validation {
        condition     = var.v > 1
        error_message = "Too small."
      }
    }`,
    { preview },
  );
  expect(problems).toEqual(['main.hcl line 2: Invalid value for variable "v"']);
  expect(monitor.registrations).toEqual([]);
});

test("an update finds an error behind a resource before it creates that resource", async () => {
  const { problems, monitor } = await run(`variable "key" { default = "missing" }
    resource "terraform_data" "a" {}
    resource "terraform_data" "b" { input = [terraform_data.a.id, { present = 1 }[var.key]] }`);
  expect(problems).toEqual(["main.hcl line 3: Invalid index"]);
  expect(monitor.registrations).toEqual([]);
});

test("a mistake that every instance meets is reported once, or a few times when each differs", async () => {
  const { diagnostics } = await run(`variable "none" { default = {} }
    resource "terraform_data" "same" {
      count = 50
      input = var.none["a"]
    }
    resource "terraform_data" "different" {
      count = 50
      input = var.none["k\${count.index}"]
    }`);
  expect(diagnostics).toHaveLength(11);
  expect(diagnostics[0]?.address).toBe("terraform_data.same[0]");
  expect(diagnostics[10]?.detail).toContain("40 more");
});

test("a step that the engine fails or skips fails the run", async () => {
  const { failed } = await run('resource "terraform_data" "a" {}', {
    onRegister: ({ name }) => (name === "a" ? { result: "failed" } : undefined),
  });
  expect(failed).toBe(true);
});

test.for([
  ["count = 1000001", "Invalid count argument"],
  ['for_each = toset(["a", null])', "Invalid for_each argument"],
  ["for_each = toset([1])", "Invalid for_each argument"],
  ['timeouts { create = "soon" }', "Invalid create argument"],
  ['parent = "urn"', "Invalid parent argument"],
  ['pulumi { name = sensitive("x") }', "Invalid name argument"],
  ["aliases = [tostring(terraform.applying)]", "Invalid aliases argument"],
  ["aliases = [{ nmae = 1 }]", "Invalid aliases argument"],
])("%s is refused", async ([argument, summary]) => {
  const { problems } = await run(`resource "terraform_data" "a" {\n${argument}\n}`);
  expect(problems).toEqual([`main.hcl line 2: ${summary}`]);
});

test("an import of an instance that does not exist is refused", async () => {
  const missing = await run(`resource "terraform_data" "a" { count = 1 }
    import {
      to = terraform_data.a[1]
      id = "x"
    }`);
  expect(missing.problems).toEqual(["main.hcl line 3: Import target does not exist"]);
});

test("an output that the engine cannot store is named before anything is registered", async () => {
  const { problems, monitor } = await run('resource "terraform_data" "a" {}\noutput "endless" { value = 1 / 0 }');
  expect(problems).toEqual(["main.hcl line 2: Output cannot be stored"]);
  expect(monitor.registrations).toEqual([]);
});

test("replace_triggered_by may name a missing part of an attribute, but not a missing instance", async () => {
  const triggeredBy = (entry: string) =>
    run(`resource "terraform_data" "a" { count = 1 }
      resource "terraform_data" "b" {
        lifecycle { replace_triggered_by = [${entry}] }
      }`);
  expect((await triggeredBy("terraform_data.a[0].input.x")).problems).toEqual([]);
  expect((await triggeredBy("terraform_data.a[1].input")).problems).toEqual(["main.hcl line 3: Invalid index"]);
});

test("an error is not hidden by the warning that foretold it", async () => {
  const { diagnostics, failed } = await run(`variable "on" { default = true }
    output "o" { value = var.on ? uper("a") : "a" }`);
  expect(failed).toBe(true);
  expect(diagnostics).toMatchObject([{ severity: "error", summary: "Unknown function" }]);
});
