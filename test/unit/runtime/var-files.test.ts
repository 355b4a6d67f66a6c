import { expect, test } from "vitest";
import { writtenVarFiles } from "../../../src/runtime/var-files.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { pulumiHcl } from "../../support/command.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { run } from "./run-helper.ts";

const NAMES = ["a", "b", "c", "d", "e"];
const setting = (names: string, value: string) => Array.from(names, (name) => `${name} = "${value}"\n`).join("");
const FILES = {
  "main.tf": `${NAMES.map((name) => `variable "${name}" {}\n`).join("")}
    output "all" { value = join(" ", [${NAMES.map((name) => `var.${name}`)}]) }`,
  "z.auto.tfvars": setting("abcd", "automatic"),
  "env/first.tfvars": setting("abc", "first"),
  "second.json": '{"a": "second", "b": "second"}',
};

function runWith(varFiles: string, files: Files = FILES) {
  const config = new Map([
    ["hcl:varFiles", varFiles],
    ["test:a", "config"],
  ]);
  const environment = Object.fromEntries(NAMES.map((name) => [`TF_VAR_${name}`, "environment"]));
  return run(files, {}, { config, environment });
}

test.for([
  ['["env/first.tfvars", "second.json"]', "config second first automatic environment"],
  ['["second.json", "./env/first.tfvars"]', "config first first automatic environment"],
  ["second.json", "config second automatic automatic environment"],
  ["[]", "config automatic automatic automatic environment"],
] as const)("hcl:varFiles %s has the precedence of -var-file", async ([varFiles, expected]) => {
  expect((await runWith(varFiles)).monitor.stackOutputs?.get("all")).toMatchObject({ value: expected });
});

test.for([
  ['["prod.tfvars"]', "prod.tfvars is not a file"],
  ['["env"]', "env is not a file"],
  ['["bad/b.tfvars"]', "bad/b.tfvars line 2"],
  ['{"a": "b"}', "must be a list of paths"],
  ["[1]", "must be a list of paths"],
] as const)("hcl:varFiles %s stops the run", async ([varFiles, expected]) => {
  const files = {
    ...FILES,
    "s.tf": 'variable "s" { sensitive = true }',
    "bad/b.tfvars": '\ns = "hunter2',
    "terraform.tfvars": "s = 1",
  };
  const { diagnostics, failed, monitor } = await runWith(varFiles, files);
  expect(renderDiagnostics(diagnostics)).toContain(expected);
  expect(renderDiagnostics(diagnostics)).not.toContain("hunter2");
  expect([failed, monitor.registrations]).toEqual([true, []]);
});

test("without the engine, the files are those in the stack's own file", async () => {
  const projectDirectory = temporaryDirectory({ "Pulumi.prod.yaml": "config:\n  hcl:varFiles:\n    - a.tfvars\n" });
  expect(await writtenVarFiles({ projectDirectory, stack: "prod" })).toEqual(["a.tfvars"]);
  expect(await writtenVarFiles({ projectDirectory, stack: "dev" })).toEqual([]);
});

test("validate, console and graph take --var-file, from the current directory", async () => {
  const cwd = temporaryDirectory({
    "app/main.tf": 'variable "n" { type = number }\nvariable "m" {}',
    "good.tfvars": "n = 1\nm = 1",
    "bad.tfvars": 'n = "x"',
  });
  const args = ["app", "--var", "m=2", "--var-file", "bad.tfvars", "-var-file=good.tfvars"];
  expect(await pulumiHcl(cwd, ["console", ...args], { input: '"${var.n}${var.m}"' })).toMatchObject({
    stdout: '"12"\n',
  });
  for (const command of ["validate", "console", "graph"]) {
    expect((await pulumiHcl(cwd, [command, "app", "--var-file", "good.tfvars"])).code).toBe(0);
    const refused = await pulumiHcl(cwd, [command, "app", "--var-file", "bad.tfvars"]);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("bad.tfvars line 1") });
  }
});
