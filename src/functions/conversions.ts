import {
  boolValue,
  listValue,
  mapValue,
  nullValue,
  objectValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { ConversionError, convert } from "../values/convert.ts";
import { isMapping, isWhollyKnown } from "../values/inspect.ts";
import { isEphemeral, originOnly, withMarks, withoutMark } from "../values/marking.ts";
import { joinMarks, type Marks, SENSITIVE } from "../values/marks.ts";
import { BOOL, DYNAMIC, listType, mapType, NUMBER, STRING, setType, type Type } from "../values/type.ts";
import { typeName } from "../values/type-name.ts";
import type { Value } from "../values/value.ts";
import { unknownFrom } from "./call.ts";
import { AS_GIVEN, anyParameter, define, type Functions, UNKNOWN_OR_NULL } from "./define.ts";
import { type FunctionDefinition, FunctionError } from "./function.ts";

export const conversionFunctions: Functions = {
  list: define({
    description: "A list of the arguments, as in Terraform 0.12.",
    parameters: [],
    variadic: anyParameter("vals", AS_GIVEN),
    returns: listType(DYNAMIC),
    body: (items) => convertTo(listType(DYNAMIC), tupleValue(items), undefined),
  }),

  map: define({
    description: "A map of the arguments, which are keys and values in turn, as in Terraform 0.12.",
    parameters: [],
    variadic: anyParameter("vals", AS_GIVEN),
    returns: mapType(DYNAMIC),
    body: mapOfPairs,
  }),

  tobool: conversion(BOOL, 'Converts "true" or "false" to a bool.'),
  tolist: conversion(listType(DYNAMIC), "Converts a set or a tuple to a list."),
  tomap: conversion(mapType(DYNAMIC), "Converts an object to a map."),
  tonumber: conversion(NUMBER, "Converts decimal text to a number."),
  toset: conversion(setType(DYNAMIC), "Converts a list or a tuple to a set, which has no repeats."),
  tostring: conversion(STRING, "Converts a number or a bool to a string."),

  type: define({
    description: "The name of a value's type, such as `string`, `object` or `list of number`.",
    parameters: [anyParameter("value", UNKNOWN_OR_NULL)],
    returns: STRING,
    body: ([value]) => (hasUndecidedType(value) ? unknownValue(STRING) : stringValue(typeName(value.type))),
  }),
};

export const sensitivityFunctions: Functions = {
  ephemeralasnull: markFunction("The value, with each ephemeral part replaced by null.", withoutEphemeral),

  issensitive: define({
    description: "Whether the value itself is sensitive. Its elements do not count.",
    parameters: [anyParameter("value", AS_GIVEN)],
    returns: BOOL,
    neverNull: false,
    body([{ kind, marks }]) {
      const isSensitive = marks?.sensitive === true;
      const answer = kind === "unknown" && !isSensitive ? unknownValue(BOOL) : boolValue(isSensitive);
      return withMarks(answer, originOnly(marks));
    },
  }),

  nonsensitive: markFunction("The value, no longer secret. Sensitive elements stay so.", (value) =>
    withoutMark(value, "sensitive"),
  ),

  sensitive: markFunction("The value as a secret: encrypted in state and never printed.", (value) =>
    withMarks(value, SENSITIVE),
  ),
};

function conversion(type: Type, description: string): FunctionDefinition {
  return define({
    description,
    parameters: [anyParameter("v", AS_GIVEN)],
    returns: type,
    neverNull: false,
    body([value]) {
      const converted = convertTo(type, value, 0);
      // Terraform forgets what was known about an unknown, such as that it is not null.
      return value.kind === "unknown" ? withMarks(unknownValue(type), value.marks) : converted;
    },
  });
}

function convertTo(type: Type, value: Value, position: number | undefined): Value {
  try {
    return convert(value, type);
  } catch (error) {
    if (!(error instanceof ConversionError)) throw error;
    throw new FunctionError(`This cannot be converted to a ${type.kind}: ${error.message}.`, position);
  }
}

function mapOfPairs(args: readonly Value[]): Value {
  if (args.length % 2 !== 0) throw new FunctionError("The last key has no value.", args.length - 1);
  const entries = new Map<string, Value>();
  let marks: Marks | undefined;
  let isKnown = true;
  for (let position = 0; position < args.length; position += 2) {
    const key = convertTo(STRING, args[position] as Value, position);
    if (key.kind === "null") throw new FunctionError("A key must not be null.", position);
    marks = joinMarks(marks, key.marks);
    if (key.kind !== "string") isKnown = false;
    else if (entries.has(key.value)) throw new FunctionError("An earlier argument has the same key.", position);
    else entries.set(key.value, args[position + 1] as Value);
  }
  const type = mapType(DYNAMIC);
  return withMarks(isKnown ? convertTo(type, objectValue(entries), undefined) : unknownFrom(args, type), marks);
}

/** Whether the type's name may turn out otherwise once the value is known. */
function hasUndecidedType(value: Value): boolean {
  return !isWhollyKnown(value) && typeName(value.type).endsWith("dynamic");
}

function markFunction(description: string, change: (value: Value) => Value): FunctionDefinition {
  return define({
    description,
    parameters: [anyParameter("value", AS_GIVEN)],
    returns: DYNAMIC,
    neverNull: false,
    body: ([value]) => change(value),
  });
}

function withoutEphemeral(value: Value): Value {
  if (!isEphemeral(value)) return value;
  if (value.marks?.ephemeral) {
    const absent = value.kind === "unknown" ? unknownValue(value.type) : nullValue(value.type);
    return withoutMark(withMarks(absent, value.marks), "ephemeral");
  }
  return withMarks(withMembersCleared(value), value.marks);
}

function withMembersCleared(value: Value): Value {
  if (value.kind === "tuple") return tupleValue(value.items.map(withoutEphemeral));
  if (value.kind === "list") return listValue(value.type.element, value.items.map(withoutEphemeral));
  if (!isMapping(value)) return value;
  const entries = Array.from(value.entries, ([key, member]) => [key, withoutEphemeral(member)] as const);
  return value.kind === "map" ? mapValue(value.type.element, entries) : objectValue(entries);
}
