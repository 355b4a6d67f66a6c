import { expect, test } from "vitest";
import { evaluate } from "../../../src/eval/evaluate.ts";
import { applyConstraint, readTypeConstraint } from "../../../src/eval/type-constraint.ts";
import { numberValue, objectValue, stringValue, tupleValue } from "../../../src/values/build.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { comingFrom } from "../../../src/values/marks.ts";
import type { Value } from "../../../src/values/value.ts";
import { expressionOf, scopeWith } from "../../support/evaluation.ts";

// Work on a big value that every instance repeats would make a program quadratic. Shared results show that it is not.

const instances = Array.from({ length: 100 }, (_, at) => {
  const identity = { urn: `urn:${at}`, name: `r${at}`, type: "test:index:Thing" };
  return withMarks(objectValue([["id", stringValue(`id${at}`)]], identity), comingFrom(identity));
});
const counted = tupleValue(instances);
const keyed = objectValue(instances.map((instance, at) => [`k${at}`, instance]));

const marked = withMarks(objectValue([["keyed", keyed]]), instances[0].marks);

const membersOf = (value: Value) => ("items" in value && value.items) || ("entries" in value && value.entries);

test.each([
  "counted[*].id",
  "i > 0 ? counted : []",
  "i > 0 ? counted : [{ id = i }]",
  "i > 0 ? keyed : {}",
  "values(keyed)[*].id",
  'concat(counted[*].id, [""])',
  "values(marked.keyed)",
  "(i > 0 ? { all = counted, n = i } : { all = [], n = 0 }).all",
  "toset(counted[*].id)",
  "try(counted, [])",
])("two instances share the members of %s", (text) => {
  const expression = expressionOf(text);
  const [first, second] = [1, 2].map((i) =>
    evaluate(expression, scopeWith({ counted, keyed, marked, i: numberValue(i) }), []),
  );
  expect(membersOf(first)).toBeTruthy();
  expect(membersOf(second)).toBe(membersOf(first));
});

test("a splat is not shared when its key varies", () => {
  const expression = expressionOf("counted[*][name]");
  const kindWith = (name: string) => evaluate(expression, scopeWith({ counted, name: stringValue(name) }), []).kind;
  expect(["id", "other"].map(kindWith)).toEqual(["tuple", "unknown"]);
});

test("a template is rendered anew each time", () => {
  const expression = expressionOf('templatestring("$${uuid()}", keyed)');
  const [first, second] = [1, 2].map(() => evaluate(expression, scopeWith({ keyed }), []));
  expect(second).not.toEqual(first);
});

test("the instances of a module share a variable's defaults and conversion", () => {
  const constraint = readTypeConstraint(expressionOf("list(object({ id = string, n = optional(number, 1) }))"), []);
  expect(membersOf(applyConstraint(counted, constraint))).toBe(membersOf(applyConstraint(counted, constraint)));
});
