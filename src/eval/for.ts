import type { Expression, ForExpression } from "../syntax/tree.ts";
import { objectValue, tupleValue } from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { conditionOperand } from "./conditional.ts";
import { failRepeatedKey, keyOperand } from "./constructors.ts";
import { type Evaluator, type Frame, UNKNOWN, withinSizeLimit, withOriginOf } from "./frame.ts";
import { Loop } from "./loop.ts";
import { type Operand, readOperand } from "./operand.ts";

/** What the conditions and keys of the rounds so far say about the result as a whole. */
interface Outcome {
  marks: Marks | undefined;
  isKnown: boolean;
}

/** Gives the known value of a condition or a key, or else undefined. */
type Clause = (frame: Frame, outcome: Outcome) => Value | undefined;

/** Gathers the elements of one result. */
interface Collector {
  add(): void;
  finish(): Value;
}

export function compileFor(expression: ForExpression, compiler: Compiler): Evaluator {
  const loop = new Loop(expression, compiler);
  const condition = expression.condition && compileClause(expression.condition, conditionOperand, loop.inside);
  const startCollector = compileCollector(expression, loop.inside);
  return (frame) => {
    const collection = loop.collection(frame);
    if (collection.kind === "unknown" && collection.type.kind === "dynamic")
      return withMarks(UNKNOWN, collection.marks);
    const outcome: Outcome = { marks: collection.marks, isKnown: true };
    if (condition !== undefined) {
      // A condition that is wrong whatever the element is an error even when there is no element.
      const problems = frame.problems.length;
      loop.clear(frame);
      condition(frame, collection.kind === "unknown" ? outcome : { ...outcome });
      if (frame.problems.length > problems) return UNKNOWN;
    }
    if (collection.kind === "unknown") return withMarks(UNKNOWN, outcome.marks);
    const collector = startCollector(frame, outcome);
    loop.run(frame, collection, () => {
      if (condition === undefined || isTrue(condition(frame, outcome))) collector.add();
    });
    const result = withinSizeLimit(collector.finish());
    return withMarks(outcome.isKnown ? result : withOriginOf(withOriginOf(UNKNOWN, result), collection), outcome.marks);
  };
}

function isTrue(value: Value | undefined): boolean {
  return value?.kind === "bool" && value.value;
}

function compileClause(expression: Expression, place: (expression: Expression) => Operand, inside: Compiler): Clause {
  const evaluator = inside.compile(expression);
  const operand = place(expression);
  return (frame, outcome) => {
    const given = evaluator(frame);
    // The type of an unknown key is not checked until it is known.
    const value =
      given.kind === "unknown" && operand.type.kind === "string" ? given : readOperand(frame, given, operand);
    outcome.marks = joinMarks(outcome.marks, value?.marks);
    if (value !== undefined && value.kind !== "unknown") return value;
    outcome.isKnown = false;
    return undefined;
  };
}

function compileCollector(expression: ForExpression, inside: Compiler): (frame: Frame, outcome: Outcome) => Collector {
  const value = inside.compile(expression.value);
  if (expression.key === undefined) {
    return (frame) => {
      const items: Value[] = [];
      return { add: () => void items.push(value(frame)), finish: () => tupleValue(items) };
    };
  }
  const key = compileClause(expression.key, keyOperand, inside);
  if (expression.groups) return (frame, outcome) => groupCollector(frame, () => key(frame, outcome), value);
  const { range } = expression.key;
  return (frame, outcome) => {
    const entries = new Map<string, Value>();
    const add = (): void => {
      const name = key(frame, outcome);
      if (name?.kind !== "string") return;
      const member = value(frame);
      if (!entries.has(name.value)) entries.set(name.value, member);
      else
        failRepeatedKey(frame, name, range, "To gather the values of each key in a list, write ... after the value.");
    };
    return { add, finish: () => objectValue(entries) };
  };
}

function groupCollector(frame: Frame, key: () => Value | undefined, value: Evaluator): Collector {
  const groups = new Map<string, Value[]>();
  const add = (): void => {
    const name = key();
    if (name?.kind !== "string") return;
    const group = groups.get(name.value) ?? [];
    group.push(value(frame));
    groups.set(name.value, group);
  };
  return { add, finish: () => objectValue(Array.from(groups, ([name, group]) => [name, tupleValue(group)])) };
}
