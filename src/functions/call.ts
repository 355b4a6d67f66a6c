import { unknownValue } from "../values/build.ts";
import { ConversionError, convert } from "../values/convert.ts";
import { hasDynamicType } from "../values/inspect.ts";
import { deepMarks, deepUnmarked, hasMarks, originOnly, withMarks } from "../values/marking.ts";
import { isSecret, joinMarks, type Marks } from "../values/marks.ts";
import { refineNotNull } from "../values/refinement.ts";
import type { Type } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { type CallContext, type FunctionDefinition, FunctionError, type Parameter, QuotingError } from "./function.ts";
import { checkTextLength, textTooLong } from "./limits.ts";

/**
 * Checks the number of arguments, converts them, and deals with those that are null, unknown or marked.
 * Throws a `FunctionError`, a `LimitError`, an `ArithmeticError` or, from a template, a `DiagnosticError`.
 */
export function callFunction(definition: FunctionDefinition, args: readonly Value[], context: CallContext): Value {
  checkArgumentCount(definition, args.length);
  let marks: Marks | undefined;
  const prepared = args.map((given, position) => {
    const parameter = parameterAt(definition, position);
    const value = converted(given, parameter, position);
    if (parameter.allowMarked || !hasMarks(value)) return value;
    marks = joinMarks(marks, deepMarks(value));
    return deepUnmarked(value);
  });
  try {
    const result = resultOf(definition, prepared, context);
    if (result.kind === "string") checkTextLength(result.value.length);
    return withMarks(definition.neverNull ? refineNotNull(result) : result, marks);
  } catch (error) {
    if (error instanceof QuotingError && args.some(holdsSecret)) throw error.redacted;
    if (error instanceof RangeError && error.message === "Invalid string length") throw textTooLong();
    throw error;
  }
}

/** Whether any part of the value is sensitive or ephemeral. */
export function holdsSecret(value: Value): boolean {
  return isSecret(deepMarks(value));
}

/** The marks of the values themselves, without those of their parts. */
export function ownMarks(values: readonly Value[]): Marks | undefined {
  return values.reduce<Marks | undefined>((marks, value) => joinMarks(marks, value.marks), undefined);
}

/** An unknown result. It depends on every resource that any part of `inputs` came from. */
export function unknownFrom(inputs: readonly Value[], type?: Type): Value {
  let marks: Marks | undefined;
  for (const input of inputs) marks = joinMarks(marks, originOnly(deepMarks(input)));
  return withMarks(unknownValue(type), marks);
}

function checkArgumentCount({ parameters, variadic }: FunctionDefinition, given: number): void {
  const wanted = parameters.length;
  if (given === wanted || (given > wanted && variadic !== undefined)) return;
  const takes = `It takes ${variadic ? "at least " : ""}${wanted} argument${wanted === 1 ? "" : "s"}, not ${given}`;
  const missing = parameters[given];
  if (missing === undefined) throw new FunctionError(`${takes}.`, wanted);
  throw new FunctionError(`${takes}: "${missing.name}" is missing.`);
}

function parameterAt(definition: FunctionDefinition, position: number): Parameter {
  return (definition.parameters[position] ?? definition.variadic) as Parameter;
}

function converted(value: Value, { name, type }: Parameter, position: number): Value {
  if (type.kind === "dynamic" || (value.kind === "string" && type.kind === "string")) return value;
  try {
    return convert(value, type);
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    throw new FunctionError(`The value for "${name}" does not fit: ${error.message}.`, position);
  }
}

function resultOf(definition: FunctionDefinition, args: readonly Value[], context: CallContext): Value {
  let mustWait = false;
  for (let position = 0; position < args.length; position++) {
    const value = args[position] as Value;
    if (value.kind !== "null" && value.kind !== "unknown") continue;
    const parameter = parameterAt(definition, position);
    if (value.kind === "null" && !parameter.allowNull) {
      throw new FunctionError(`The value for "${parameter.name}" must not be null.`, position);
    }
    if (hasDynamicType(value) && !parameter.allowDynamicType) return unknownFrom(args);
    mustWait ||= value.kind === "unknown" && !parameter.allowUnknown;
  }
  if (!mustWait) return definition.body(args, context);
  return unknownFrom(args, definition.resultType?.(args) ?? definition.returns);
}
