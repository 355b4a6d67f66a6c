import { describe, expect, test } from "vitest";
import { applyConstraint, readTypeConstraint } from "../../../src/eval/type-constraint.ts";
import { objectValue, unknownValue } from "../../../src/values/build.ts";
import { deepMarks, withMarks } from "../../../src/values/marking.ts";
import { comingFrom, resourcesIn } from "../../../src/values/marks.ts";
import { showValue } from "../../../src/values/show.ts";
import { BOOL, STRING } from "../../../src/values/type.ts";
import type { Value } from "../../../src/values/value.ts";
import { evaluated, expressionOf } from "../../support/evaluation.ts";

const identity = { urn: "urn:r", name: "r", type: "test:index:Thing" };
const attributes = evaluated('{ id = "a", n = 0, on = true, none = null, list = tolist(["a", "b"]) }');
const entries = new Map(attributes.kind === "object" ? attributes.entries : []).set("later", unknownValue(STRING));
const plain = objectValue(entries);
const resource = withMarks(objectValue(entries, identity), comingFrom(identity));
const maybe = unknownValue(BOOL);

const originsOf = (value: Value) => [...resourcesIn(deepMarks(value)?.origin)];

describe("the origin of a value", () => {
  test.each([
    "r.id",
    "r.list[0]",
    "[r][0].id",
    '["x"][r.n]',
    "{ a = 1 }[r.id]",
    "{ a = 1 }[sensitive(r.id)]",
    "{ a = 1 }[r.later]",
    "[r.id][maybe ? 0 : 1]",
    "-r.n",
    "r.n + 1",
    "[r.id] == []",
    "false && r.on",
    "false && r.missing",
    "r.missing && false",
    "maybe || r.on",
    "r.on ? 1 : 2",
    "true ? r.none : 1",
    'true ? [r.n] : ["a", "b"]',
    'true ? { a = r.none } : { a = "x" }',
    "maybe ? [r.id] : []",
    '"x${r.id}"',
    '"x${r.later}"',
    '"%{ if r.on }x%{ endif }"',
    '"%{ for x in r.list }.%{ endfor }"',
    '"%{ for x in split(",", r.later) }.%{ endfor }"',
    "[for x in r.list : 1]",
    "[for x in [1] : x if !r.on]",
    "[for x in [r.id] : x if maybe]",
    "{ for x in [1] : r.id => x }",
    "{ (r.id) = 1 }",
    '{ (maybe ? "a" : "b") = r.id }',
    "r[*].id",
    "r.none[*]",
    "[r][*].list[*]",
    "toset([r.id])",
    "max([r.n]...)",
    'format("a", slice(r.list, 0, 0)...)',
    'format(split(",", r.later)...)',
    "try(r.missing, 1)",
    "try(tonumber(r.id), 1)",
    "try([r.later])",
    "can(r.id)",
    "can(r.missing)",
    "recover(r.missing, 1)",
    "nonsensitive(sensitive(r.id))",
  ])("survives %s, and does not change its result", (text) => {
    const value = evaluated(text, { r: resource, maybe });
    expect(originsOf(value)).toEqual([identity]);
    expect(showValue(value)).toBe(showValue(evaluated(text, { r: plain, maybe })));
  });

  test("does not spread to a neighbour", () => {
    expect(originsOf(evaluated("[r.id, 1][1]", { r: resource }))).toEqual([]);
    expect(originsOf(evaluated("{ a = r, b = 1 }.b", { r: resource }))).toEqual([]);
  });

  test("survives a default that replaces a null", () => {
    const constraint = readTypeConstraint(expressionOf("object({ a = optional(number, 1) })"), []);
    expect(originsOf(applyConstraint(evaluated("{ a = r.none }", { r: resource }), constraint))).toEqual([identity]);
  });
});

describe("the identity of a resource", () => {
  test.each([
    "[r][0]",
    "{ a = r }.a",
    "true ? r : null",
    "(true ? [r] : [])[0]",
    "[for x in [r] : x][0]",
    "(r[*])[0]",
    "tolist([r, r])[1]",
    "sensitive(r)",
    "one(toset([r]))",
  ])("survives %s", (text) => {
    expect(evaluated(text, { r: resource })).toMatchObject({ resource: identity });
  });

  test("is not passed on to a derived object", () => {
    expect(evaluated("{ for k, v in r : k => v }", { r: resource })).toMatchObject({ resource: undefined });
  });
});
