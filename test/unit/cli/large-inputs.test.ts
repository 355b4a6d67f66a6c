// Each of these once did work for every pair of parts. They count that work, or show that its result is shared.
import { expect, test, vi } from "vitest";
import { PendingLines } from "../../../src/cli/console/pending-lines.ts";
import { namedFrom } from "../../../src/cli/print-diagnostics.ts";
import { checkFunctionNames } from "../../../src/eval/function-names.ts";
import { wireDiagnostic } from "../../../src/host/wire-diagnostic.ts";
import { error } from "../../../src/syntax/diagnostic.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { pulumiHcl } from "../../support/command.ts";
import { evaluated, expressionOf } from "../../support/evaluation.ts";
import { temporaryDirectory } from "../../support/files.ts";

const COUNT = 300;
const each = <Item>(make: (index: number) => Item): Item[] => Array.from({ length: COUNT }, (_, index) => make(index));

function countingReads<Target extends object>(target: Target) {
  const get = vi.fn(Reflect.get);
  return { counted: new Proxy(target, { get }), reads: () => get.mock.calls.length };
}

test("the parts of a template are read a few times each", () => {
  const template = expressionOf(`"${"${1}".repeat(COUNT)}"`);
  const { counted, reads } = countingReads(template.parts);
  checkFunctionNames({ ...template, parts: counted }, []);
  expect(reads()).toBeLessThan(10 * COUNT);
});

test("a flood of wrong names gets suggestions only at its start", async () => {
  const directory = temporaryDirectory({
    "main.tf": `module "m" {\nsource = "./m"\n${each((at) => `inpt${at} = module.m.outpt${at}`).join("\n")}\n}`,
    "m/main.tf": each((at) => `variable "input${at}" { default = 1 }\noutput "output${at}" { value = 1 }`).join("\n"),
  });
  const { stdout, stderr } = await pulumiHcl(directory, ["validate"]);
  expect(stdout).toContain(`${2 * COUNT} errors`);
  expect(["input", "output"].map((name) => stderr.split(`Did you mean "${name}`).length - 1)).toEqual([100, 100]);
});

test("a line with many errors is masked once, and again when it has a new secret", () => {
  const concealed = [];
  const file = { name: "a.tf", text: "a = hunter2", concealed };
  const errors = each(() => error("Wrong", "", { file, start: 0, end: 1 }));
  const masking = vi.spyOn(concealed, Symbol.iterator);
  expect(renderDiagnostics(errors)).toContain("hunter2");
  expect(masking).toHaveBeenCalledTimes(1);
  concealed.push({ file, start: 4, end: 11 });
  expect(renderDiagnostics(errors)).not.toContain("hunter2");
});

test("the diagnostics of a file share its renamed copy, and count its bytes as UTF-8", () => {
  const file = { name: "a.tf", path: "/p/a.tf", text: "aé€👍b" };
  const renamed = [0, 1, 2, 3, 5, 6].map((start) => namedFrom("/", error("Wrong", "", { file, start, end: start })));
  expect(new Set(renamed.map(({ range }) => range?.file)).size).toBe(1);
  expect(renamed.map((diagnostic) => wireDiagnostic(diagnostic).subject?.start?.byte)).toEqual([0, 1, 3, 6, 10, 11]);
});

test.each([
  ["a list", ["[", ...each((at) => `{ a = "${at}" },`), "]"]],
  ["a heredoc", ["upper(<<EOT", ...each((at) => `)${at}`), "EOT", ")"]],
])("the console does not read %s anew for each of its lines", (_, lines) => {
  const pending = new PendingLines();
  const joining = vi.spyOn(Array.prototype, "join");
  const unfinished = lines.map((line) => pending.add(line));
  const linesRead = joining.mock.contexts.reduce((sum, joined) => sum + joined.length, 0);
  joining.mockRestore();
  expect(unfinished.indexOf(false)).toBe(lines.length - 1);
  expect(linesRead).toBeLessThan(3 * COUNT);
});

test.each([65_535, 65_536, 140_000])("replace is right across its batches, for %d occurrences", (count) => {
  const text = "xab".repeat(count);
  expect(evaluated(`replace("${text}", "ab", "-") == "${"x-".repeat(count)}"`)).toMatchObject({ value: true });
});

test("a failed assertion shows only the lines around a difference", async () => {
  const condition = "local.all == [for at in local.all : at == 50 ? 0 : at]";
  const directory = temporaryDirectory({
    "main.tf": "locals { all = [for at in range(100) : at] }",
    "a.tftest.hcl": `run "a" {\nassert {\ncondition = ${condition}\nerror_message = "No."\n}\n}`,
  });
  const { stdout, stderr } = await pulumiHcl(directory, ["test"]);
  expect((stdout + stderr).replace(/[\s│]+/g, " ")).toContain("… 47, 48, 49, - 50, + 0, 51, 52, 53, …");
});
