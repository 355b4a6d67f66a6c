import { expect, test } from "vitest";
import { usesColor } from "../../../src/cli/command.ts";
import { COMMANDS } from "../../../src/cli/command-table.ts";
import { parseArguments } from "../../../src/cli/parse-arguments.ts";
import { runCommand } from "../../../src/cli/run-command.ts";
import { manifest } from "../../../tools/project.mjs";
import { pulumiHcl } from "../../support/command.ts";
import { temporaryDirectory } from "../../support/files.ts";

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
  expect(await run(name, "-no-color", "-help")).toEqual(help);
  expect(await run("help", name)).toEqual(help);
  expect(await run(name, "-version")).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: "" });
});

test.each([
  [["instal"], 'Unknown command "instal". Did you mean "install"?'],
  [["constructor"], 'Unknown command "constructor".'],
  [["uninstall", "--hlep"], 'Unknown option "--hlep". Did you mean "--help"?'],
  [["validate", "-var=a=hunter2"], 'Unknown option "-var".'],
  [["console", "-varfile=x"], 'Unknown option "-varfile". Did you mean "-var-file"?'],
  [["fmt", "-recurse"], 'Unknown option "-recurse".'],
  [["export", "-state=x"], 'Unknown option "-state".'],
  [["fmt", "-check=perhaps"], 'The option "-check" takes only true or false.'],
  [["-json", "validate"], 'Unknown option "-json".'],
  [["plan", "-out=x"], "run `pulumi preview`"],
  [["apply"], "run `pulumi up`"],
  [["init"], "run `pulumi install`"],
  [["help", "workspace"], "`pulumi stack select`"],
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

test("short options may be joined, and nothing after -- is an option", () => {
  const options = {
    yes: { type: "boolean", short: "y", description: "" },
    stack: { type: "string", short: "s", description: "" },
  } as const;
  expect(parseArguments(["-ysprod", "-", "--", "-stack"], options)).toMatchObject({
    options: { yes: true, stack: "prod" },
    operands: ["-", "-stack"],
  });
});

test("-chdir moves the command, and -no-color holds on a terminal", async () => {
  const directory = temporaryDirectory({ "app/main.tf": "locals { a = var.b }" });
  const printed = async (...args: string[]) => (await pulumiHcl(directory, args, { isTTY: true })).stderr;
  expect(await printed("-chdir=app", "graph")).toContain("\u001b[");
  expect(await printed("-chdir=app", "graph", "-no-color")).toMatch(/^Error: Undeclared variable/);
  expect(await printed("-chdir=none", "graph")).toContain("none is not a directory");
});
