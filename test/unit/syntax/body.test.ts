import { describe, expect, test } from "vitest";
import { readAttributes, readBody } from "../../../src/syntax/body.ts";
import { printExpression } from "../../../src/syntax/print.ts";
import { textOf } from "../../../src/syntax/source.ts";
import * as written from "../../../src/syntax/static.ts";
import { bodyOf, expressionOf, outline } from "./helpers.ts";

const SCHEMA = {
  attributes: ["count"],
  required: ["value"],
  blocks: [{ type: "resource", labels: ["type", "name"] }, { type: "lifecycle" }],
};

function read(text, schema = SCHEMA) {
  const diagnostics = [];
  const content = readBody(bodyOf(text, /^[[{]/.test(text) ? "main.tf.json" : "main.tf"), schema, diagnostics);
  const headers = content.blocks.map(({ type, labels }) => [type, ...labels.map(({ text }) => text)].join(" "));
  return { ...content, headers, diagnostics };
}

describe("readBody", () => {
  test.each([
    "value = 1\nresource a x {}\nresource a y {}\nresource a y {}\nlifecycle {}\nresource b z {}\n",
    '{"//": 1, "value": 1, "resource": {"a": {"x": {}, "y": [{}, {}]}}, "lifecycle": {}, "resource": {"b": {"z": {}}}}',
    '[{"value": 1}, {"resource": [{"a": [{"x": {}}, {"y": {}}]}, {"a": {"y": {}, "no": null}}]},' +
      '{"lifecycle": [{}], "resource": {"b": {"z": {}}}}]',
  ])("reads %j", (text) => {
    const { attributes, headers, diagnostics } = read(text);
    expect(diagnostics).toEqual([]);
    expect([...attributes.keys()]).toEqual(["value"]);
    expect(headers).toEqual(["resource a x", "resource a y", "resource a y", "lifecycle", "resource b z"]);
  });

  test("reports all that does not fit, with what was probably meant", () => {
    const text = "cuont = 1\nlifecycle = {}\nresouce a b {}\ncount {}\nresource a {}\nlifecycle a {}\nconstructor {}\n";
    const { diagnostics, blocks } = read(text);
    expect(blocks).toEqual([]);
    expect(outline(diagnostics).map((line, index) => [line, diagnostics[index].hint])).toEqual([
      ["1: Unsupported argument", 'Did you mean "count"?'],
      ["2: Unsupported argument", "Did you mean a block? Write it without the equals sign: lifecycle { … }"],
      ["3: Unsupported block type", 'Did you mean "resource"?'],
      ["4: Unsupported block type", "Did you mean an argument? Write it with an equals sign: count = …"],
      ["5: Missing name for resource", 'Write it as: resource "<type>" "<name>" { … }'],
      ["6: Extra label for lifecycle", "Write it as: lifecycle { … }"],
      ["7: Unsupported block type", undefined],
      ["1: Missing required argument", undefined],
    ]);
  });

  test("reports the same in JSON", () => {
    const { diagnostics } = read('{"cuont": 1,\n"count": 1, "count": 2,\n"resource": {"a": {}},\n"lifecycle": 1\n}');
    expect(outline(diagnostics)).toEqual([
      "1: Unsupported property",
      "2: Duplicate argument",
      "3: Missing block label",
      "4: Incorrect JSON value type",
      "5: Missing required argument",
    ]);
    expect(diagnostics[0].hint).toBe('Did you mean "count"?');
  });

  test.each(["value = 1\n__proto__ = 2\n", '{"value": 1, "//": "note", "__proto__": 2}'])(
    "a partial read of %j leaves the rest",
    (text) => {
      const { rest, diagnostics } = read(text, { ...SCHEMA, partial: true });
      expect([...readAttributes(rest, diagnostics).keys()]).toEqual(["__proto__"]);
      expect(diagnostics).toEqual([]);
    },
  );

  test("readAttributes refuses blocks", () => {
    const diagnostics = [];
    readAttributes(bodyOf("a = 1\ntags {}\n"), diagnostics);
    expect(outline(diagnostics)).toEqual(['2: Unexpected "tags" block']);
  });
});

describe("expressions as written", () => {
  const inJson = (text) => bodyOf(JSON.stringify([text]), "main.tf.json").value.items[0];

  test.each([expressionOf, inJson])("keywords, types and traversals read alike in both syntaxes", (parse) => {
    expect(["all", "null", "a.b", "1"].map((text) => written.asKeyword(parse(text)))).toEqual([
      "all",
      "null",
      undefined,
      undefined,
    ]);
    expect(printExpression(written.asWritten(parse("list( string )")))).toBe("list(string)");
    const { root, steps } = written.asTraversal(parse('a.b["c"][0]'));
    expect([root, ...steps.map((step) => step.name ?? `${step.keyType} ${step.key}`)]).toEqual([
      "a",
      "b",
      "string c",
      "number 0",
    ]);
    expect(textOf(steps[2].range)).toBe("[0]");
    expect(["a[b]", "a[*].b", "f().a", '"a"', "(a)"].filter((text) => written.asTraversal(parse(text)))).toEqual([]);
  });

  test("a JSON string that is no expression says why", () => {
    expect(outline(written.asWritten(inJson("list(")).diagnostics)).toEqual(["1: Unclosed bracket"]);
  });

  test("keys have names when they are words or literal strings", () => {
    const items = written.asObject(expressionOf('{ a = 1, "b" = 1, null = 1, "" = 1, (c) = 1, "${d}" = 1 }'));
    expect(items.map(({ key }) => written.asKeyName(key))).toEqual(["a", "b", "null", "", undefined, undefined]);
  });

  test("anything computed is reported", () => {
    const diagnostics = [];
    const computed = expressionOf("concat(a)");
    expect(written.readList(computed, diagnostics)).toEqual([]);
    expect(written.readObject(computed, diagnostics)).toEqual([]);
    expect(written.readTraversal(computed, diagnostics)).toBeUndefined();
    expect(outline(diagnostics)).toEqual(["1: List required", "1: Object required", "1: Reference required"]);
  });
});
