// What `pulumi-hcl test` prints and reads. test/e2e/recorded-suites.test.ts compares its verdicts with Terraform's.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../../tools/project.mjs";
import { problemsIn, pulumiHcl } from "../../support/command.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";
import { bytes, startServer, tarball } from "../../support/module-servers.ts";

const assertion = (condition: string, message = '"No."') =>
  `assert {\ncondition = ${condition}\nerror_message = ${message}\n}\n`;
const run = (name: string, ...body: string[]) => `run "${name}" {\n${body.join("\n")}\n}\n`;
const runTests = (files: Files, ...args: string[]) => pulumiHcl(temporaryDirectory(files), ["test", ...args]);

const MIXED = {
  "main.tf": 'resource "terraform_data" "a" { input = { zones = ["a", "b"] } }',
  "tests/a.tftest.hcl":
    run("good") +
    run("false", assertion('terraform_data.a.output == { zones = ["a", "c"] }', '"Zones <differ>."')) +
    run("broken", assertion("terraform_data.a.output.zones[5]")) +
    run("last"),
};

test.each(["templates/hcl", "examples/component/acme-net"])("the tests of %s pass, and leave no file", async (name) => {
  const before = readdirSync(join(ROOT, name), { recursive: true });
  const { code, stdout, stderr } = await pulumiHcl(ROOT, ["test", name]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(/\n\nSuccess! 2 passed, 0 failed\.\n$/);
  expect(readdirSync(join(ROOT, name), { recursive: true })).toEqual(before);
});

test("it prints Terraform's lines, and a false assertion with its source, its values and a diff", async () => {
  const { code, stdout, stderr } = await runTests(MIXED);
  expect(code).toBe(1);
  expect(stdout).toBe(`tests/a.tftest.hcl... in progress
  run "good"... pass
  run "false"... fail
  run "broken"... fail
  run "last"... skip
tests/a.tftest.hcl... tearing down
tests/a.tftest.hcl... fail

Failure! 1 passed, 2 failed, 1 skipped.
`);
  expect(stderr).toContain(`Error: Test assertion failed

  on tests/a.tftest.hcl line 6:
   6: condition = terraform_data.a.output == { zones = ["a", "c"] }
                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
    ├────────────────
    │ terraform_data.a.output is {"zones" = ["a", "b"]}
    │ Diff:
    │ --- left
    │ +++ right
    │   {
    │     "zones" = [
    │       "a",
    │ -     "b",
    │ +     "c",
    │     ]
    │   }

Zones <differ>.`);
});

test("--junit-xml and --json tell a failure from an error", async () => {
  const directory = temporaryDirectory(MIXED);
  const { stdout, stderr } = await pulumiHcl(directory, ["test", "-json", "-junit-xml=out/report.xml"]);
  const xml = readFileSync(join(directory, "out/report.xml"), "utf8");
  expect(xml).toContain('<testsuite name="tests/a.tftest.hcl" tests="4" skipped="1" failures="1" errors="1">');
  expect(xml).toMatch(/name="false".*\n *<failure message="Zones &lt;differ&gt;\.">Error: Test assertion failed/);
  expect(xml).toMatch(/name="broken".*\n *<error message="Invalid index">/);
  expect(xml).toMatch(/name="last".*\n *<skipped /);

  const messages = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(stderr).toBe("");
  expect(messages[1].test_abstract).toEqual({ "tests/a.tftest.hcl": ["good", "false", "broken", "last"] });
  expect(messages.find(({ type }) => type === "diagnostic")).toMatchObject({
    "@testrun": "false",
    diagnostic: { range: { start: { line: 6 } }, snippet: { values: [{ traversal: "terraform_data.a.output" }] } },
  });
  expect(messages.at(-1).test_summary).toEqual({ status: "error", passed: 1, failed: 1, errored: 1, skipped: 1 });
});

test("--verbose shows each plan and state", async () => {
  const main = 'variable "n" { default = 2 }\nresource "terraform_data" "a" {\ncount = var.n\ninput = var.n\n}';
  const tests = run("make") + run("shrink", "command = plan", "variables { n = 1 }");
  const { stdout } = await runTests({ "main.tf": main, "a.tftest.hcl": tests }, "--verbose");
  expect(stdout).toMatch(
    /# terraform_data\.a\[1\]:\nresource "terraform_data" "a" \{\n {4}id {5}= "[\da-f-]{36}"\n {4}input {2}= 2/,
  );
  expect(stdout).toMatch(/a\[0\] will be updated in-place\n[^#]*output = \(known after apply\)/);
  expect(stdout).toContain("# terraform_data.a[1] will be destroyed");
  expect(stdout).toContain("Plan: 0 to add, 1 to change, 1 to destroy.");
});

test.each([[[]], [["--json"]]])("no sensitive value is printed, with %j", async (flags) => {
  const directory = temporaryDirectory({
    "main.tf": `variable "pw" {
        sensitive = true
        validation {
          condition     = length(var.pw) > 6
          error_message = "Too short."
        }
      }
      resource "terraform_data" "a" { input = { user = "ada", pw = var.pw } }
      output "pw" {
        value     = var.pw
        sensitive = true
      }`,
    "a.tftest.hcl":
      run("whole", assertion('output.pw == "x"', '"It is ${var.pw}."')) +
      run("part", assertion('terraform_data.a.input == { user = "bob", pw = "x" }')) +
      run("passed_on", assertion('upper(run.whole.pw) == "x"')) +
      run("invalid", "command = plan", 'variables { pw = "hush2" }'),
  });
  const args = ["test", "--verbose", "--var=pw=hush-hush", "--junit-xml=r.xml", ...flags];
  const { stdout, stderr } = await pulumiHcl(directory, args);
  const all = stdout + stderr + readFileSync(join(directory, "r.xml"), "utf8");
  expect(all).not.toMatch(/hush/i);
  expect(all).toContain("output.pw has a sensitive value");
  expect(all).toContain('{"pw" = (sensitive value), "user" = "ada"}');
  expect(stdout).toContain("Failure! 0 passed, 4 failed.");
});

test("a .tofutest file takes its twin's place, and its mocks hold in a plan and for what exists", async () => {
  const override = (id: string) =>
    `override_resource {\ntarget = module.m[*].terraform_data.a\nvalues = { id = "${id}" }\n}`;
  const isId = (id: string) => assertion(`module.m[1].id == "${id}"`);
  const { stdout } = await runTests({
    "main.tf": 'module "m" {\nsource = "./m"\ncount = 2\n}',
    "m/main.tf": 'resource "terraform_data" "a" {}\noutput "id" { value = terraform_data.a.id }',
    "a.tftest.hcl": "not read",
    "a.tofutest.hcl":
      run("plan", "command = plan", override("a"), isId("a")) +
      run("apply", override("b"), isId("b")) +
      run("again", override("c"), isId("c")),
    "b.tofutest.json": '{"run": {"json": {}}}',
  });
  expect(stdout).toContain("Success! 4 passed, 0 failed.");
});

test("it takes what later Terraform and OpenTofu add to variables", async () => {
  const { stdout, stderr } = await runTests(
    {
      "main.tf": 'variable "a" { default = "default" }\nvariable "id" {}\noutput "id" { value = var.id }',
      "a.tftest.hcl":
        'test { parallel = true }\nvariable "sizes" { type = list(number) }\nvariables {\nid = uuid()\nlate = run.one.id\n}\n' +
        run(
          "one",
          "parallel = true",
          'variables {\nb = "${var.a}-${var.c}"\nc = var.sizes[0]\n}',
          assertion('var.b == "default-7"'),
        ) +
        run("two", assertion("output.id == var.late")),
    },
    '--var=sizes=["7"]',
  );
  expect(stdout, stderr).toContain("Success! 2 passed, 0 failed.");
});

test("a module's source may come from a run block's variable", async () => {
  const choosing = (name: string) => run(name, `variables { which = "${name}" }`, assertion(`module.m.o == "${name}"`));
  const { stdout, stderr } = await runTests({
    "main.tf": 'variable "which" {}\nmodule "m" { source = "./${var.which}" }',
    "a/main.tf": 'output "o" { value = "a" }',
    "b/main.tf": 'output "o" { value = "b" }',
    "a.tftest.hcl": choosing("a") + choosing("b"),
  });
  expect(stdout, stderr).toContain("Success! 2 passed, 0 failed.");
});

test.each([
  [["--filter=tests/b.tftest.hcl"], 1, 'Did you mean "tests/a.tftest.hcl"?'],
  [["--var-file=none.tfvars"], 1, "none.tfvars is not a file."],
  [["--var=novalue"], 2, "--var takes a name and a value"],
])("%j is refused before anything runs", async (args, expected, message) => {
  const { code, stdout, stderr } = await runTests(MIXED, ...args);
  expect({ code, stdout }).toEqual({ code: expected, stdout: "" });
  expect(stderr).toContain(message);
});

test("what needs the engine says so when there is no CLI, and leaves no stack", async () => {
  const environment = { PULUMI_HOME: temporaryDirectory(), PATH: temporaryDirectory() };
  const directory = temporaryDirectory({
    "main.hcl": 'resource "pulumi_stack_reference" "net" { name = "net" }',
    "a.tftest.hcl": run("real"),
    "b.tftest.hcl": run(
      "overridden",
      'override_resource {\ntarget = pulumi_stack_reference.net\nvalues = { outputs = { vpc = "v" } }\n}',
      assertion('pulumi_stack_reference.net.outputs.vpc == "v"'),
    ),
  });
  const { stdout, stderr } = await pulumiHcl(directory, ["test"], { environment });
  expect(stdout).toMatch(/"real"\.\.\. fail.*"overridden"\.\.\. pass/s);
  expect(stderr).toContain("Put pulumi on PATH");
  expect(readdirSync(join(environment.PULUMI_HOME, "hcl", "tests"))).toEqual([]);
});

test("validate checks the tests and their modules, and fmt formats them", async () => {
  const directory = temporaryDirectory({
    "main.tf": 'output "a" { value = 1 }\n',
    "tests/setup/main.tf": 'output "a" { value = local.nope }\n',
    "tests/a.tftest.hcl":
      run("one", "comand = plan", "expect_failures = [var.nope]", assertion("output.b == run.two.a")) +
      run("two", 'module { source = "./tests/setup" }', "override_module { target = module.nope }"),
    "tests/a.tfmock.hcl": 'mock_data "a_b" {\ndefaults={}\n}\n',
  });
  expect((await problemsIn(directory)).sort()).toEqual([
    "error tests/a.tftest.hcl:2 Unsupported argument",
    "error tests/a.tftest.hcl:3 Invalid expect_failures entry",
    "error tests/a.tftest.hcl:5 Unavailable run block",
    "error tests/a.tftest.hcl:5 Undeclared output",
    "error tests/setup/main.tf:1 Undeclared local value",
    "warning tests/a.tftest.hcl:12 Invalid override target",
  ]);
  expect((await pulumiHcl(directory, ["validate", "--no-tests"])).code).toBe(0);
  expect((await pulumiHcl(directory, ["fmt", "-r"])).stdout).toBe("tests/a.tfmock.hcl\ntests/a.tftest.hcl\n");
});

test("a fetched module has its own copy, so that a test never writes into the cache", async () => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const source = server.serve("/m.tgz", bytes(await tarball({ "main.tf": 'output "path" { value = path.module }' })));
  const { stdout, stderr } = await runTests({
    "main.tf": `module "m" { source = "${source}" }`,
    "a.tftest.hcl": run("copied", assertion('module.m.path == ".terraform/modules/m"')),
  });
  expect(stdout + stderr).toContain("Success! 1 passed");
});
