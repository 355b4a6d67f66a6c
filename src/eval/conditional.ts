import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { Conditional, Expression } from "../syntax/tree.ts";
import { nullValue, unknownValue } from "../values/build.ts";
import { pathText } from "../values/conversion-error.ts";
import { tryConvert } from "../values/convert.ts";
import { hasDynamicType } from "../values/inspect.ts";
import { deepMarks, withMarks } from "../values/marking.ts";
import { isSecret, joinMarks } from "../values/marks.ts";
import { compareNumbers } from "../values/number.ts";
import { isNeverNull, lengthBounds, numberBounds, refine } from "../values/refinement.ts";
import { BOOL, DYNAMIC, type Type } from "../values/type.ts";
import { describeType } from "../values/type-name.ts";
import { isCollectionType, typesEqual } from "../values/type-relations.ts";
import { findMismatch, unify } from "../values/unify.ts";
import type { Refinement, Value } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { type Evaluator, type Frame, withOriginOf } from "./frame.ts";
import { type Operand, readOperand } from "./operand.ts";

export function compileConditional(expression: Conditional, compiler: Compiler): Evaluator {
  const { condition, whenTrue, whenFalse, range } = expression;
  return choice(compiler, condition, compiler.compile(whenTrue), compiler.compile(whenFalse), range);
}

export function conditionOperand({ range }: Expression): Operand {
  return { type: BOOL, range, summary: "Invalid condition", role: "The condition" };
}

/**
 * Compiles a choice between two results.
 * Both are always evaluated, since the type and the marks come from both, but only the chosen one can fail.
 */
export function choice(
  compiler: Compiler,
  conditionExpression: Expression,
  whenTrue: Evaluator,
  whenFalse: Evaluator,
  range: Range,
): Evaluator {
  const condition = compiler.compile(conditionExpression);
  const operand = conditionOperand(conditionExpression);
  const commonType = commonTypeFinder();
  return (frame) => {
    const given = condition(frame);
    const test = given.kind === "unknown" ? given : readOperand(frame, given, operand);
    const outcome = test?.kind === "bool" ? test.value : undefined;
    const a = evaluateResult(frame, whenTrue, outcome === true);
    const b = evaluateResult(frame, whenFalse, outcome === false);
    const type = commonType(a, b);
    if (type === undefined) return failInconsistent(frame, a, b, range);
    const marks = joinMarks(given.marks, joinMarks(a.marks, b.marks));
    if (outcome === undefined) return withOriginOf(withOriginOf(withMarks(eitherOf(a, b, type), marks), a), b);
    const result = tryConvert(outcome ? a : b, type);
    if (result !== undefined) return withMarks(result, joinMarks(given.marks, (outcome ? b : a).marks));
    failInconsistent(frame, a, b, range);
    return unknownValue(type);
  };
}

function evaluateResult(frame: Frame, result: Evaluator, isChosen: boolean): Value {
  if (isChosen) return result(frame);
  const problems = frame.problems.length;
  return withMarks(frame.tentatively(result), frame.discardProblems(problems));
}

/** Remembers its last answer, since instance after instance brings the same two types, which may be huge. */
function commonTypeFinder(): (a: Value, b: Value) => Type | undefined {
  let last: { readonly a: Type; readonly b: Type; readonly common: Type | undefined } | undefined;
  return (a, b) => {
    if (isBareNull(a)) return b.type;
    if (isBareNull(b) || a.type === b.type) return a.type;
    if (hasDynamicType(a) || hasDynamicType(b)) return DYNAMIC;
    if (last?.a !== a.type || last.b !== b.type) last = { a: a.type, b: b.type, common: unify([a.type, b.type]) };
    return last.common;
  };
}

function isBareNull(value: Value): boolean {
  return value.kind === "null" && value.type.kind === "dynamic" && !isSecret(value.marks);
}

/** An unknown with all that is true of both results. */
function eitherOf(a: Value, b: Value, type: Type): Value {
  if (a.kind === "null" && b.kind === "null") return nullValue(type);
  return refine(unknownValue(type), { notNull: isNeverNull(a) && isNeverNull(b), ...sharedBounds(a, b) });
}

function sharedBounds(a: Value, b: Value): Refinement {
  if (a.type.kind === "number" && b.type.kind === "number") {
    const [x, y] = [numberBounds(a), numberBounds(b)];
    return {
      min: compareNumbers(x.min, y.min) < 0 ? x.min : y.min,
      max: compareNumbers(x.max, y.max) > 0 ? x.max : y.max,
    };
  }
  if (!isCollectionType(a.type) || !typesEqual(a.type, b.type)) return {};
  const [x, y] = [lengthBounds(a), lengthBounds(b)];
  return { minLength: Math.min(x.min, y.min), maxLength: Math.max(x.max, y.max) };
}

function failInconsistent(frame: Frame, a: Value, b: Value, range: Range): Value {
  const hidesKeys = isSecret(deepMarks(a)) || isSecret(deepMarks(b));
  return frame.fail((secret) => inconsistentResults(a.type, b.type, range, secret || hidesKeys), a, b);
}

function inconsistentResults(a: Type, b: Type, range: Range, secret: boolean): Diagnostic {
  const mismatch = a.kind === b.kind && !secret ? findMismatch(b, a) : undefined;
  const where = mismatch?.path.length ? ` at ${pathText(mismatch.path)}` : "";
  const difference = mismatch ? ` For the second to match the first${where}, ${mismatch.problem}.` : "";
  return error(
    "Inconsistent conditional result types",
    `The two results, ${describeType(a)} and ${describeType(b)}, have no type in common.${difference}`,
    range,
    "Give both the same type, or make one of them null.",
  );
}
