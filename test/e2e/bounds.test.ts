// Without a limit, each of these would end Node for want of memory, or run into the cap on CPU time.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { temporaryDirectory } from "../support/files.ts";
import { BASE_ENVIRONMENT } from "../support/process.ts";

function capped(megabytes: number, command: string, { program = "", input = "" }) {
  return spawnSync("sh", ["-c", `ulimit -c 0; ulimit -t 120; exec pulumi-hcl ${command}`], {
    cwd: temporaryDirectory({ "main.tf": program }),
    env: { ...BASE_ENVIRONMENT, NODE_OPTIONS: `--max-old-space-size=${megabytes}` },
    input,
    encoding: "utf8",
  });
}

function answers(megabytes: number, expressions: string[]): string[] {
  const input = expressions.map((text) => JSON.stringify(text)).join("\n");
  const { stdout } = capped(megabytes, "console --json", { input });
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line))
    .map(({ shown, error }) => shown ?? error);
}

const repeated = (text: string, thousands: number) =>
  `replace(format("%${thousands}s", ""), " ", replace(format("%1000s", ""), " ", "${text}"))`;
const SHARED = '[for s in [format("%100000s", "")] : [for a in range(1000) : [for b in range(10) : s]]]';

test("an expression that would fill the heap is an error with a line, and what follows still works", () => {
  const filling = [
    'try([for a in range(1000) : [for b in range(1000) : { x = a, y = "${b}-" }]], 0)',
    "setproduct(range(1000), range(1000), [1], [1])",
    `jsondecode("[\${${repeated("[],", 1000)}}1]")`,
    `yamldecode(${repeated("- a\\n", 1000)})`,
    `csvdecode(${repeated("ab\\n", 2000)})`,
    `strrev(${repeated("abcdefgh", 2000)})`,
    `indent(200, ${repeated("\\n", 1000)})`,
    `jsonencode(${SHARED})`,
    SHARED,
  ];
  const stopped = expect.stringMatching(/Limit reached.*line 1.*The whole program may take at most \d+ MB/s);
  // What is shared takes no memory, and neither does what is dropped.
  const fitting = [`length(${SHARED})`, 'length([for a in range(200) : length(format("%1000000s", a))])'];
  expect(answers(64, [...filling, ...fitting])).toEqual([...filling.map(() => stopped), "1", "200"]);
});

test("one expression is stopped long before a large heap is full", () => {
  const texts = (count: number) => `length([for a in range(${count}) : format("%1000000s", a)])`;
  expect(answers(2000, [texts(1000), texts(300)])).toEqual([
    expect.stringContaining("One expression may take at most 512 MB"),
    "300",
  ]);
});

test.each([
  ['"ab"', '"${X}${X}"'],
  ["[1]", "concat(X, X)"],
])("locals that double %s are stopped", (first, next) => {
  const locals = Array.from({ length: 40 }, (_, at) => `a${at + 1} = ${next.replaceAll("X", `local.a${at}`)}`);
  const { status, stderr } = capped(64, "validate", { program: `locals {\na0 = ${first}\n${locals.join("\n")}\n}` });
  expect(stderr).toMatch(/^Error: Limit reached\s+on main\.tf line \d+.* MB of memory/s);
  expect(status).toBe(1);
});
