import { type Diagnostic, DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { unknownValue } from "../values/build.ts";
import { membersOf, sizeOf } from "../values/inspect.ts";
import { LimitError, MAX_VALUE_SIZE } from "../values/limits.ts";
import { deepMarks, originOnly, withMarks } from "../values/marking.ts";
import { isSecret, joinMarks, type Marks } from "../values/marks.ts";
import { spendMemory } from "../values/memory.ts";
import type { UnknownValue, Value } from "../values/value.ts";
import type { Scope } from "./scope.ts";

/** How many rounds all the `for` loops of one expression, with the templates it renders, may make together. */
const MAX_ITERATIONS = 10_000_000;

/** What a round may keep that is neither a collection nor a string, such as a number and its marks. */
const ROUND_BYTES = 64;

/** An expression, compiled. It is shared by all instances, so whatever varies lives in the frame. */
export interface Evaluator {
  (frame: Frame): Value;
  /** Set when the value is always this one. */
  readonly constant?: Value;
}

export function constantEvaluator(constant: Value): Evaluator {
  return Object.assign((): Value => constant, { constant });
}

/** Words a problem. With `secret`, it must show nothing of any value: no key, index or length. */
export type Wording = (secret: boolean) => Diagnostic;

/** An error that `try`, `can` or a branch not taken may still discard, which is why it is not worded yet. */
export interface Problem {
  readonly describe: () => Diagnostic;
  /** Of the values that caused it. */
  readonly marks: Marks | undefined;
}

/** Ends the evaluation at once. Falling back with `try` would give a value that Terraform does not. */
export class LimitReached extends Error {
  readonly diagnostic: Diagnostic;

  constructor(detail: string, range: Range, hint?: string) {
    super(detail);
    this.diagnostic = error("Limit reached", detail, range, hint);
  }
}

export const UNKNOWN: UnknownValue = unknownValue();

/** The state of one evaluation. */
export class Frame {
  readonly scope: Scope;
  /** Takes what nothing may discard: warnings, and references that do not resolve. */
  readonly diagnostics: Diagnostic[];
  readonly problems: Problem[] = [];
  /** Loop variables, and references that were looked up already. */
  readonly slots: (Value | undefined)[] = [];
  /** How many templates are being rendered around this one. */
  readonly templateDepth: number;
  /** The loop or template variables in sight came out of a sensitive value, though they carry no mark. */
  secret = false;
  /** The result will not be used, or may not be: it is in a branch that is not known to be taken. */
  isTentative: boolean;
  readonly #work: { iterations: number };

  constructor(scope: Scope, diagnostics: Diagnostic[], caller?: Frame) {
    this.scope = scope;
    this.diagnostics = diagnostics;
    this.templateDepth = caller === undefined ? 0 : caller.templateDepth + 1;
    this.isTentative = caller?.isTentative ?? false;
    this.#work = caller === undefined ? { iterations: 0 } : caller.#work;
  }

  tentatively(evaluator: Evaluator): Value {
    const outer = this.isTentative;
    this.isTentative = true;
    const value = evaluator(this);
    this.isTentative = outer;
    return value;
  }

  /** Records a problem with these operands, and gives an unknown to go on with. */
  fail(wording: Wording, ...operands: Value[]): UnknownValue {
    let marks: Marks | undefined;
    for (const operand of operands) marks = joinMarks(marks, operand.marks);
    const secret = this.secret || isSecret(marks);
    this.problems.push({ describe: () => wording(secret), marks });
    return UNKNOWN;
  }

  /** Forgets the problems from `start` up to `end`. Gives the origin of the values that caused them. */
  discardProblems(start: number, end = this.problems.length): Marks | undefined {
    if (start === end) return undefined;
    let marks: Marks | undefined;
    for (const problem of this.problems.splice(start, end - start)) marks = joinMarks(marks, originOnly(problem.marks));
    return marks;
  }

  /**
   * Calls `round` for each member.
   * A mistake is likely met in every round, so only the first that fails keeps its problems.
   */
  forEachMember(collection: Value, round: (member: Value, index: number) => void): void {
    const { problems, secret } = this;
    const before = problems.length;
    let kept = before;
    let index = 0;
    this.secret ||= isSecret(collection.marks);
    for (const member of membersOf(collection)) {
      round(member, index++);
      if (kept === before) kept = problems.length;
      else problems.length = kept;
    }
    this.secret = secret;
  }

  /** Evaluates, and throws any problems as a `DiagnosticError`, which is how a function takes a failure. */
  valueOrThrow(evaluator: Evaluator): Value {
    const value = evaluator(this);
    if (this.problems.length > 0) throw new DiagnosticError(this.problems.map((problem) => problem.describe()));
    return value;
  }

  spend(iterations: number, range: Range): void {
    this.#work.iterations += iterations;
    spendMemory(ROUND_BYTES * iterations);
    if (this.#work.iterations <= MAX_ITERATIONS) return;
    throw new LimitReached(
      `The loops of one expression may make at most ${MAX_ITERATIONS.toLocaleString("en-US")} rounds in all.`,
      range,
      "Instead of searching one collection for each element of another, build a map of it once, in a local value.",
    );
  }
}

/**
 * Gives `result` the origin of `source` at any depth, but not its sensitivity, which Terraform does not pass on here.
 */
export function withOriginOf(result: Value, source: Value): Value {
  return withMarks(result, originOnly(deepMarks(source)));
}

/**
 * Gives the value back, or throws a `LimitError` if it has too many parts.
 * Sharing lets a few lines make a value that nothing could ever print or send.
 */
export function withinSizeLimit(value: Value): Value {
  if (sizeOf(value) <= MAX_VALUE_SIZE) return value;
  throw new LimitError(`A value may have at most ${MAX_VALUE_SIZE.toLocaleString("en-US")} parts.`);
}
