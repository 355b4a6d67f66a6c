import { error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { asLiteralString } from "../syntax/static.ts";
import type { SplatStep } from "../syntax/tree.ts";
import { listValue, tupleValue, unknownValue } from "../values/build.ts";
import { isSequence } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { isNeverNull, lengthBounds, refine, unknownNotNull } from "../values/refinement.ts";
import { DYNAMIC, listType, type Type, tupleType } from "../values/type.ts";
import { distinctTypes, isCollectionType, isSequenceType } from "../values/type-relations.ts";
import type { SequenceValue, Value } from "../values/value.ts";
import { keysOf } from "./chain.ts";
import { type Frame, UNKNOWN, withOriginOf } from "./frame.ts";

/** One link of a chain, compiled. */
export type Step = (frame: Frame, value: Value) => Value;

/** Below this many elements, going through them again is cheaper than remembering. */
const WORTH_REMEMBERING = 16;

/** Compiles a splat, which applies `each`, the steps after the star, to every element. */
export function splatStep({ steps, range }: SplatStep & { kind: "splat" }, each: Step): Step {
  // Every instance of a resource may ask for the same `other[*].id`.
  const isRepeatable = keysOf(steps).every((key) => key.kind === "number" || asLiteralString(key) !== undefined);
  const results = new WeakMap<readonly Value[], { readonly kind: string; readonly result: Value }>();
  return (frame, source) => {
    if (!isSequence(source)) return withMarks(splatOther(frame, source, each, range), source.marks);
    const remembered = results.get(source.items);
    if (remembered?.kind === source.kind) return withMarks(remembered.result, source.marks);
    const problems = frame.problems.length;
    const result = splatSequence(frame, source, each, range);
    if (isRepeatable && source.items.length >= WORTH_REMEMBERING && frame.problems.length === problems) {
      results.set(source.items, { kind: source.kind, result });
    }
    return withMarks(result, source.marks);
  };
}

function splatSequence(frame: Frame, source: SequenceValue, each: Step, range: Range): Value {
  const problems = frame.problems.length;
  const items: Value[] = [];
  frame.forEachMember(source, (item) => items.push(each(frame, item)));
  if (frame.problems.length > problems) return unknownAfterFailure(frame, source.type, each);
  if (source.kind === "tuple") return tupleValue(items);
  if (items.length === 0) return listValue(each(frame, unknownValue(source.type.element)).type, items);
  const [type = DYNAMIC, other] = distinctTypes(items.map((item) => item.type)).filter(
    ({ kind }) => kind !== "dynamic",
  );
  if (other === undefined) return listValue(type, items);
  const detail = "The elements give values of different types, which one list cannot hold.";
  return frame.fail(() => error("Invalid splat", detail, range, "Use a for expression, which gives a tuple."), source);
}

/** Its type still counts in a conditional that does not choose it. */
function unknownAfterFailure(frame: Frame, source: Type, each: Step): Value {
  const problems = frame.problems.length;
  const type = resultType(frame, source, each);
  frame.discardProblems(problems);
  return unknownValue(type);
}

/** A value that is not a sequence counts as a tuple of itself, and a null one as an empty tuple. */
function splatOther(frame: Frame, source: Value, each: Step, range: Range): Value {
  const { type } = source.kind === "null" || source.kind === "unknown" ? source : { type: undefined };
  if (type !== undefined && isSequenceType(type)) {
    if (source.kind === "unknown") return splatUnknown(frame, source, each);
    const hint = "Give an empty list in its place, as in (x == null ? [] : x)[*].";
    return frame.fail(() => error("Invalid splat", `This ${type.kind} is null.`, range, hint), source);
  }
  if (source.kind === "null") return tupleValue([]);
  if (type?.kind === "dynamic") return UNKNOWN;
  const result = splatSequence(frame, tupleValue([source]), each, range);
  return isNeverNull(source) ? result : withOriginOf(UNKNOWN, result);
}

function splatUnknown(frame: Frame, source: Value, each: Step): Value {
  const result = unknownNotNull(resultType(frame, source.type, each));
  if (source.type.kind === "tuple") return result;
  const { min, max } = lengthBounds(source);
  return refine(result, { minLength: min, maxLength: max });
}

function resultType(frame: Frame, source: Type, each: Step): Type {
  const resultFor = (element: Type): Type => each(frame, unknownValue(element)).type;
  if (source.kind === "tuple") return tupleType(source.elements.map(resultFor));
  return isCollectionType(source) ? listType(resultFor(source.element)) : DYNAMIC;
}
