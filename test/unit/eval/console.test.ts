import { PassThrough } from "node:stream";
import { describe, expect, test, vi } from "vitest";
import { runCommand } from "../../../src/cli/run-command.ts";
import { type Files, temporaryDirectory } from "../../support/files.ts";

const MODULE = {
  "main.hcl": `
    variable "region" { default = "north" }
    variable "required" { type = number }
    variable "token" {
      default   = "hunter2"
      sensitive = true
    }
    locals {
      name   = "app-\${var.region}"
      broken = [][length(var.region)]
    }
    resource "terraform_data" "server" {}
  `,
};

function start(args: string[], files: Files, isTTY = false, environment = {}) {
  const [stdin, stdout, stderr] = [0, 1, 2].map(() => Object.assign(new PassThrough({ encoding: "utf8" }), { isTTY }));
  const printed = { stdout: "", stderr: "" };
  stdout.on("data", (text) => (printed.stdout += text));
  stderr.on("data", (text) => (printed.stderr += text));
  const context = { cwd: temporaryDirectory(files), environment, installDirectory: "/", stdin, stdout, stderr };
  const exit = runCommand(["console", ...args], context as unknown as Parameters<typeof runCommand>[1]);
  return { stdin, printed, exit };
}

async function piped(input: string, args: string[] = [], files: Files = MODULE, environment = {}) {
  const { stdin, printed, exit } = start(args, files, false, environment);
  stdin.end(input);
  return { code: await exit, ...printed };
}

describe("with piped input", () => {
  test("prints each value, with resources and variables that have no value unknown", async () => {
    const { code, stdout } = await piped("local.name\n\n# note\nvar.token\nvar.required\nterraform_data.server.id");
    expect(stdout).toBe('"app-north"\n(sensitive value)\n(known after apply)\n(known after apply)\n');
    expect(code).toBe(0);
  });

  test("goes on through open brackets, heredocs and comments", async () => {
    const { stdout } = await piped('max(\r\n1,\r\n2)\r\ntrimspace(<<EOT\n(\nEOT\n)\n/* (\n*/ 3\n"("\n');
    expect(stdout).toBe('2\n"("\n3\n"("\n');
  });

  test("reports each error, goes on, and fails at the end", async () => {
    const { code, stdout, stderr } = await piped('var.regoin\n"open\nlocal.broken\nlocal.broken\n1\n[');
    expect([code, stdout]).toEqual([1, "1\n"]);
    expect(stderr).toContain('Did you mean "region"?');
    expect(stderr.match(/on main\.hcl line 10/g)).toHaveLength(2);
    expect(stderr.match(/^Error: /gm)).toHaveLength(5);
  });

  test("takes --var over the environment", async () => {
    const environment = { TF_VAR_region: "east", TF_VAR_required: "7" };
    const { stdout } = await piped("local.name\nvar.required\n", ["--var", "region=a=b"], MODULE, environment);
    expect(stdout).toBe('"app-a=b"\n7\n');
    expect(await piped("", ["--var", "regoin=x"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"region"'),
    });
  });

  test("works in an empty directory, but not in a broken module", async () => {
    expect(await piped("1 + 1\n", [], {})).toEqual({ code: 0, stdout: "2\n", stderr: "" });
    expect(await piped("1\n", [], { "main.hcl": "locals {" })).toMatchObject({ code: 1, stdout: "" });
  });
});

test("--json answers every line with one line", async () => {
  const { code, stdout } = await piped('"[1]"\n"var.token"\n"1 / 0"\n"nope("\n1 + 1\n', ["--json"]);
  expect(code).toBe(0);
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { shown: "[\n  1,\n]", json: "[1]" },
    { shown: "(sensitive value)" },
    { shown: "+Inf" },
    { error: expect.stringContaining("Unclosed bracket") },
    { error: expect.stringContaining("JSON string") },
  ]);
});

test("a terminal has continuation, history, completion and Ctrl-C", async () => {
  const { stdin, printed, exit } = start([], MODULE, true);
  const type = async (keys: string, expected: string) => {
    printed.stdout = "";
    stdin.write(keys);
    await vi.waitFor(() => expect(printed.stdout).toContain(expected), { interval: 2, timeout: 10_000 });
  };
  await type("", "> ");
  await type("max(20,\r", ". ");
  await type("6 * 7)\r", "42\n");
  await type("11 * 11\r", "121\n");
  await type("\x1b[A\r", "121\n");
  await type("local.na", "local.na");
  await type("\t", "me");
  await type("\r", '"app-north"');
  await type("[1,\r", ". ");
  await type("\x03", "> ");
  await type("3 * 3\r", "9\n");
  stdin.write("exit\r");
  expect([await exit, printed.stderr]).toEqual([0, ""]);
});
