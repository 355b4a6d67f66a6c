import { existsSync } from "node:fs";
import { join } from "node:path";
import { parse } from "shell-quote";
import { expect, test } from "vitest";
import { manifest, ROOT } from "../../tools/project.mjs";
import { pulumiHcl } from "../support/command.ts";
import { codeBlocks, PAGES, tokensOf } from "../support/docs.ts";
import { mirrorEnvironment } from "../support/driver.ts";
import { temporaryDirectory } from "../support/files.ts";
import { runProcess, succeeded } from "../support/process.ts";

const env = { PULUMI_HOME: temporaryDirectory(), PULUMI_SKIP_UPDATE_CHECK: "true", PULUMI_EXPERIMENTAL: "true" };
const OTHER_PROGRAMS = ["cd", "cp", "dot", "echo", "export", "git", "mkdir", "printf", "rm", "terraform"];
const INLINE_COMMAND = /^(pulumi|pulumi-hcl|npm|npx|node) (?![{=])/;

/** The words of each command in a line, without redirections and leading assignments. */
function commandsIn(line: string) {
  const commands: string[][] = [[]];
  const parts = parse(line.replace(/<[a-z][\w -]*>|\[\w+\]/g, "placeholder"), (name) => `$${name}`);
  for (const [position, part] of parts.entries()) {
    const words = commands.at(-1);
    if (/^(\||&&|\|\||;)$/.test(part.op)) commands.push([]);
    if (typeof part !== "string" || /^[<>]/.test(parts[position - 1]?.op)) continue;
    if (words.length > 0 || !/^\w+=/.test(part)) words.push(part);
  }
  return commands.filter((words) => words.length > 0);
}

const helps = new Map<string, Promise<{ code: number | null; stdout: string }>>();

function helpOf(program: string, path: string[]) {
  const key = [program, ...path].join(" ");
  const args = [...path, "--help"];
  if (!helps.has(key))
    helps.set(key, program === "pulumi-hcl" ? pulumiHcl(ROOT, args) : runProcess(program, args, { env }));
  return helps.get(key);
}

async function faultsIn([program, ...all]: string[]): Promise<string[]> {
  const args = all.includes("--") ? all.slice(0, all.indexOf("--")) : all;
  if (OTHER_PROGRAMS.includes(program)) return [];
  if (program === "npx" && args.includes("pulumi-hcl")) return faultsIn(args.slice(args.lastIndexOf("pulumi-hcl")));
  if (program === "node" || program.includes("/")) {
    const script = program === "node" ? args.find((arg) => !arg.startsWith("-")) : program;
    return existsSync(join(ROOT, script)) ? [] : [`no file ${script}`];
  }
  if (program === "npm" && ["run", "test", "start"].includes(args[0])) {
    const script = args[0] === "run" ? args[1] : args[0];
    return Object.hasOwn(manifest.scripts, script) ? [] : [`no script ${script}`];
  }
  if (!["pulumi", "pulumi-hcl", "npm"].includes(program)) return [`no check for the program ${program}`];

  // Each word that follows a command with subcommands must be one of them.
  const words = args.filter((arg) => !arg.startsWith("-"));
  let path = words.slice(0, 1);
  let help = await helpOf(program, path);
  while (help.stdout.includes("Available Commands:") && words.length > path.length) {
    const parent = help;
    path = words.slice(0, path.length + 1);
    help = await helpOf(program, path);
    if (help.stdout === parent.stdout) return [`no command ${path.join(" ")}`];
  }
  const isGeneralHelp = path.length > 0 && help.stdout === (await helpOf(program, [])).stdout;
  if (help.code !== 0 || isGeneralHelp) return [`no command ${path.join(" ")}`];
  const known = new Set(help.stdout.match(/(?<=[\s[|])--?\w[\w-]*/g));
  const flags = args.flatMap((arg) => /^--?\w[\w-]*/.exec(arg) ?? []);
  return flags.filter((flag) => !known.has(flag)).map((flag) => `no option ${flag}`);
}

async function faultsInLine(line: string) {
  const tarballs = line.match(/pulumi-hcl-[\d.]+tgz/g) ?? [];
  const stale = tarballs.filter((name) => name !== `pulumi-hcl-${manifest.version}.tgz`);
  return [...stale, ...(await Promise.all(commandsIn(line).map(faultsIn))).flat()];
}

test.each(PAGES)("the commands in %s exist, with their options", async (page) => {
  const scripted = codeBlocks(page, "sh").flatMap((text) => text.replaceAll("\\\n", "").split("\n"));
  const inline = tokensOf(page, "codespan").map(({ text }) => text);
  for (const line of [...scripted, ...inline.filter((text) => INLINE_COMMAND.test(text))]) {
    expect.soft(await faultsInLine(line), line).toEqual([]);
  }
});

test.each([
  ["pulumi upp", "no command upp"],
  ["A=b pulumi state forget x", "no command state forget"],
  ["cd x && pulumi up --yess", "no option --yess"],
  ["echo 1 | pulumi-hcl graph --dot > x", "no option --dot"],
  ["npx --yes pulumi-hcl instal", "no command instal"],
  ["npm run tset", "no script tset"],
])("that check rejects: %s", async (line, fault) => {
  expect(await faultsInLine(line)).toEqual([fault]);
});

test("the README's program runs by the README's commands", async () => {
  const [program] = codeBlocks("README.md", "hcl");
  const script = codeBlocks("README.md", "sh").find((text) => text.includes("pulumi up"));
  const cwd = temporaryDirectory({ "main.tf": program });
  const offline = { ...env, ...mirrorEnvironment(["time"]), PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true" };
  const { stdout } = succeeded(await runProcess("sh", ["-e", "-c", script], { cwd, env: offline }));
  const promised = tokensOf("README.md", "codespan").find(({ text }) => text.startsWith("["));
  expect(stdout).toContain(`\n${promised.text}\n`);
  expect(stdout).toMatch(/3 created.*3 deleted/s);
});
