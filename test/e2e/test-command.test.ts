// `pulumi-hcl test` as a process: interrupts, clean-ups that fail, Pulumi packages and --watch.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { mirrorEnvironment, requiredProviders } from "../support/driver.ts";
import { type Files, temporaryDirectory, writeFiles } from "../support/files.ts";
import { runProcess, startProcess, succeeded, waitFor } from "../support/process.ts";

function moduleWith(files: Files) {
  const cwd = temporaryDirectory(files);
  const home = temporaryDirectory();
  const options = {
    cwd,
    env: { ...mirrorEnvironment(["probe"]), PULUMI_HOME: home, PULUMI_CONFIG_PASSPHRASE: "theirs" },
  };
  const read = (name: string) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), "utf8") : "");
  return {
    cwd,
    home,
    options,
    read,
    start: (...args: string[]) => startProcess("pulumi-hcl", ["test", ...args], options),
    stacks: () => readdirSync(join(home, "hcl", "tests")),
  };
}

const OBJECT = 'resource "probe_object" "o" {\nname = "o"\nv = "x"\n}\n';

test("Ctrl-C skips the other run blocks, and destroys what was made with the provider's ephemeral token", async () => {
  const { cwd, read, start, stacks, home } = moduleWith({
    "main.tf": `${requiredProviders(["probe"])}${OBJECT}
      variable "token" {
        ephemeral = true
        default   = "expired"
      }
      provider "probe" { token = var.token }
      resource "probe_slow" "s" { wait_for = "never-\${probe_object.o.id}" }`,
    "a.tftest.hcl": 'variables { token = "valid" }\nrun "slow" {}\nrun "next" {}',
  });
  const { child, finished } = start();
  await waitFor("the slow create", () => read("calls.txt").includes("create slow waiting") || child.exitCode !== null);
  expect(read("objects/o")).toBe("x\n");
  child.kill("SIGINT");
  const { code, stdout, output } = await finished;
  expect(stdout, output).toMatch(/"slow"\.\.\. fail\n {2}run "next"\.\.\. skip\n/);
  expect({ code, objects: readdirSync(join(cwd, "objects")), stacks: stacks() }, output).toEqual({
    code: 1,
    objects: [],
    stacks: [],
  });
  expect(read("calls.txt")).toContain("delete slow");
  expect(existsSync(join(home, "credentials.json"))).toBe(false);
});

test("a clean-up that fails keeps the state encrypted, and the command that it prints finishes the job", async () => {
  const { cwd, home, options, read, start, stacks } = moduleWith({
    "main.tf": `${requiredProviders(["probe"])}
      resource "probe_object" "o" {
        name = "o"
        v    = sensitive("hush-hush")
        lifecycle { prevent_destroy = true }
        provisioner "local-exec" {
          when    = destroy
          command = "test ! -e busy"
        }
      }`,
    busy: "",
    "a.tftest.hcl": 'run "make" {}',
  });
  const { code, stdout, stderr } = await start().finished;
  expect(stdout).toMatch(/"make"\.\.\. pass\n.*tearing down\n.*fail\n\nFailure! 1 passed, 0 failed\.\n$/);
  expect(code).toBe(1);
  expect(stderr).toContain("  - probe_object.o\n");
  const [stack] = stacks();
  expect(readFileSync(join(home, "hcl/tests", stack, ".pulumi/stacks/test/default.json"), "utf8")).not.toContain(
    "hush",
  );

  rmSync(join(cwd, "busy"));
  expect(read("objects/o")).toBe("hush-hush\n");
  succeeded(await runProcess("sh", ["-c", `${/^ {2}(env .*)$/m.exec(stderr)?.[1]} --yes --skip-preview`], options));
  expect(readdirSync(join(cwd, "objects"))).toEqual([]);
});

test("Pulumi packages are mocked by their schemas, and a project's own component also runs for real", async () => {
  const { cwd, start, read } = moduleWith({});
  cpSync(join(ROOT, "examples/component"), cwd, { recursive: true });
  const assertion = (condition: string) => `assert {\ncondition = ${condition}\nerror_message = "No."\n}`;
  writeFiles(cwd, {
    "tests/real.tftest.hcl": `variables { vpn_key = "k" }\nrun "real" {\n${assertion('output.server_subnet == "10.0.1.0/24"')}\n}`,
    "tests/command/main.hcl":
      'resource "command_local_command" "c" {\ncreate = "touch ran"\nadd_previous_output_in_env = true\n}',
    "tests/command/explicit.hcl":
      'resource "pulumi_providers_command" "own" {}\nresource "command_local_command" "d" {\nprovider = pulumi_providers_command.own\ncreate = "touch ran"\n}',
    "tests/command.tftest.hcl": `mock_provider "command" {
        mock_resource "command_local_command" { defaults = { stdout = "mocked" } }
      }
      run "mocked" {
        module { source = "./tests/command" }
        ${assertion('command_local_command.c.stdout == "mocked" && length(command_local_command.c.id) == 8')}
        ${assertion('command_local_command.d.stdout == "mocked"')}
        ${assertion("command_local_command.c.add_previous_output_in_env && command_local_command.c.delete == null")}
      }`,
  });
  expect(succeeded(await start().finished).stdout).toContain("Success! 3 passed, 0 failed.");
  expect(existsSync(join(cwd, "ran"))).toBe(false);
  expect(read("Pulumi.yaml")).toBe(readFileSync(join(ROOT, "examples/component/Pulumi.yaml"), "utf8"));
});

test("--watch runs again after a change, also one that mends a broken file, until Ctrl-C", async () => {
  const { cwd, start } = moduleWith({
    "main.tf": 'output "a" {',
    "tests/a.tftest.hcl": 'run "a" {\nassert {\ncondition = output.a == 2\nerror_message = "No."\n}\n}',
  });
  const { child, finished } = start("--watch");
  let waits = 0;
  child.stderr?.on("data", (text: string) => {
    waits += text.split("Waiting for a change").length - 1;
  });
  for (const value of [1, 2]) {
    await waitFor("a round of tests", () => waits >= value);
    writeFiles(cwd, { "main.tf": `output "a" { value = ${value} }` });
  }
  await waitFor("the last round", () => waits >= 3);
  child.kill("SIGINT");
  const { code, stdout } = await finished;
  expect({ code, verdicts: stdout.match(/^\w+!/gm) }).toEqual({ code: 0, verdicts: ["Failure!", "Success!"] });
});
