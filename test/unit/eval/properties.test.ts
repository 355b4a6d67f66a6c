import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../../src/eval/evaluate.ts";
import { findFunction, functionNames } from "../../../src/functions/library.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { objectValue, tupleValue, unknownValue } from "../../../src/values/build.ts";
import { isMapping, isSequence, isWhollyKnown } from "../../../src/values/inspect.ts";
import { deepMarks, isSensitive, withMarks } from "../../../src/values/marking.ts";
import { comingFrom, SENSITIVE } from "../../../src/values/marks.ts";
import { showValue } from "../../../src/values/show.ts";
import { STRING, type Type } from "../../../src/values/type.ts";
import { canConvert } from "../../../src/values/unify.ts";
import type { Value } from "../../../src/values/value.ts";
import { evaluated, expressionOf, scopeWith } from "../../support/evaluation.ts";

const SETTINGS = { seed: 20_261_220, numRuns: 40 };
const NAMES = ["a", "b", "c", "d"];

const SAMPLES = [
  ...[
    "0",
    "1",
    "2",
    "8",
    "-1.5",
    "true",
    "false",
    "tostring(null)",
    '""',
    '"a"',
    '"b"',
    '"1"',
    '"a,b"',
    '"%s"',
    '"(a)"',
  ],
  ...['"10.0.0.0/16"', '"YQ=="', '"2020-01-02T03:04:05Z"', '"1h"', '"YYYY"', '"UTF-8"', '"[1]"', '"dns"'],
  ...["[]", "[0, 1]", '["a", "b"]', '["a"]', '[1, "a"]', "[[1], [2]]", "[true, false]", "[{ a = 1 }, { a = 2 }]"],
  ...['tolist(["b", "a"])', "tolist([2, 1])", 'toset(["a", "b"])', "toset([1])"],
  ...["{}", '{ a = 1, b = "x" }', "{ a = { b = 1 } }", 'tomap({ a = "x" })', 'tomap({ a = tolist(["b"]) })'],
].map((text) => ({ text, value: evaluated(text), toString: () => text }));

type Sample = (typeof SAMPLES)[number];

const OPERATORS = ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "&&", "||"];
const FORMS = [
  ...OPERATORS.map((operator) => `a ${operator} b`),
  ...["-a", "!a", "a ? b : c", "a[b]", "a.a", "a[*]", "a[*].a", "[a, b]", "{ (a) = b }", "max(a...)"],
  ...['"${a}-${b}"', '"x-${a}" == b', '"%{ if a }${b}%{ endif }"', '"%{ for x in a }${x}%{ endfor }"'],
  ...["[for x in a : x]", "[for k, x in a : k if x != b]", "{ for k, x in a : x => k... }", "try(a[b], c)"],
  ...["(a ? 1 : 2) < b", "length(a ? b : c) <= 2"],
];

/** These differ from call to call, or read files. */
const IMPURE = /^(uuid|bcrypt|timestamp|file.*|templatefile)$/;

interface Subject {
  text: string;
  operands: fc.Arbitrary<Sample[]>;
}

const suiting = (type: Type) => fc.constantFrom(...SAMPLES.filter(({ value }) => canConvert(value.type, type)));

const subjects: Subject[] = [
  ...FORMS.map((text) => {
    const count = NAMES.findLastIndex((name) => new RegExp(`(?<![.\\w])${name}\\b`).test(text)) + 1;
    return { text, operands: fc.array(fc.constantFrom(...SAMPLES), { minLength: count, maxLength: count }) };
  }),
  ...functionNames().flatMap((name) => {
    const { parameters = [], variadic } = findFunction(name) ?? {};
    const all = [...parameters, ...(variadic ? [variadic, variadic] : [])].slice(0, NAMES.length);
    const counts = variadic ? [all.length - 1, all.length] : [all.length];
    if (IMPURE.test(name) || all.length === 0 || all.some(({ type }) => type.kind === "capsule")) return [];
    return counts.map((count) => ({
      text: `${name}(${NAMES.slice(0, count)})`,
      operands: fc.tuple(...all.slice(0, count).map(({ type }) => suiting(type))),
    }));
  }),
];

/** Runs `check` for each operand of each expression that has a value. `withOperand` gives undefined for an error. */
function forEachOperand(check: (trial: Trial) => void) {
  let trials = 0;
  for (const { text, operands } of subjects) {
    const expression = expressionOf(text);
    const run = (values: Value[]) => {
      const diagnostics: Diagnostic[] = [];
      const value = evaluate(
        expression,
        scopeWith(Object.fromEntries(values.map((v, at) => [NAMES[at], v]))),
        diagnostics,
      );
      return diagnostics.length === 0 ? value : undefined;
    };
    const property = fc.property(operands, (samples) => {
      const values = samples.map(({ value }) => value);
      const result = run(values);
      if (result === undefined) return;
      for (const [position, operand] of values.entries()) {
        trials++;
        const label = `${text} with ${samples.join(" and ")}, changing ${NAMES[position]}`;
        check({
          label,
          text,
          position,
          operand,
          operands: values,
          result,
          withOperand: (other) => run(values.with(position, other)),
        });
      }
    });
    fc.assert(property, SETTINGS);
  }
  expect(trials).toBeGreaterThan(3000);
}

interface Trial {
  label: string;
  text: string;
  position: number;
  operand: Value;
  operands: Value[];
  result: Value;
  withOperand(other: Value): Value | undefined;
}

/** The value with its first member changed, if it is a tuple or an object. */
function withFirstMember(value: Value, change: (member: Value) => Value) {
  if (value.kind === "tuple" && value.items.length > 0)
    return [tupleValue(value.items.with(0, change(value.items[0])))];
  const [first, ...rest] = value.kind === "object" ? value.entries : [];
  return first ? [objectValue([[first[0], change(first[1])], ...rest])] : [];
}

/** Whether every known part of `early` is as in `final`. */
function foreshadows(early: Value, final: Value): boolean {
  if (isWhollyKnown(early)) return showValue(early) === showValue(final);
  if (early.kind === "unknown" || early.kind === "set") return true;
  if (isSequence(early) && isSequence(final)) {
    return (
      early.items.length === final.items.length && early.items.every((item, at) => foreshadows(item, final.items[at]))
    );
  }
  if (!isMapping(early) || !isMapping(final) || early.entries.size !== final.entries.size) return false;
  return [...early.entries].every(([key, member]) => {
    const other = final.entries.get(key);
    return other !== undefined && foreshadows(member, other);
  });
}

/** Given an unknown of unknown type, Terraform converts the other operands as if that type would match theirs. */
const SETTLES_TYPE_EARLY = /^(a \? b : c|coalesce\(|list\(|map\()/;

test("replacing an operand by an unknown never gives a different known result", () => {
  const wrong = new Map<string, string>();
  forEachOperand(({ label, text, operand, result, withOperand }) => {
    const forget = (value: Value) => unknownValue(value.type);
    const ways = SETTLES_TYPE_EARLY.test(text) ? [forget] : [forget, () => unknownValue()];
    for (const unknown of ways.flatMap((way) => [way(operand), ...withFirstMember(operand, way)])) {
      const early = withOperand(unknown);
      if (early !== undefined && !foreshadows(early, result))
        wrong.set(text, `${label}: ${showValue(early)}, then ${showValue(result)}`);
    }
  });
  expect([...wrong.values()]).toEqual([]);
});

/** A fallback, or the condition of a loop with no rounds, may play no part in the result. */
function mayIgnore(text: string, position: number) {
  if (text === "lookup(a,b,c)") return position === 2;
  return text === "try(a[b], c)" || (text.endsWith("if x != b]") && position === 1);
}

function dropsSensitivity(text: string, position: number, operands: Value[]) {
  if (text === "a[b]") return position === 1 && operands[0].kind === "object";
  return text === "nonsensitive(a)" || text === "issensitive(a)" || mayIgnore(text, position);
}

test("a sensitive operand never comes out unmarked, except where Terraform drops the mark", () => {
  const wrong = new Map<string, string>();
  forEachOperand(({ label, text, position, operand, operands, withOperand }) => {
    if (dropsSensitivity(text, position, operands)) return;
    const result = withOperand(withMarks(operand, SENSITIVE));
    if (result === undefined || !isSensitive(result))
      wrong.set(`${text} ${position}`, `${label}: ${result && showValue(result)}`);
  });
  expect([...wrong.values()]).toEqual([]);
});

test("an origin never changes a result, and is never lost", () => {
  const origin = comingFrom({ urn: "urn:r", name: "r", type: "test:index:Thing" });
  const wrong = new Map<string, string>();
  forEachOperand(({ label, text, position, operand, result, withOperand }) => {
    const mark = (value: Value) => withMarks(value, origin);
    for (const marked of [mark(operand), ...withFirstMember(operand, mark)]) {
      const traced = withOperand(marked);
      if (traced === undefined || showValue(traced) !== showValue(result)) wrong.set(text, `${label}: changed`);
    }
    const traced = withOperand(mark(operand));
    if (!mayIgnore(text, position) && traced && deepMarks(traced)?.origin === undefined)
      wrong.set(`${text} ${position}`, `${label}: lost`);
  });
  expect([...wrong.values()]).toEqual([]);
});

test("sets that may yet turn out equal are not said to differ", () => {
  expect(evaluated('toset([[a]]) == toset([["x"]])', { a: unknownValue(STRING) }).kind).toBe("unknown");
});
