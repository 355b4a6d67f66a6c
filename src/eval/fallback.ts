import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { placeOf, type Range } from "../syntax/source.ts";
import type { Call } from "../syntax/tree.ts";
import { FALSE, stringValue, TRUE, unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import { BOOL } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { type Evaluator, type Frame, type Problem, UNKNOWN, withOriginOf } from "./frame.ts";
import { RECOVERED_ERROR } from "./function-names.ts";

/**
 * Evaluates `try`.
 * A value with an unknown part might still fail once it is known, so it makes the whole result unknown.
 */
export function firstThatSucceeds(frame: Frame, attempts: readonly Evaluator[], { range }: Call): Value {
  const start = frame.problems.length;
  for (const attempt of attempts) {
    const problems = frame.problems.length;
    const value = attempt(frame);
    if (frame.problems.length > problems) continue;
    return withMarks(isWhollyKnown(value) ? value : withOriginOf(UNKNOWN, value), frame.discardProblems(start));
  }
  const failures = frame.problems.splice(start);
  const marks = failures.reduce<Marks | undefined>((all, failure) => joinMarks(all, failure.marks), undefined);
  return frame.fail(() => allFailed(failures, range), withMarks(UNKNOWN, marks));
}

const MOST_FAILURES_LISTED = 10;

function allFailed(failures: readonly Problem[], range: Range): Diagnostic {
  const lines = failures.slice(0, MOST_FAILURES_LISTED).map((failure) => {
    const { detail, range: place } = failure.describe();
    return `\n- ${place === undefined ? "" : `${placeOf(place)}: `}${detail}`;
  });
  const hint = "End with an argument that cannot fail, such as null.";
  return error("No argument of try succeeded", `Each one failed:${lines.join("")}`, range, hint);
}

/** Evaluates `can`. */
export function succeeds(frame: Frame, attempt: Evaluator): Value {
  const start = frame.problems.length;
  const value = attempt(frame);
  if (frame.problems.length > start) return withMarks(FALSE, frame.discardProblems(start));
  return withOriginOf(isWhollyKnown(value) ? TRUE : unknownValue(BOOL), value);
}

/** `recover(attempt, fallback)`. Unlike `try`, it takes an unknown as it is, and tells the fallback what went wrong. */
export function compileRecover(call: Call, compiler: Compiler): Evaluator {
  const [first, second, extra] = call.arguments;
  if (first === undefined || second === undefined || extra !== undefined || call.expandsLast) {
    const detail = "recover takes 2 arguments: an expression, and the value to use if it fails.";
    return (frame) => frame.fail(() => error("Wrong number of arguments", detail, call.range));
  }
  const attempt = compiler.compile(first);
  const slot = compiler.newSlot();
  const fallback = compiler.binding(RECOVERED_ERROR, slot).compile(second);
  return (frame) => {
    const start = frame.problems.length;
    const value = attempt(frame);
    const failure = frame.problems[start];
    if (failure === undefined) return value;
    const origin = frame.discardProblems(start);
    frame.slots[slot] = stringValue(failure.describe().detail);
    return withMarks(fallback(frame), origin);
  };
}
