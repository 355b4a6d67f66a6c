import { expect, test } from "vitest";
import { runProgram } from "../../../src/runtime/program.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

/** `sent` is the text that the engine makes of the files. */
async function deploy(declaration: string, sent: string, files: Files) {
  const program = `variable "v" { ${declaration} }\noutput "v" { value = var.v }`;
  const monitor = new FakeMonitor();
  const directory = temporaryDirectory({ "main.tf": program, ...files });
  const { diagnostics } = await runProgram(monitor.settings(directory, { config: new Map([["test:v", sent]]) }));
  return { kind: monitor.stackOutputs?.get("v")?.kind, diagnostics };
}

const inStack = (value: string) => ({ "Pulumi.dev.yaml": `config:\n  test:v: ${value}\n` });
const TAKEN_AS_STRING = ["Config value taken as a string"];

test.each<[string, string, Files, string, string[]]>([
  ["a list in the stack's file", "", inStack("[a]"), "tuple", []],
  ["a list, for type any", "type = any", inStack("[a]"), "tuple", []],
  ["a list, for type string", "type = string", inStack("[a]"), "string", []],
  ["a list behind an alias", "", { "Pulumi.dev.yml": "config:\n  other: &x [a]\n  v: *x" }, "tuple", []],
  ["a default in the project's file", "", { "Pulumi.yaml": "config:\n  v:\n    default: [a]" }, "tuple", []],
  [
    "a list in stackConfigDir",
    "",
    { "Pulumi.yaml": "stackConfigDir: stacks", "stacks/Pulumi.dev.yaml": "config:\n  test:v: [a]" },
    "tuple",
    [],
  ],
  ["a string that holds JSON", "", inStack(`'["a"]'`), "string", []],
  ["a secret string", "", inStack("{ secure: v1:abc }"), "string", []],
  ["a string in place of a list", "default = []", inStack(`'["a"]'`), "string", TAKEN_AS_STRING],
  ["from elsewhere, with a list as default", "default = []", {}, "tuple", []],
  ["from elsewhere, with a string as default", 'default = ""', {}, "string", []],
  ["from elsewhere, with no default", "", {}, "string", TAKEN_AS_STRING],
])("config that looks like a list: %s", async (_, declaration, files, kind, warnings) => {
  const result = await deploy(declaration, '["a"]', files);
  expect([result.kind, result.diagnostics.map(({ summary }) => summary)]).toEqual([kind, warnings]);
});

test.each([
  ["string", "098765432198", "98765432198", true],
  ["string", "1.10", "1.1", true],
  ["string", "2024-01-31", "2024-01-31 00:00:00 +0000 UTC", true],
  ["list(object({ id = string }))", "[{ id: 012 }]", '[{"id":10}]', true],
  ["list(object({ id = number }))", "[{ id: 1.50 }]", '[{"id":1.5}]', false],
  ["string", '"098765432198"', "098765432198", false],
  ["string", "100", "100", false],
  ["string", "10.0.0.0/8", "10.0.0.0/8", false],
])("for %s, whether %s lacks its quotes", async (type, written, sent, warns) => {
  const { diagnostics } = await deploy(`type = ${type}`, sent, inStack(written));
  const warning = { severity: "warning", detail: expect.stringContaining("Pulumi.dev.yaml line 2 has no quotes") };
  expect(diagnostics).toMatchObject(warns ? [warning] : []);
});
