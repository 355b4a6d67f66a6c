import { describe, expect, test } from "vitest";
import { textOf } from "../../../src/syntax/source.ts";
import { stringValue, TRUE, tupleValue } from "../../../src/values/build.ts";
import { evaluated, tryEvaluating } from "../../support/evaluation.ts";

function onlyError(...args: Parameters<typeof tryEvaluating>) {
  const { value, diagnostics } = tryEvaluating(...args);
  expect(value.kind).toBe("unknown");
  expect(diagnostics).toHaveLength(1);
  const [{ summary, detail, hint, range }] = diagnostics;
  return { summary, text: `${detail} ${hint}`, at: range && textOf(range) };
}

describe("an error points at its cause and says what to do", () => {
  test.each([
    ["{ region = 1 }.regoin", "Unsupported attribute", ".regoin", 'Did you mean "region"?'],
    ["{ a = 1, b = 2 }.colour", "Unsupported attribute", ".colour", 'It has "a", "b".'],
    ["[{ id = 1 }].id", "Unsupported attribute", ".id", "[*].id"],
    ["(null).id", "Unsupported attribute", ".id", "is null"],
    ['tomap({ north = 1 })["nrth"]', "Invalid index", '["nrth"]', 'Did you mean "north"?'],
    ["[1, 2][2]", "Invalid index", "[2]", "the last index is 1"],
    ["[1][-1]", "Invalid index", "[-1]", "element()"],
    ["toset([1])[0]", "Invalid index", "[0]", "tolist()"],
    ['"a" + 1', "Invalid operand", '"a"', "template"],
    ["0 / 0", "Invalid arithmetic", "0 / 0", "Zero"],
    ["[] ? 1 : 2", "Invalid condition", "[]", "length(x) > 0"],
    ["true ? { a = [1] } : { a = 1 }", "Inconsistent conditional result types", undefined, "at a"],
    ['"a${[1]}"', "Invalid template value", "[1]", "join()"],
    ["[for x in 3 : x]", "Invalid collection in for", "3", "range()"],
    ['{ for x in ["k", "k"] : x => 1 }', "Duplicate object key", "x", "write ... after the value"],
    ["{ a.b = 1 }", "Ambiguous object key", "a.b", "parentheses"],
    ['uper("a")', "Unknown function", "uper", 'Did you mean "upper"?'],
    ["upper([])", "Invalid function argument", "[]", "a string is required"],
    ["max(1...)", "Invalid expansion", "1", "Remove the ..."],
    ["try([][0], {}.a)", "No argument of try succeeded", undefined, 'no attribute "a"'],
    ["var", "Incomplete reference", "var", "var.<name>"],
    ["data.thing", "Incomplete reference", "data", "data.<type>.<name>"],
    ["north", "Invalid reference", "north", "in quotes"],
  ])("%s", (text, summary, at, advice) => {
    expect(onlyError(text)).toEqual({ summary, at: at ?? text, text: expect.stringContaining(advice) });
  });

  test("a mistake in a loop is reported once, and independent ones together", () => {
    expect(tryEvaluating("[[for x in range(50) : x.a], 1 + true]").diagnostics).toHaveLength(2);
  });

  test("neither try nor a branch that is not taken hides a reference that does not resolve", () => {
    for (const text of ["try(var.a, 1)", "can(var.a)", "true ? 1 : var.a", "[for x in [1, 2] : try(var.a, 1)]"]) {
      expect(tryEvaluating(text).diagnostics.map(({ summary }) => summary)).toEqual(["Undeclared"]);
    }
  });

  test("recover gives its fallback the failure", () => {
    expect(evaluated("recover({}.a, error)")).toMatchObject({ value: 'This object has no attribute "a".' });
    expect(evaluated('recover(1, "no")')).toMatchObject({ value: 1 });
  });
});

describe("an error shows no sensitive value", () => {
  const symbols = {
    word: evaluated('sensitive("hunter2")'),
    pin: evaluated("sensitive(8675309)"),
    keyed: evaluated("sensitive({ hunter2 = [1] })"),
    words: evaluated('sensitive(["hunter2", "hunter2"])'),
    template: evaluated('sensitive("$${hunter2}")'),
    broken: evaluated('sensitive("$${hunter2 hunter2}")'),
  };

  test.each([
    "{ a = 1 }[word]",
    "tomap({ a = 1 })[word]",
    "[1][pin]",
    "[1][word]",
    "word + 1",
    "keyed.hunter",
    'keyed["other"]',
    "[keyed][*].other",
    "sensitive([nonsensitive(keyed)])[*].other",
    "{ for x in [word, word] : x => 1 }",
    "{ for x in words : x => 1 }",
    "[for x in words : { a = 1 }[x]]",
    "[for k, v in keyed : {}[k]]",
    "[for x in words : regex(x, 1)]",
    "[for x in words : cidrhost(x, 1)]",
    '"%{ for x in words }${{}[x]}%{ endfor }"',
    "true ? keyed : { (word) = 1 }",
    "true ? [keyed] : [{ (word) = 1 }]",
    "join(word, [keyed])",
    "transpose({ (word) = 1 })",
    "tonumber(word)",
    "parseint(word, 10)",
    "jsondecode(word)",
    "file(word)",
    "try({}[word], [][pin])",
    "templatestring(template, {})",
    "templatestring(broken, {})",
    'templatestring("$${{}[a]}", { a = word })',
    'templatestring("$${hunter}", keyed)',
    "[for x in [template] : templatestring(x, {})]",
    "[for x in sensitive([nonsensitive(template)]) : templatestring(x, {})]",
  ])("%s", (text) => {
    const { diagnostics } = tryEvaluating(text, symbols);
    expect(diagnostics).not.toEqual([]);
    // With the files that the ranges are in, since those are quoted too.
    expect(JSON.stringify(diagnostics)).not.toMatch(/hunter2|8675309/);
  });
});

describe("a limit gives a located error that try does not hide", () => {
  const million = tupleValue(Array(1_000_000).fill(TRUE));
  const long = stringValue("x".repeat(1_000_000));
  const doubling = `${"[for a in [".repeat(40)}1${"] : [a, a]][0]".repeat(40)}`;

  test.each([
    ["1e100001", "1e100000"],
    ["1e99999 * 1e99999", "1e100000"],
    ["1e-999999999", "1e-100000"],
    [doubling, "100,000,000 parts"],
    ['"%{ for i in range(300) }${long}%{ endfor }"', "268,435,456 characters"],
    [`${"[".repeat(501)}${"]".repeat(501)}`, "500 levels"],
    [`${"[for a in million : ".repeat(11)}1${"]".repeat(11)}`, "10,000,000 rounds"],
    ['[for t in ["$${templatestring(t, { t = t })}"] : templatestring(t, { t = t })]', "100 levels"],
  ])("case %#", (text, limit) => {
    const { summary, text: said, at } = onlyError(`try(${text}, 1)`, { million, long });
    expect([summary, typeof at]).toEqual(["Limit reached", "string"]);
    expect(said).toContain(limit);
  });

  test("templates that multiply are stopped before they are deep", () => {
    const t = stringValue("%{ for i in n > 0 ? [1, 2] : [] }${templatestring(t, { t = t, n = n - 1 })}%{ endfor }.");
    expect(evaluated("templatestring(t, { t = t, n = 2 })", { t })).toMatchObject({ value: "......." });
    expect(onlyError("templatestring(t, { t = t, n = 60 })", { t }).text).toContain("rounds");
  });

  test("what the parser allows fits on the stack", () => {
    expect(evaluated(`0${" + 1".repeat(990)}`)).toMatchObject({ value: 990 });
    expect(evaluated(`${"abs(".repeat(990)}1${")".repeat(990)}`)).toMatchObject({ value: 1 });
    expect(evaluated(`${"false ? 0 : ".repeat(990)}1`)).toMatchObject({ value: 1 });
    const deep = (leaf: string) => `${"[".repeat(498)}${leaf}${"]".repeat(498)}`;
    expect(evaluated(`(true ? ${deep("1")} : ${deep('"a"')}) == ${deep('"1"')}`)).toMatchObject({ value: true });
  });
});
