// Why a condition is not true, with nothing sensitive in it.

import { literalKey } from "../config/traversal.ts";
import { evaluate } from "../eval/evaluate.ts";
import { visitFreeNames } from "../eval/references.ts";
import type { Scope } from "../eval/scope.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { hunksBetween } from "../syntax/line-diff.ts";
import { spanning, textOf } from "../syntax/source.ts";
import type { Expression, SplatStep } from "../syntax/tree.ts";
import { isMapping, isSequence, isWhollyKnown, membersOf } from "../values/inspect.ts";
import { isSecret } from "../values/marks.ts";
import { showValue } from "../values/show.ts";
import { goQuote } from "../values/text.ts";
import { describeType } from "../values/type-name.ts";
import type { Value } from "../values/value.ts";
import type { TestDiagnostic } from "./results.ts";

/** A longer value is described, not shown. */
const MAX_VALUE_LENGTH = 100;
const LEFT_OUT = "  …";

export function explanationOf(condition: Expression, scope: Scope): Pick<TestDiagnostic, "values" | "difference"> {
  const statements = new Map<string, string>();
  visitFreeNames(condition, [], {
    diagnostics: [],
    onName(root, steps) {
      const traversal = leadingTraversal(root, steps);
      const problems: Diagnostic[] = [];
      const value = evaluate(traversal, scope, problems);
      if (problems.length === 0) statements.set(textOf(traversal.range), statementOf(value));
    },
  });
  const values = Array.from(statements, ([traversal, statement]) => ({ traversal, statement }));
  return { values, difference: differenceIn(condition, scope) };
}

/** The part of a chain that has only names and literal keys. */
function leadingTraversal(object: Expression, [step, ...rest]: readonly SplatStep[]): Expression {
  if (!step || step.kind === "splat" || (step.kind === "index" && literalKey(step.key) === undefined)) return object;
  const ranges = { range: spanning(object.range, step.range), stepRange: step.range };
  const next: Expression =
    step.kind === "attribute"
      ? { kind: "attribute", object, name: step.name, ...ranges }
      : { kind: "index", collection: object, key: step.key, ...ranges };
  return leadingTraversal(next, rest);
}

function statementOf(value: Value): string {
  if (isSecret(value.marks)) return `has ${value.marks?.sensitive ? "a sensitive" : "an ephemeral"} value`;
  if (value.kind === "unknown") return "is known only after an apply";
  const text = oneLine(value);
  if (text.length <= MAX_VALUE_LENGTH) return `is ${text}`;
  if (value.kind === "string") return `is ${text.slice(0, MAX_VALUE_LENGTH)}…`;
  const size = [...membersOf(value)].length;
  return `is ${describeType(value.type)} with ${size} ${value.kind === "object" ? "attribute" : "element"}${size === 1 ? "" : "s"}`;
}

function oneLine(value: Value): string {
  if (isSecret(value.marks)) return showValue(value);
  if (isSequence(value)) return `[${value.items.map(oneLine).join(", ")}]`;
  if (isMapping(value))
    return `{${Array.from(value.entries, ([key, item]) => `${goQuote(key)} = ${oneLine(item)}`).join(", ")}}`;
  if (value.kind === "null") return "null";
  return value.kind === "string" ? goQuote(value.value) : showValue(value);
}

/** Values are shown with their types, since a list that looks like a tuple is still not equal to it. */
function differenceIn(condition: Expression, scope: Scope): string[] | undefined {
  if (condition.kind === "parentheses") return differenceIn(condition.inner, scope);
  if (condition.kind === "jsonString") return differenceIn(condition.template, scope);
  const [only, other] = condition.kind === "template" ? condition.parts : [];
  if (only?.kind === "interpolation" && !other) return differenceIn(only.expression, scope);
  if (condition.kind !== "binary" || condition.operator !== "==") return undefined;

  const sides = [condition.left, condition.right].map((side) => evaluate(side, scope, []));
  if (sides.some((side) => isSecret(side.marks) || !isWhollyKnown(side))) return undefined;
  const [left = [], right = []] = sides.map((side) => showValue(side).split("\n"));
  const hunks = hunksBetween(left, right);
  const last = hunks.at(-1);
  if (!last) return undefined;
  const lines = hunks.flatMap(({ oldStart, lines }) => [
    ...(oldStart > 0 ? [LEFT_OUT] : []),
    ...lines.map(({ sign, text }) => `${sign} ${text}`),
  ]);
  return last.oldStart + last.oldCount < left.length ? [...lines, LEFT_OUT] : lines;
}
