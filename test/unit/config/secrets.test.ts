import { expect, test } from "vitest";
import { pulumiHcl } from "../../support/command.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

const variable = (...lines: string[]) => `variable "v" {\n${lines.join("\n")}\nsensitive = true\n}\n`;
const latin1 = (text: string) => Buffer.from(text, "latin1");

async function printedBy(command: string, files: Files) {
  const { code, stdout, stderr } = await pulumiHcl(temporaryDirectory(files), command.split(" "));
  expect(code).toBe(1);
  return stdout + stderr;
}

const BROKEN: [string, Files][] = [
  ["a default with no closing quote", { "main.hcl": variable('default = "hunter2') }],
  ["a default with a stray word", { "main.hcl": variable('default = "a" hunter2') }],
  ["a default with no closing bracket", { "main.hcl": variable('default = ["hunter2",') }],
  ["a default with a bad escape", { "main.hcl": variable('default = "hunter2\\q"') }],
  ["a default in curly quotes", { "main.hcl": variable("default = “hunter2”") }],
  ["a default in Latin-1", { "main.hcl": latin1(variable('default = "hunter2é"')) }],
  ["a default given twice", { "main.hcl": variable('default = "hunter2"', 'default = "hunter2"') }],
  ["tfvars with no closing quote", { "main.hcl": variable(), "terraform.tfvars": 'v = "hunter2' }],
  ["tfvars in Latin-1", { "main.hcl": variable(), "terraform.tfvars": latin1('v = "hunter2é"') }],
  ["tfvars beside a broken program", { "main.hcl": `${variable()}}`, "terraform.tfvars": 'v = "hunter2' }],
];

test.each<[string, Files]>([
  ...BROKEN,
  [
    "a default of the wrong type",
    { "main.hcl": variable("type = map(number)", 'default = {\nhunter2 = "hunter2"\n}') },
  ],
  ["a default without quotes", { "main.hcl": variable("default = hunter2") }],
  [
    "a default in an override",
    { "main.hcl": variable("type = number"), "override.hcl": 'variable "v" { default = "hunter2" }' },
  ],
  [
    "a default on the line of another mistake",
    { "main.tf.json": '{"variable": {"v": {"default": "hunter2", "sensitive": true, "typo": 1}}}' },
  ],
  ["a default in broken JSON", { "main.tf.json": '{"variable": {"v": {"default": "hunter2" "sensitive": true}}}' }],
  ["tfvars of the wrong type", { "main.hcl": variable("type = number"), "a.auto.tfvars.json": '{"v": "hunter2"}' }],
  [
    "an argument of a module",
    { "main.hcl": 'module "m" {\nsource = "./m"\nv = "hunter2"\n}', "m/main.hcl": variable("type = number") },
  ],
])("no error quotes the secret of %s", async (_, files) => {
  const printed = await printedBy("validate", files);
  expect(printed).toMatch(/ line \d/);
  expect(printed + (await printedBy("validate --json", files))).not.toContain("hunter2");
});

test.each(BROKEN)("nor does fmt, for %s", async (_, files) => {
  expect(await printedBy("fmt", files)).not.toContain("hunter2");
});

test("the rest of the file is still quoted", async () => {
  const secret = variable('default = "hunter2"');
  expect(await printedBy("validate", { "main.hcl": `${secret}locals {\na = 1 2\n}` })).toContain("a = 1 2");
  expect(await printedBy("validate", { "main.hcl": variable("type = bool", 'default = "hunter2"') })).toContain(
    "default = *********\n",
  );
});
