import { expect, test } from "vitest";
import { COMMANDS } from "../../../src/cli/command-table.ts";
import { pulumiHcl } from "../../support/command.ts";
import { temporaryDirectory } from "../../support/files.ts";

const ESCAPE = "\u001b";
/** These read no program by themselves, so a broken one gives them nothing to report. */
const WITHOUT_PROGRAM = ["install", "lsp", "uninstall"];

test.each(COMMANDS.map(({ name }) => name))("%s prints colour only on a terminal", async (name) => {
  const directory = temporaryDirectory({ "Pulumi.yaml": "name: app\nruntime: hcl\n", "main.hcl": "locals {" });
  const printed = async (args: string[], isTTY: boolean) => {
    const { stdout, stderr } = await pulumiHcl(directory, [name, ...args], { isTTY });
    return stdout + stderr;
  };
  expect((await printed(["--help"], false)) + (await printed(["--nope"], false))).not.toContain(ESCAPE);
  if (WITHOUT_PROGRAM.includes(name)) return;
  expect(await printed([], false)).not.toContain(ESCAPE);
  expect(await printed([], true)).toContain(`${ESCAPE}[1;31mError:`);
});
