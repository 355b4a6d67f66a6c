import { error } from "../syntax/diagnostic.ts";
import type { BinaryOperation, BinaryOperator, Expression, UnaryOperation } from "../syntax/tree.ts";
import { boolValue, numberValue, unknownValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { areEqual } from "../values/equality.ts";
import { deepMarks, withMarks } from "../values/marking.ts";
import { joinMarks } from "../values/marks.ts";
import {
  ArithmeticError,
  add,
  compareNumbers,
  divide,
  modulo,
  multiply,
  type Num,
  negate,
  subtract,
} from "../values/number.ts";
import { numberBounds, unknownNotNull } from "../values/refinement.ts";
import { BOOL, NUMBER, type PrimitiveType } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { constantEvaluator, type Evaluator, type Frame } from "./frame.ts";
import { type Operand, readOperand, rejectOperand } from "./operand.ts";

type Operation = (a: Value, b: Value) => Value;

/** On operands that are numbers or unknown numbers. */
const NUMERIC_OPERATIONS: Record<Exclude<BinaryOperator, "&&" | "||" | "==" | "!=">, [PrimitiveType, Operation]> = {
  "+": [NUMBER, arithmetic(add)],
  "-": [NUMBER, arithmetic(subtract)],
  "*": [NUMBER, arithmetic(multiply)],
  "/": [NUMBER, arithmetic(divide)],
  "%": [NUMBER, arithmetic(modulo)],
  "<": [BOOL, (a, b) => truth(isLess(a, b))],
  ">": [BOOL, (a, b) => truth(isLess(b, a))],
  "<=": [BOOL, (a, b) => truth(isLessOrEqual(a, b))],
  ">=": [BOOL, (a, b) => truth(isLessOrEqual(b, a))],
};

function arithmetic(operation: (a: Num, b: Num) => Num): Operation {
  return (a, b) =>
    a.kind === "number" && b.kind === "number" ? numberValue(operation(a.value, b.value)) : unknownNotNull(NUMBER);
}

function truth(answer: boolean | undefined): Value {
  return answer === undefined ? unknownNotNull(BOOL) : boolValue(answer);
}

/** The bounds of an unknown may settle it. */
function isLess(a: Value, b: Value): boolean | undefined {
  if (a.kind === "number" && b.kind === "number") return compareNumbers(a.value, b.value) < 0;
  if (compareNumbers(numberBounds(a).max, numberBounds(b).min) < 0) return true;
  return compareNumbers(numberBounds(a).min, numberBounds(b).max) > 0 ? false : undefined;
}

function isLessOrEqual(a: Value, b: Value): boolean | undefined {
  const less = isLess(a, b);
  if (less) return true;
  const equal = areEqual(a, b);
  return equal === false ? less : equal;
}

export function compileBinary(expression: BinaryOperation, compiler: Compiler): Evaluator {
  const left = compiler.compile(expression.left);
  const right = compiler.compile(expression.right);
  const { operator } = expression;
  if (operator === "==" || operator === "!=") return equality(operator === "==", left, right);
  if (operator === "&&" || operator === "||") return logical(expression, left, right);
  return numeric(expression, left, right, ...NUMERIC_OPERATIONS[operator]);
}

function operandsOf({ operator, left, right }: BinaryOperation, type: PrimitiveType): [Operand, Operand] {
  return [
    operandAt(left, type, `The left side of ${operator}`),
    operandAt(right, type, `The right side of ${operator}`),
  ];
}

function operandAt({ range }: Expression, type: PrimitiveType, role: string): Operand {
  return { type, range, role, summary: "Invalid operand" };
}

function equality(whenEqual: boolean, left: Evaluator, right: Evaluator): Evaluator {
  return (frame) => {
    const problems = frame.problems.length;
    const a = left(frame);
    const b = right(frame);
    if (frame.problems.length > problems) return unknownValue(BOOL);
    const answer = areEqual(a, b);
    return withMarks(
      truth(answer === undefined ? answer : answer === whenEqual),
      joinMarks(deepMarks(a), deepMarks(b)),
    );
  };
}

function numeric(
  expression: BinaryOperation,
  left: Evaluator,
  right: Evaluator,
  resultType: PrimitiveType,
  operation: Operation,
): Evaluator {
  const [leftOperand, rightOperand] = operandsOf(expression, NUMBER);
  return (frame) => {
    const problems = frame.problems.length;
    const a = readOperand(frame, left(frame), leftOperand);
    const b = readOperand(frame, right(frame), rightOperand);
    if (a === undefined || b === undefined || frame.problems.length > problems) return unknownValue(resultType);
    try {
      return withMarks(operation(a, b), joinMarks(a.marks, b.marks));
    } catch (thrown) {
      if (!(thrown instanceof ArithmeticError)) throw thrown;
      const hint = "Handle zero with a conditional before dividing by it.";
      frame.fail(() => error("Invalid arithmetic", thrown.message, expression.range, hint), a, b);
      return unknownValue(resultType);
    }
  };
}

/**
 * Both sides are always evaluated, since the marks of both reach the result. Short-circuiting means that when one side
 * decides the answer, the errors of the other do not count.
 */
function logical(expression: BinaryOperation, left: Evaluator, right: Evaluator): Evaluator {
  const [leftOperand, rightOperand] = operandsOf(expression, BOOL);
  const decisive = expression.operator === "||";
  const read = (frame: Frame, value: Value, operand: Operand): Value | undefined =>
    (value.kind === "null" ? tryConvert(value, BOOL) : undefined) ?? readOperand(frame, value, operand);
  return (frame) => {
    const start = frame.problems.length;
    const a = read(frame, left(frame), leftOperand);
    const middle = frame.problems.length;
    const mayBeSettled = a?.kind === "unknown" || (a?.kind === "bool" && a.value === decisive);
    const b = read(frame, mayBeSettled ? frame.tentatively(right) : right(frame), rightOperand);
    if (a === undefined || b === undefined) return unknownValue(BOOL);
    const marks = joinMarks(a.marks, b.marks);
    // A null counts as false as long as the other side leaves no need to look closer.
    const [x, y] = [a, b].map((side) => (side.kind === "unknown" ? undefined : side.kind === "bool" && side.value));
    if (x === decisive || (x === undefined && y !== decisive)) {
      return withMarks(truth(x), joinMarks(marks, frame.discardProblems(middle)));
    }
    if (y === decisive || y === undefined) {
      return withMarks(truth(y), joinMarks(marks, frame.discardProblems(start, middle)));
    }
    if (a.kind === "null") rejectOperand(frame, a, leftOperand);
    if (b.kind === "null") rejectOperand(frame, b, rightOperand);
    return frame.problems.length > start ? unknownValue(BOOL) : withMarks(boolValue(!decisive), marks);
  };
}

export function compileUnary(expression: UnaryOperation, compiler: Compiler): Evaluator {
  const inner = compiler.compile(expression.operand);
  const type = expression.operator === "-" ? NUMBER : BOOL;
  if (inner.constant?.kind === type.kind) return constantEvaluator(opposite(inner.constant));
  const operand = operandAt(expression.operand, type, `The operand of ${expression.operator}`);
  return (frame) => {
    const problems = frame.problems.length;
    const value = readOperand(frame, inner(frame), operand);
    if (value === undefined || frame.problems.length > problems) return unknownValue(type);
    return withMarks(opposite(value), value.marks);
  };
}

function opposite(value: Value): Value {
  if (value.kind === "number") return numberValue(negate(value.value));
  return value.kind === "bool" ? boolValue(!value.value) : unknownNotNull(value.type);
}
