import { applyConstraint } from "../eval/type-constraint.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { placeOf, type Range } from "../syntax/source.ts";
import { unknownValue } from "../values/build.ts";
import { ConversionError } from "../values/convert.ts";
import { isEphemeral, withMarks } from "../values/marking.ts";
import { EPHEMERAL, joinMarks, type Marks, SENSITIVE } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import type { Variable } from "./model.ts";

/**
 * The value that a variable has when it is given `given`, or nothing: with its default, type and marks applied. A
 * value that does not fit is reported at `range`, and gives an unknown. Validations are left to the caller.
 */
export function prepareVariable(
  variable: Variable,
  given: Value | undefined,
  range: Range,
  diagnostics: Diagnostic[],
): Value {
  const { name, type } = variable;
  const marks = marksOf(variable);
  const invalid = (summary: string, detail: string): Value => {
    const hint = range === variable.range ? undefined : `The variable is declared on ${placeOf(variable.range)}.`;
    diagnostics.push(error(summary, detail, range, hint));
    return withMarks(unknownValue(), marks);
  };
  if (given && !variable.ephemeral && isEphemeral(given)) {
    const detail = `The variable "${name}" is given an ephemeral value, so it needs ephemeral = true.`;
    return invalid("Ephemeral value not allowed", detail);
  }
  if (given === undefined || (given.kind === "null" && !variable.nullable)) {
    if (variable.default) return withMarks(variable.default, joinMarks(marks, given?.marks));
    return given
      ? invalid(
          "Invalid value for variable",
          `The variable "${name}" has nullable = false and no default, but is given null.`,
        )
      : invalid("Missing value for variable", `The variable "${name}" has no default, and is given no value.`);
  }
  // Marked before it is converted, so that an error reveals nothing of a sensitive value.
  const marked = withMarks(given, marks);
  try {
    return type ? applyConstraint(marked, type) : marked;
  } catch (cause) {
    if (!(cause instanceof ConversionError)) throw cause;
    return invalid(
      "Invalid value for variable",
      `This value does not fit the type of the variable "${name}": ${cause.message}.`,
    );
  }
}

/** What a variable is while its value cannot be known. */
export function unknownVariable(variable: Variable): Value {
  return prepareVariable(variable, unknownValue(), variable.range, []);
}

function marksOf({ sensitive, ephemeral }: Variable): Marks | undefined {
  return joinMarks(sensitive ? SENSITIVE : undefined, ephemeral ? EPHEMERAL : undefined);
}
