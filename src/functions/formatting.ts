import { listValue, stringValue, unknownValue } from "../values/build.ts";
import { isSequence, isWhollyKnown } from "../values/inspect.ts";
import { lengthBounds, refine, safePrefix, unknownNotNull } from "../values/refinement.ts";
import { STRING } from "../values/type.ts";
import { isSequenceType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { anyParameter, define, type Functions, STRING_LIST, stringParameter, UNKNOWN_OR_NULL } from "./define.ts";
import { FunctionError } from "./function.ts";
import { checkTextLength } from "./limits.ts";
import { formatText } from "./text/format.ts";

export const formattingFunctions: Functions = {
  format: define({
    description: "Formats values by a string of verbs such as `%s`, `%05d` and `%v`.",
    parameters: [stringParameter("format")],
    variadic: anyParameter("args", UNKNOWN_OR_NULL),
    returns: STRING,
    body([{ value: format }, ...values]) {
      if (values.every(isWhollyKnown)) return stringValue(formatText(format, values));
      if (values.some(isUntypedUnknown)) return unknownValue();
      return refine(unknownValue(STRING), { prefix: safePrefix(format.slice(0, Math.max(0, format.indexOf("%")))) });
    },
  }),

  formatlist: define({
    description: "Formats once for each element of the lists among the values. Other values are repeated.",
    parameters: [stringParameter("format")],
    variadic: anyParameter("args", UNKNOWN_OR_NULL),
    returns: STRING_LIST,
    body([format, ...values]) {
      if (values.some(isUntypedUnknown)) return unknownValue();
      const length = sharedLength(values);
      if (values.some(hidesLength)) return unknownValue(STRING_LIST);
      let total = 0;
      const lines = Array.from({ length }, (_, index) => {
        const row = values.map((value) => (isSequence(value) ? (value.items[index] as Value) : value));
        if (!row.every(isWhollyKnown)) return unknownNotNull(STRING);
        const line = formatText(format.value, row);
        total += line.length;
        checkTextLength(total);
        return stringValue(line);
      });
      return listValue(STRING, lines);
    },
  }),
};

function isUntypedUnknown(value: Value): boolean {
  return value.kind === "unknown" && value.type.kind === "dynamic";
}

function hidesLength(value: Value): boolean {
  if (value.kind === "set") return value.items.length > 1 && !isWhollyKnown(value);
  return value.kind === "unknown" && isSequenceType(value.type);
}

function sharedLength(values: readonly Value[]): number {
  let shared: number | undefined;
  for (const [index, value] of values.entries()) {
    const hasLength = value.kind === "unknown" ? value.type.kind === "tuple" : isSequence(value) && !hidesLength(value);
    if (!hasLength) continue;
    const length = lengthBounds(value).max;
    shared ??= length;
    if (length !== shared) {
      throw new FunctionError(`This list has ${length} elements, but an earlier one has ${shared}.`, index + 1);
    }
  }
  return shared ?? 1;
}
