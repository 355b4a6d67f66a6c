import { callFunction } from "../functions/call.ts";
import {
  type CallContext,
  type FunctionDefinition,
  FunctionError,
  QuotingError,
  type TemplateSource,
} from "../functions/function.ts";
import { findFunction } from "../functions/library.ts";
import { type Diagnostic, DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { Call, Expression } from "../syntax/tree.ts";
import { ConversionError } from "../values/convert.ts";
import { isSequence } from "../values/inspect.ts";
import { LimitError } from "../values/limits.ts";
import { deepMarks, originOnly, withMarks } from "../values/marking.ts";
import { isSecret, joinMarks, type Marks } from "../values/marks.ts";
import { ArithmeticError } from "../values/number.ts";
import { isSequenceType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { CallMemory } from "./call-memory.ts";
import { compile } from "./compile.ts";
import type { Compiler } from "./compiler.ts";
import { compileRecover, firstThatSucceeds, succeeds } from "./fallback.ts";
import {
  constantEvaluator,
  type Evaluator,
  Frame,
  LimitReached,
  UNKNOWN,
  withinSizeLimit,
  withOriginOf,
} from "./frame.ts";
import { catchesErrors, plainName, unknownFunction } from "./function-names.ts";
import { describeValue } from "./operand.ts";
import { renderTemplate } from "./render-template.ts";

/** The summary of a failure that a function lays to one of its arguments. */
export const INVALID_ARGUMENT = "Invalid function argument";

export function compileCall(call: Call, compiler: Compiler): Evaluator {
  if (compiler.mode === "constant") return (frame) => frame.fail(() => notConstant(call));
  if (plainName(call.name) === "recover") return compileRecover(call, compiler);
  const evaluators = call.arguments.map((argument) => compiler.compile(argument));
  if (catchesErrors(call.name)) return compileFallback(call, evaluators);
  const builtIn = findFunction(call.name);
  const memory = builtIn && new CallMemory();
  return (frame) => {
    const definition = builtIn ?? frame.scope.findFunction?.(call.name);
    if (definition === undefined) return frame.fail(() => unknownFunction(call));
    const problems = frame.problems.length;
    const args = evaluators.map((evaluator) => evaluator(frame));
    if (frame.problems.length > problems) return UNKNOWN;
    const last = call.expandsLast ? args.pop() : undefined;
    if (last === undefined) return invoke(frame, call, definition, args, memory);
    const items = expand(frame, call, last);
    const result = items && invoke(frame, call, definition, args.concat(items), memory);
    // Even an empty list decides the result, by being empty.
    return result ? withMarks(result, originOnly(last.marks)) : args.concat(last).reduce(withOriginOf, UNKNOWN);
  };
}

function notConstant({ range }: Call): Diagnostic {
  return error("Function not allowed", "This value must be a constant.", range, "Write the value itself.");
}

function compileFallback(call: Call, attempts: readonly Evaluator[]): Evaluator {
  const isTry = plainName(call.name) === "try";
  const choose = (frame: Frame, given: readonly Evaluator[]): Value => {
    const [first] = given;
    if (first !== undefined && isTry) return firstThatSucceeds(frame, given, call);
    if (first !== undefined && given.length === 1) return succeeds(frame, first);
    const detail = isTry ? "try takes at least 1 argument." : "can takes 1 argument.";
    return frame.fail(() => error("Wrong number of arguments", detail, call.range));
  };
  const last = attempts.at(-1);
  if (!call.expandsLast || last === undefined) return (frame) => choose(frame, attempts);
  return (frame) => {
    const list = last(frame);
    const items = expand(frame, call, list)?.map(constantEvaluator);
    return items === undefined ? withOriginOf(UNKNOWN, list) : choose(frame, attempts.slice(0, -1).concat(items));
  };
}

/** The arguments that `list...` stands for. Undefined when they are not known yet, or once a problem is recorded. */
function expand(frame: Frame, call: Call, list: Value): Value[] | undefined {
  if (isSequence(list)) return list.items.map((item) => withMarks(item, list.marks));
  if (list.kind === "unknown" && (list.type.kind === "dynamic" || isSequenceType(list.type))) return undefined;
  const detail = `Only a list, a set or a tuple can be expanded with ..., and this is ${describeValue(list)}.`;
  const range = call.arguments.at(-1)?.range;
  frame.fail(() => error("Invalid expansion", detail, range, "Remove the ... to pass it as one argument."), list);
  return undefined;
}

class CallSite implements CallContext {
  readonly baseDirectory: string;
  readonly providersRunElsewhere: boolean | undefined;
  readonly preview: boolean;
  readonly startedAt: Date;
  readonly range: Range;
  /** A template may call `uuid`, so its result is never reused. */
  hasRendered = false;
  readonly #frame: Frame;
  readonly #args: readonly Value[];

  constructor(frame: Frame, range: Range, args: readonly Value[]) {
    this.baseDirectory = frame.scope.context.baseDirectory;
    this.providersRunElsewhere = frame.scope.context.providersRunElsewhere;
    this.preview = frame.scope.context.preview;
    this.startedAt = frame.scope.context.startedAt;
    this.range = range;
    this.#frame = frame;
    this.#args = args;
  }

  get isTentative(): boolean {
    return this.#frame.isTentative;
  }

  renderTemplate(template: TemplateSource, variables: ReadonlyMap<string, Value>): Value {
    this.hasRendered = true;
    const secret = this.#frame.secret || isSecret(marksOf(this.#args));
    return renderTemplate(template, variables, { frame: this.#frame, range: this.range, secret });
  }

  evaluateConstant(expression: Expression): Value {
    const frame = new Frame(this.#frame.scope, this.#frame.diagnostics, this.#frame);
    frame.secret = this.#frame.secret || isSecret(marksOf(this.#args));
    return frame.valueOrThrow(compile(expression, "constant"));
  }
}

function marksOf(args: readonly Value[]): Marks | undefined {
  return args.reduce<Marks | undefined>((marks, argument) => joinMarks(marks, deepMarks(argument)), undefined);
}

function invoke(frame: Frame, call: Call, definition: FunctionDefinition, args: Value[], memory?: CallMemory): Value {
  const remembered = memory?.recall(args);
  if (remembered !== undefined) return remembered;
  try {
    const site = new CallSite(frame, call.range, args);
    const result = withinSizeLimit(callFunction(definition, args, site));
    if (!site.hasRendered) memory?.remember(args, result);
    return result;
  } catch (thrown) {
    if (thrown instanceof LimitError) throw new LimitReached(thrown.message, call.range);
    const cause = withMarks(UNKNOWN, marksOf(args));
    if (thrown instanceof DiagnosticError) {
      for (const diagnostic of thrown.diagnostics) frame.fail(() => diagnostic, cause);
      return UNKNOWN;
    }
    const failure = asFunctionError(thrown);
    const safe = failure instanceof QuotingError ? failure.redacted : failure;
    return frame.fail((secret) => callFailed(call, definition, secret ? safe : failure), cause);
  }
}

/** Rethrows what is not a user's mistake. */
function asFunctionError(thrown: unknown): FunctionError {
  if (thrown instanceof FunctionError) return thrown;
  if (thrown instanceof ArithmeticError) return new FunctionError(thrown.message);
  if (thrown instanceof ConversionError) return new FunctionError(`A value does not fit: ${thrown.problem}.`);
  throw thrown;
}

function callFailed(call: Call, { parameters, variadic }: FunctionDefinition, failure: FunctionError): Diagnostic {
  const names = parameters.map((parameter) => parameter.name).concat(variadic ? `${variadic.name}...` : []);
  const detail = `In ${call.name}(${names.join(", ")}): ${failure.message}`;
  if (failure.argument === undefined) return error("Function call failed", detail, call.range);
  const { range } = call.arguments[failure.argument] ?? call.arguments.at(-1) ?? call;
  return error(INVALID_ARGUMENT, detail, range);
}
