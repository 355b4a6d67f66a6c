import { expect, test } from "vitest";
import { usesColor } from "../../../src/cli/command.ts";
import { COMMANDS } from "../../../src/cli/command-table.ts";
import { runCommand } from "../../../src/cli/run-command.ts";
import { manifest } from "../../../tools/project.mjs";

async function run(...args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const stream = (name: keyof typeof printed) => ({
    write(text: string) {
      printed[name] += text;
    },
  });
  const code = await runCommand(args, { environment: {}, stdout: stream("stdout"), stderr: stream("stderr") });
  return { code, ...printed };
}

test("--help lists every command, and with no command that is a usage error", async () => {
  const { code, stdout } = await run("--help");
  expect(code).toBe(0);
  for (const { name } of COMMANDS) expect(stdout).toContain(`\n  ${name}  `);
  expect(await run()).toEqual({ code: 2, stdout: "", stderr: stdout });
});

test.each(COMMANDS.map(({ name }) => name))("%s has --help with an example, and --version", async (name) => {
  const help = await run(name, "--help");
  expect(help).toMatchObject({ code: 0, stderr: "" });
  expect(help.stdout).toMatch(new RegExp(`Usage: pulumi-hcl ${name}.*Examples?:\\n.*pulumi-hcl ${name}`, "s"));
  expect(await run("help", name)).toEqual(help);
  expect(await run(name, "-version")).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: "" });
});

test.each([
  [["instal"], 'Unknown command "instal". Did you mean "install"?'],
  [["constructor"], 'Unknown command "constructor".'],
  [["uninstall", "--hlep"], 'Unknown option "--hlep". Did you mean "--help"?'],
  [["uninstall", "now"], 'Unexpected argument "now".\nRun "pulumi-hcl uninstall --help"'],
])("%j is a usage error", async (args, message) => {
  expect(await run(...args)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  [true, {}, true],
  [undefined, {}, false],
  [true, { NO_COLOR: "1" }, false],
  [true, { TERM: "dumb" }, false],
])("colour with isTTY %s and %j is %s", (isTTY, environment, expected) => {
  expect(usesColor({ isTTY }, { environment })).toBe(expected);
});
