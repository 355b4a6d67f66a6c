import { expect, test } from "vitest";
import { nameOf } from "../../support/project.ts";
import { run } from "./run-helper.ts";

async function dependenciesOfInput(expression: string, lifecycle = "") {
  const { monitor, problems } = await run({
    "main.tf": `
      resource "terraform_data" "source" {
        input = "set"
        lifecycle { ${lifecycle} }
      }
      module "m" {
        source = "./m"
        typed  = terraform_data.source
      }
      resource "terraform_data" "reader" { input = ${expression} }`,
    "m/main.tf": `
      variable "typed" { type = object({ id = string, input = string }) }
      output "typed" { value = var.typed }`,
  });
  expect(problems).toEqual([]);
  const { dependencies, propertyDependencies } = monitor.registration("reader");
  expect(dependencies?.map(nameOf)).toContain("source");
  return propertyDependencies?.get("input")?.map(nameOf);
}

test.each([
  "terraform_data.source.input",
  '[terraform_data.source][0]["input"]',
  'upper(lookup(terraform_data.source, "input", ""))',
  "[for each in [terraform_data.source] : each.input]",
  "module.m.typed.input",
])("%s does not have its reader deleted early, since it is set", async (expression) => {
  expect(await dependenciesOfInput(expression)).toEqual([]);
});

test.each([
  "terraform_data.source.id",
  "[terraform_data.source.input, terraform_data.source.output]",
  "jsonencode(terraform_data.source)",
  "module.m.typed.id",
  "module.m.typed",
])("%s does, since it is computed", async (expression) => {
  expect(await dependenciesOfInput(expression)).toEqual(["source"]);
});

test("every read of a resource that creates first is a dependency", async () => {
  expect(await dependenciesOfInput("terraform_data.source.input", "create_before_destroy = true")).toEqual(["source"]);
});
