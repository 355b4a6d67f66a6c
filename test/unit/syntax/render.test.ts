import { expect, test } from "vitest";
import { error, warning } from "../../../src/syntax/diagnostic.ts";
import { renderDiagnostic } from "../../../src/syntax/render.ts";

/** The range is what stands between ‹ and ›. */
function rangeIn(marked, secret = false) {
  const file = { name: "main.hcl", text: marked.replace(/[‹›]/g, ""), secret };
  return { file, start: marked.indexOf("‹"), end: marked.indexOf("›") - 1 };
}

function excerpt(marked) {
  return renderDiagnostic(error("S", "", rangeIn(marked)))
    .split("\n")
    .slice(3);
}

test("a diagnostic shows its summary, place, source, detail and hint", () => {
  const diagnostic = error("Unknown name", "There is none.", rangeIn("a {\r\n  b = ‹var.x›\r\n}"), 'Did you mean "y"?');
  expect(renderDiagnostic({ ...diagnostic, address: "a.b[0]" })).toBe(`Error: Unknown name

  with a.b[0],
  on main.hcl line 2:
   2:   b = var.x
            ^^^^^

There is none.

Did you mean "y"?`);
});

test("colour and the label come only when asked for", () => {
  const diagnostic = warning("Old", "It is old.");
  expect(renderDiagnostic(diagnostic)).toBe("Warning: Old\n\nIt is old.");
  expect(renderDiagnostic(diagnostic, { bare: true })).toBe("Old\n\nIt is old.");
  expect(renderDiagnostic(diagnostic, { color: true })).toContain("\u001b[1;33mWarning:\u001b[0m");
});

test("the mark lines up under tabs, wide characters and combining marks", () => {
  expect(excerpt("\t名前e\u0301👨‍👩‍👧 = ‹値›")).toEqual(["   1:     名前e\u0301👨‍👩‍👧 = 値", `${" ".repeat(20)}^^`]);
});

test("an empty range, such as the end of a line or file, still has a mark", () => {
  expect(excerpt("a =‹›\r\n")).toEqual(["   1: a =", "         ^"]);
  expect(excerpt("a = [\n‹›")).toEqual(["   2:", "      ^"]);
});

test("a range of many lines shows its first few and its last", () => {
  expect(excerpt("a = ‹[\n  1,\n\n  3,\n  4,\n]› # end")).toEqual([
    "   1: a = [",
    "          ^",
    "   2:   1,",
    "        ^^",
    "   3:",
    "   …",
    "   6: ] # end",
    "      ^",
  ]);
});

test("a very long line is cut around the mark", () => {
  const [source, mark] = excerpt(`${"x".repeat(100_000)}‹here›${"y".repeat(100_000)}`);
  expect(source).toMatch(/^ {3}1: …x{40}herey{116}…$/);
  expect(mark.indexOf("^^^^")).toBe(source.indexOf("here"));
});

test("control characters do not reach the terminal", () => {
  expect(excerpt("‹a›\u001b[2J\u202e")[0]).toBe("   1: a\ufffd[2J\ufffd");
});

test("a secret file is never quoted", () => {
  expect(renderDiagnostic(error("Bad", "It is bad.", rangeIn("\n‹hunter2›", true)))).toBe(
    "Error: Bad\n\n  on main.hcl line 2 (not shown, because it is secret)\n\nIt is bad.",
  );
});

test.each([
  ["https://me:p@/w@host/a.zip", "https://**:****@host/a.zip"],
  ["git::https://token@host/a", "git::https://*****@host/a"],
  ["postgres://${var.user}:pw${var.x}@host", "postgres://${var.user}:**${var.x}@host"],
  ["git::ssh://git@host/a", "git::ssh://git@host/a"],
  ["https://host:8080/a@v1", "https://host:8080/a@v1"],
])("the URL %s is shown as %s", (url, shown) => {
  expect(excerpt(`‹source› = "${url}"`)[0]).toBe(`   1: source = "${shown}"`);
});
