import { listValue, numberValue, tupleValue, unknownValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { hasDynamicType, isSequence, isWhollyKnown } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import { add, compareNumbers, fromCount, type Num, sign } from "../values/number.ts";
import { numbersEqual } from "../values/number-text.ts";
import { lengthBounds, refine } from "../values/refinement.ts";
import { compareText } from "../values/text.ts";
import { DYNAMIC, listType, NUMBER, STRING, type Type, tupleType } from "../values/type.ts";
import { isSequenceType } from "../values/type-relations.ts";
import { unify } from "../values/unify.ts";
import type { SequenceValue, Value } from "../values/value.ts";
import { unknownFrom } from "./call.ts";
import {
  anyParameter,
  define,
  type Functions,
  listParameter,
  MARKED,
  machineInteger,
  numberParameter,
  STRING_LIST,
  stringList,
  textsOf,
  wrongType,
} from "./define.ts";
import { FunctionError } from "./function.ts";
import { MAX_RANGE_LENGTH, reserveItems } from "./limits.ts";
import { isEmptyString, isOrdered, noArguments } from "./searching.ts";
import { ValueIndex } from "./value-index.ts";

export const listFunctions: Functions = {
  chunklist: define({
    description: "Divides a list into lists of a given size. The last may be shorter.",
    parameters: [listParameter("list", DYNAMIC, MARKED), numberParameter("size", MARKED)],
    returns: listType(listType(DYNAMIC)),
    resultType: ([list]) => listType(list.type),
    body([{ items, type, marks }, given]) {
      const size = machineInteger(given, 1) || items.length;
      if (size < 0) throw new FunctionError("The size must not be negative.", 1);
      const chunks: Value[] = [];
      for (let at = 0; at < items.length; at += size) chunks.push(listValue(type.element, items.slice(at, at + size)));
      return withMarks(listValue(type, chunks), joinMarks(marks, given.marks));
    },
  }),

  compact: define({
    description: "Leaves out the nulls and empty strings of a list.",
    parameters: [listParameter("list", STRING)],
    returns: STRING_LIST,
    body([list]) {
      if (!isWhollyKnown(list)) return unknownValue(STRING_LIST);
      const kept = list.items.filter((item) => item.kind !== "null" && !isEmptyString(item));
      return listValue(STRING, kept);
    },
  }),

  concat: define({
    description: "Joins lists or tuples end to end.",
    parameters: [],
    variadic: anyParameter("seqs", MARKED),
    returns: DYNAMIC,
    resultType: concatenatedType,
    body: concatenate,
  }),

  distinct: define({
    description: "Leaves out the elements that repeat an earlier one.",
    parameters: [listParameter("list")],
    returns: listType(DYNAMIC),
    resultType: ([list]) => list.type,
    body([list]) {
      if (!isWhollyKnown(list)) return unknownValue(list.type);
      const seen = new ValueIndex();
      const firsts = list.items.filter((item) => seen.add(item));
      return listValue(list.type.element, firsts);
    },
  }),

  flatten: define({
    description: "Replaces nested lists, sets and tuples by their elements, at any depth.",
    parameters: [anyParameter("list", MARKED)],
    returns: DYNAMIC,
    body([list]) {
      if (!isSequence(list)) {
        if (!isWhollyKnown(list)) return unknownFrom([list]);
        throw wrongType("a list, a set or a tuple", list, 0);
      }
      const flat: Flattened = { items: [], marks: undefined, isKnown: true };
      flattenInto(flat, list);
      return withMarks(flat.isKnown ? tupleValue(flat.items) : unknownFrom([list]), flat.marks);
    },
  }),

  range: define({
    description: "The numbers from a start (0) up to a limit, by a step (1 or -1): `range([start,] limit[, step])`.",
    parameters: [],
    variadic: numberParameter("params"),
    returns: listType(NUMBER),
    body(params) {
      const [first, second, step] = params.map((param) => param.value);
      if (first === undefined || params.length > 3) throw new FunctionError("It takes one, two or three arguments.");
      const [start, limit] = second === undefined ? [fromCount(0), first] : [first, second];
      return listValue(NUMBER, numbersFrom(start, limit, step ?? fromCount(compareNumbers(limit, start) < 0 ? -1 : 1)));
    },
  }),

  reverse: define({
    description: "The elements in the opposite order.",
    parameters: [anyParameter("list", MARKED)],
    returns: DYNAMIC,
    resultType([list]) {
      const { type } = list;
      if (type.kind === "tuple") return tupleType(type.elements.toReversed());
      if (type.kind === "list" || type.kind === "set") return listType(type.element);
      throw wrongType("a list, a set or a tuple", list, 0);
    },
    body([list]) {
      if (!isSequence(list)) throw wrongType("a list, a set or a tuple", list, 0);
      return withItems(list, list.items.toReversed());
    },
  }),

  slice: define({
    description: "The elements from a start index up to, but without, an end index.",
    parameters: [anyParameter("list", MARKED), numberParameter("start_index"), numberParameter("end_index")],
    returns: DYNAMIC,
    resultType([list, from, to]) {
      const [start, end] = sliceBounds(list, from, to);
      if (list.type.kind !== "tuple") return list.type;
      return start === undefined || end === undefined ? DYNAMIC : tupleType(list.type.elements.slice(start, end));
    },
    body([list, from, to]) {
      const [start, end] = sliceBounds(list, from, to);
      return withItems(list as SequenceValue, (list as SequenceValue).items.slice(start, end));
    },
  }),

  sort: define({
    description: "Sorts strings by their Unicode code points.",
    parameters: [{ ...anyParameter("list", { allowUnknown: true }), type: STRING_LIST }],
    returns: STRING_LIST,
    body([list]) {
      if (list.kind === "list" && isWhollyKnown(list)) return stringList(textsOf(list, 0).sort(compareText));
      const { min, max } = lengthBounds(list);
      return refine(unknownValue(STRING_LIST), { minLength: min, maxLength: max });
    },
  }),
};

/** A tuple for a tuple and otherwise a list, with the marks of the original. */
function withItems(original: SequenceValue, items: readonly Value[]): Value {
  const result = original.kind === "tuple" ? tupleValue(items) : listValue(original.type.element, items);
  return withMarks(result, original.marks);
}

/** Lists of compatible elements give a list. Anything else gives a tuple. */
function sharedListType(sequences: readonly Value[]): Type | undefined {
  const areLists = sequences.every((sequence) => sequence.kind !== "tuple" && sequence.type.kind === "list");
  return areLists ? unify(sequences.map((sequence) => sequence.type)) : undefined;
}

function concatenatedType(sequences: readonly Value[]): Type {
  const shared = sharedListType(sequences);
  if (shared !== undefined) return shared;
  const parts: (readonly Type[])[] = [];
  for (const [position, sequence] of sequences.entries()) {
    if (!isOrdered(sequence)) throw wrongType("a list or a tuple", sequence, position);
    if (sequence.type.kind === "tuple") parts.push(sequence.type.elements);
    else if (sequence.kind === "list") parts.push(sequence.items.map((item) => item.type));
    else return DYNAMIC;
  }
  return tupleType(parts.flat());
}

function concatenate(sequences: readonly Value[]): Value {
  if (sequences.length === 0) throw noArguments();
  const shared = sharedListType(sequences);
  const items: Value[] = [];
  let marks: Marks | undefined;
  for (const [position, given] of sequences.entries()) {
    const sequence = shared === undefined ? given : tryConvert(given, shared);
    if (sequence === undefined) throw new FunctionError("Its elements do not fit those of the other lists.", position);
    if (sequence.kind !== "list" && sequence.kind !== "tuple") throw wrongType("a list or a tuple", given, position);
    reserveItems(items, sequence.items);
    for (const item of sequence.items) items.push(item);
    marks = joinMarks(marks, sequence.marks);
  }
  return withMarks(shared?.kind === "list" ? listOf(shared.element, items) : tupleValue(items), marks);
}

/** Where the element type has `any` in it, the items know better. */
function listOf(element: Type, items: readonly Value[]): Value {
  return listValue(items.find((item) => !hasDynamicType(item))?.type ?? element, items);
}

interface Flattened {
  readonly items: Value[];
  marks: Marks | undefined;
  isKnown: boolean;
}

function flattenInto(flat: Flattened, sequence: SequenceValue): void {
  flat.marks = joinMarks(flat.marks, sequence.marks);
  reserveItems(flat.items, sequence.items);
  if (sequence.kind === "set" && sequence.items.length > 1 && !isWhollyKnown(sequence)) flat.isKnown = false;
  for (const item of sequence.items) {
    if (isSequence(item)) {
      flattenInto(flat, item);
    } else if (item.kind === "unknown" && (hasDynamicType(item) || isSequenceType(item.type))) {
      flat.isKnown = false;
      flat.marks = joinMarks(flat.marks, item.marks);
    } else {
      flat.items.push(item);
    }
  }
}

function numbersFrom(start: Num, limit: Num, step: Num): Value[] {
  const direction = sign(step) < 0 ? -1 : 1;
  if (compareNumbers(limit, start) * direction < 0) {
    throw new FunctionError(`With this step, the limit must not be ${direction < 0 ? "above" : "below"} the start.`, 1);
  }
  const numbers: Value[] = [];
  for (let at = start; compareNumbers(limit, at) * direction > 0 && !numbersEqual(at, limit); at = add(at, step)) {
    if (sign(step) === 0) throw new FunctionError("The step must not be zero.", 2);
    if (numbers.length === MAX_RANGE_LENGTH) {
      throw new FunctionError(
        `A range may have at most ${MAX_RANGE_LENGTH} numbers. Use a larger step or a nearer limit.`,
      );
    }
    numbers.push(numberValue(at));
  }
  return numbers;
}

/** An index that is unknown is undefined. */
function sliceBounds(list: Value, from: Value, to: Value): (number | undefined)[] {
  if (!isOrdered(list)) throw wrongType("a list or a tuple", list, 0);
  const { min, max } = lengthBounds(list);
  const [start, end] = [from, to].map((bound, index) => {
    if (bound.kind !== "number") return undefined;
    const integer = machineInteger(bound, index + 1);
    if (integer < 0) throw new FunctionError("The index must not be negative.", index + 1);
    if (min === max && integer > max) throw new FunctionError("The index is past the end of the list.", index + 1);
    return integer;
  });
  if (start !== undefined && end !== undefined && start > end) {
    throw new FunctionError("The start index must not be greater than the end index.", 1);
  }
  return [start, end];
}
