import { listValue, setValue, tupleValue, unknownValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isSequence, isWhollyKnown } from "../values/inspect.ts";
import { LimitError } from "../values/limits.ts";
import { withMarks } from "../values/marking.ts";
import { lengthBounds, refine } from "../values/refinement.ts";
import { identityOf } from "../values/set-order.ts";
import { type CollectionType, DYNAMIC, listType, setType, type Type, tupleType } from "../values/type.ts";
import { memberTypes } from "../values/type-relations.ts";
import { unify } from "../values/unify.ts";
import type { SequenceValue, SetValue, Value } from "../values/value.ts";
import { ownMarks, unknownFrom } from "./call.ts";
import { anyParameter, define, type Functions, setParameter, UNKNOWN_OR_MARKED, wrongType } from "./define.ts";
import { FunctionError } from "./function.ts";
import { MAX_COMBINATIONS } from "./limits.ts";

export const setFunctions: Functions = {
  setintersection: define({
    description: "The elements that all the sets have.",
    parameters: [setParameter("first_set")],
    variadic: setParameter("other_sets"),
    returns: setType(DYNAMIC),
    resultType: commonSetType,
    body: (sets) => filterFirst(sets, true),
  }),

  setproduct: define({
    description: "Every combination of one element from each set or list.",
    parameters: [],
    variadic: anyParameter("sets", UNKNOWN_OR_MARKED),
    returns: DYNAMIC,
    body: (factors) => withMarks(product(factors), ownMarks(factors)),
  }),

  setsubtract: define({
    description: "The elements of the first set that the second lacks.",
    parameters: [setParameter("a"), setParameter("b")],
    returns: setType(DYNAMIC),
    resultType: commonSetType,
    body: (sets) => filterFirst(sets, false),
  }),

  setunion: define({
    description: "The elements that any of the sets has.",
    parameters: [setParameter("first_set")],
    variadic: setParameter("other_sets"),
    returns: setType(DYNAMIC),
    resultType: commonSetType,
    body(sets) {
      const type = commonSetType(sets);
      return setValue(type.element, membersAs(type, sets).flat());
    },
  }),
};

function commonSetType(sets: readonly Value[]): CollectionType {
  const elements = sets
    .filter((set) => set.kind !== "set" || set.items.length > 0 || set.type.element.kind !== "dynamic")
    .map((set) => (set.type as CollectionType).element);
  const element = elements.length === 0 ? DYNAMIC : unify(elements);
  if (element === undefined) throw new FunctionError("The elements of all the sets must have the same type.");
  return setType(element);
}

function membersAs(type: Type, sets: readonly SetValue[]): (readonly Value[])[] {
  return sets.map((given, position) => {
    const set = tryConvert(given, type);
    if (set?.kind !== "set") throw new FunctionError("Its elements do not fit those of the other sets.", position);
    return set.items;
  });
}

/** The members of the first set that are in each of the others, or in none. */
function filterFirst(sets: readonly SetValue[], mustBeInOthers: boolean): Value {
  const type = commonSetType(sets);
  const [first = [], ...others] = membersAs(type, sets);
  if (!sets.every(isWhollyKnown)) return unknownValue(type);
  const identities = others.map((members) => new Set(members.map(identityOf)));
  const kept = first.filter((member) => identities.every((other) => other.has(identityOf(member)) === mustBeInOthers));
  return setValue(type.element, kept);
}

function product(factors: readonly Value[]): Value {
  if (factors.length < 2) throw new FunctionError("At least two arguments are required.");
  const elements = factors.map(factorElementType);
  const row = tupleType(elements);
  const isSet = factors.some((factor) => factor.type.kind === "set");
  if (!factors.every(hasKnownLength)) return unknownProduct(factors, isSet ? setType(row) : listType(row));
  const count = factors.reduce((total, factor) => total * factor.items.length, 1);
  if (count > MAX_COMBINATIONS) throw new LimitError(`A product may have at most ${MAX_COMBINATIONS} combinations.`);
  const columns = count > 0 ? factors.map((factor, at) => itemsAs(elements[at] as Type, factor, at)) : [];
  const rows = Array.from({ length: count }, (_, position) => {
    let stride = count;
    return tupleValue(
      columns.map((column) => {
        stride /= column.length;
        return column[Math.floor(position / stride) % column.length] as Value;
      }),
    );
  });
  return (isSet ? setValue : listValue)(rows[0]?.type ?? row, rows);
}

function factorElementType(factor: Value, position: number): Type {
  const { type } = factor;
  if (type.kind === "list" || type.kind === "set") return type.element;
  if (type.kind !== "tuple") throw wrongType("a set or a list", factor, position);
  return type.elements.length === 0 ? DYNAMIC : (unify(memberTypes(type)) ?? mixedElements(position));
}

function itemsAs(type: Type, factor: SequenceValue, position: number): Value[] {
  return factor.items.map((item) => tryConvert(item, type) ?? mixedElements(position));
}

function mixedElements(position: number): never {
  throw new FunctionError("All its elements must have the same type.", position);
}

function hasKnownLength(factor: Value): factor is SequenceValue {
  const { min, max } = lengthBounds(factor);
  return isSequence(factor) && min === max;
}

/** Terraform bounds the length only while the factors are small, and no set among them has unknown members. */
function unknownProduct(factors: readonly Value[], type: Type): Value {
  const unknown = unknownFrom(factors, type);
  let maxLength = 1;
  for (const factor of factors) {
    const { max } = lengthBounds(factor);
    maxLength *= max;
    if ((factor.kind === "set" && !hasKnownLength(factor)) || max > 1024 || maxLength > 2048) return unknown;
  }
  return refine(unknown, { minLength: Math.min(1, maxLength), maxLength });
}
