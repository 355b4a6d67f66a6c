import { expect, test } from "vitest";
import { run } from "./run-helper.ts";

const reading = (body: string) => `data "terraform_remote_state" "s" {\n${body}\n}
  output "n" { value = tostring(data.terraform_remote_state.s.outputs.n) }`;

test("a number in a state file keeps its digits", async () => {
  const { monitor } = await run({
    "main.tf": reading('backend = "local"'),
    "terraform.tfstate": '{"version": 4, "outputs": {"n": {"value": 12345678901234567890123, "type": "number"}}}',
  });
  expect(monitor.stackOutputs?.get("n")).toMatchObject({ value: "12345678901234567890123" });
});

test.for([
  ['backend = "s3"', "line 2: Unsupported backend"],
  ['backend = "local"', "line 1: Unable to find remote state"],
  ['backend = "local"\nconfig = { pth = "x" }', "line 3: Invalid backend configuration"],
  ['backend = "local"\nconfig = { path = "main.tf" }', "line 2: Invalid state file"],
])("%j is refused", async ([body, problem]) => {
  expect((await run({ "main.tf": reading(body) })).problems).toEqual([`main.tf ${problem}`]);
});
