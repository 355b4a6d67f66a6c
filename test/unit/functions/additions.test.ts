import { describe, expect, test } from "vitest";
import { objectValue, stringValue, unknownValue } from "../../../src/values/build.ts";
import { deepMarks, withMarks } from "../../../src/values/marking.ts";
import { comingFrom, resourcesIn } from "../../../src/values/marks.ts";
import { STRING } from "../../../src/values/type.ts";
import { evaluated } from "../../support/evaluation.ts";
import { outcome } from "./helpers.ts";

const identity = { urn: "urn:pulumi:dev::app::aws:s3/bucket:Bucket::logs", name: "logs", type: "aws:s3/bucket:Bucket" };
const symbols = {
  later: unknownValue(),
  text: unknownValue(STRING),
  bucket: withMarks(objectValue([["id", unknownValue(STRING)]], identity), comingFrom(identity)),
};

describe("the functions that Terraform 1.11 lacks", () => {
  test.each([
    ["deepmerge()", "{}"],
    ["deepmerge(null, { a = 1 }, tostring(null))", "{ a = 1 }"],
    [
      "deepmerge({ a = { x = 1, y = { p = 1 } } }, { a = { y = { q = 2 } } })",
      "{ a = { x = 1, y = { p = 1, q = 2 } } }",
    ],
    ["deepmerge({ a = [1], b = { x = 1 }, c = 1 }, { a = [2], b = null, c = {} })", "{ a = [2], b = null, c = {} }"],
    ["deepmerge({ a = { x = 1 } }, { a = 0 }, { a = { y = 2 } })", "{ a = { y = 2 } }"],
    ["deepmerge({ a = tomap({ x = 1 }) }, { a = tomap({ y = 2 }) })", "{ a = tomap({ x = 1, y = 2 }) }"],
    ['deepmerge(tomap({ x = 1 }), tomap({ y = "a" }))', '{ x = 1, y = "a" }'],
    ["deepmerge(tomap({ a = { x = 1 } }), null, tomap({ a = { x = 2 } }))", "tomap({ a = { x = 2 } })"],
    ["deepmerge({ a = { x = 1 }, b = 1 }, { a = later })", "{ a = later, b = 1 }"],
    ["deepmerge({ a = later }, { a = { x = 1 } })", "{ a = later }"],
    ["deepmerge({ a = later, b = text }, { a = 1, b = { x = 1 } })", "{ a = 1, b = { x = 1 } }"],
    ["deepmerge({ a = 1 }, later)", "later"],
    ["deepmerge({ a = sensitive({ x = 1 }), b = 1 }, { a = { y = 2 } })", "{ a = sensitive({}), b = 1 }"],
    ["deepmerge({ a = { x = sensitive(1) } }, { a = { y = 2 } })", "{ a = { x = sensitive(1), y = 2 } }"],
    ["entries({ b = 1, a = 2 })", 'tolist([{ key = "a", value = 2 }, { key = "b", value = 1 }])'],
    ['entries({ a = 1, b = "x" })', '[{ key = "a", value = 1 }, { key = "b", value = "x" }]'],
    ['entries(["x"])', 'tolist([{ key = 0, value = "x" }])'],
    ["entries({})", "tolist([])"],
    ["entries({ a = sensitive(1) })[0].key", '"a"'],
    ['list(1, "a")', 'tolist(["1", "a"])'],
    ["list()", "tolist([])"],
    ['map("a", 1, 2, "x")', 'tomap({ a = "1", 2 = "x" })'],
    ["map(text, 1)", "later"],
    ['map(sensitive("a"), 1)', "sensitive(1)"],
    ["[type(1), type(text), type(later), type(toset([true]))]", '["number", "string", later, "set of bool"]'],
    ["[type({ a = later }), type([1])]", '["object", "tuple"]'],
    ['urldecode("a+b%2B%C3%A9")', '"a b+é"'],
    ['base64gunzip("H4sIAAAAAAAA/0oEAAAA//8BAAD//0O+t+gBAAAA")', '"a"'],
    [
      '[for x in ["10.1.2.3", "10.1.0.0/16", "10.0.0.0/8", "10.2.0.0"] : cidrcontains("10.1.0.0/16", x)]',
      "[true, true, false, false]",
    ],
    ['cidrcontains("fd00::/8", "fdff::1")', "true"],
    ["[pulumiResourceName(bucket), pulumiresourcetype(bucket)]", '["logs", "aws:s3/bucket:Bucket"]'],
    ["pulumiResourceUrn([bucket][0])", `"${identity.urn}"`],
    ["assetArchive({ a = fileAsset(text) })", "later"],
  ])("%s", (call, expected) => {
    expect(outcome(call, symbols)).toBe(outcome(expected, symbols));
  });

  test.each([
    ["deepmerge(null, [])", "must be a map or an object"],
    ['entries("a")', "must be a map, an object or a list"],
    ["list(1, [])", "cannot be converted to a list"],
    ['map("a")', "no value"],
    ['map("a", 1, "a", 2)', "the same key"],
    ['urldecode("%zz")', "two hexadecimal digits"],
    ['base64gunzip("YQ==")', "not a whole gzip stream"],
    ['cidrcontains("10.0.0.0/8", "::1")', "IPv4 and the other is IPv6"],
    ["pulumiResourceName(merge(bucket))", "a whole resource"],
    ['assetArchive({ a = "x" })', '"a" is not an asset'],
    ['fileAsset("")', "must not be empty"],
    ['jsonencode(stringAsset("a"))', "no way to write an asset"],
    ['notImplemented("mimeType")', '"mimeType"'],
  ])("%s fails", (call, message) => {
    expect(outcome(call, symbols)).toContain(message);
  });

  test("assets and archives keep their sources as written", () => {
    const members = 'a = fileAsset("../a"), b = stringasset(""), c = remoteAsset("u"), d = fileArchive("d")';
    const archive = evaluated(`assetArchive({ ${members}, e = remoteArchive("v") })`);
    const content = archive.kind === "capsule" && archive.content.from === "members" ? archive.content.members : [];
    expect(Array.from(content, ([name, member]) => [name, member.type.name, member.content])).toEqual([
      ["a", "asset", { from: "path", source: "../a" }],
      ["b", "asset", { from: "text", source: "" }],
      ["c", "asset", { from: "uri", source: "u" }],
      ["d", "archive", { from: "path", source: "d" }],
      ["e", "archive", { from: "uri", source: "v" }],
    ]);
  });
});

describe("Terraform's built-in provider", () => {
  test("encode_tfvars lays its text out as Terraform does", () => {
    const variables = `{
      name = "a$\${b}\\n", zones = ["a", 1], rules = [{ p = 1 }, { p = 22, q = -1.5 }], e = true,
      tags = { "a b" = 1, long_key = null, m = { x = [] }, z = {} },
    }`;
    expect(evaluated(`provider::terraform::encode_tfvars(${variables})`)).toEqual(
      stringValue(
        'e    = true\nname = "a$${b}\\n"\nrules = [{\n  p = 1\n  }, {\n  p = 22\n  q = -1.5\n}]\n' +
          'tags = {\n  "a b"    = 1\n  long_key = null\n  m = {\n    x = []\n  }\n  z = {}\n}\nzones = ["a", 1]\n',
      ),
    );
  });

  test.each([
    ['encode_expr([1, "a", {}])', String.raw`"[1, \"a\", {}]"`],
    ["encode_expr([later])", "(known after apply)"],
    ['encode_tfvars({ "a b" = 1 })', "not an identifier"],
    ['decode_tfvars("a = [for x in [1] : x + 1]")', '{ "a" = [ 2, ] }'],
    ['decode_tfvars("a = 1\\nb = abs(1)")', "at line 2, column 5, function not allowed"],
    ['decode_tfvars("a {}")', "at line 1, column 1"],
  ])("%s", (call, expected) => {
    expect(outcome(`provider::terraform::${call}`, symbols)).toContain(expected);
  });
});

test("picking from many resources depends on the one picked", () => {
  const resource = (name: string) => withMarks(stringValue(name), comingFrom({ ...identity, name }));
  const all = objectValue(["a", "b"].map((name) => [name, resource(name)]));
  const origins = (text: string) =>
    Array.from(resourcesIn(deepMarks(evaluated(text, { all, later: symbols.later }))?.origin), ({ name }) => name);
  expect(origins('lookup(all, "b", null)')).toEqual(["b"]);
  expect(origins("element(values(all), 2)")).toEqual(["a"]);
  expect(origins("[length(all), keys(all)]")).toEqual([]);
  expect(origins("lookup(all, later)")).toEqual(["a", "b"]);
  expect(origins("flatten([values(all), later])")).toEqual(["a", "b"]);
});

test("what changes from run to run is unknown in a preview", () => {
  const changing = '[timestamp(), uuid(), bcrypt("a"), plantimestamp()]';
  expect(outcome(changing, {}, { preview: true, startedAt: new Date(86_400_999) })).toBe(
    `[ ${"(known after apply), ".repeat(3)}"1970-01-02T00:00:00Z", ]`,
  );
});
