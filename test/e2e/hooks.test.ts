import { expect, it } from "vitest";
import { createProject } from "../support/project.ts";

const program = (names: string) => `
locals { log = "steps.log" }
resource "pulumi_hook" "note" {
  command = ["sh", "-c", "echo $0 $1 >> \${local.log}", self.name, try(self.old_inputs.input, "new")]
}
resource "pulumi_stash" "item" {
  for_each = toset(${names})
  input    = each.key
  pulumi {
    name  = each.key
    hooks = { after_create = [pulumi_hook.note], before_delete = [pulumi_hook.note] }
  }
}`;

it("runs delete hooks after the program has ended, and in a destroy", async () => {
  const project = await createProject({ "main.hcl": program('["a", "b"]') });
  await project.up();
  expect(project.lines("steps.log").sort()).toEqual(["a new", "b new"]);

  project.write({ "main.hcl": program('["a"]'), "steps.log": "" });
  await project.up();
  await project.destroy("--run-program");
  expect(project.lines("steps.log")).toEqual(["b b", "a a"]);
});
