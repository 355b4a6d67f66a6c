import { mapValue, objectValue } from "../values/build.ts";
import { hasDynamicType, isMapping, isSequence } from "../values/inspect.ts";
import { originOnly, withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import { DYNAMIC, objectType, type Type } from "../values/type.ts";
import { isMappingType, typesEqual } from "../values/type-relations.ts";
import type { MappingValue, Value } from "../values/value.ts";
import { ownMarks, unknownFrom } from "./call.ts";
import { anyParameter, define, type Functions, wrongType } from "./define.ts";

const MAPPINGS = anyParameter("maps", { allowNull: true, allowDynamicType: true, allowMarked: true });

export const mergeFunctions: Functions = {
  deepmerge: define({
    description: "Merges maps and objects at every depth. Any other value replaces the earlier one.",
    parameters: [],
    variadic: MAPPINGS,
    returns: DYNAMIC,
    body(args) {
      const wrong = args.findIndex((argument) => argument.kind !== "null" && !isMapping(argument));
      if (wrong >= 0) throw wrongType("a map or an object", args[wrong] as Value, wrong);
      return withMarks(mergeDeeply(args.filter(isMapping)), ownMarks(args));
    },
  }),

  merge: define({
    description: "Merges maps and objects, skipping nulls. For a repeated key, the later value wins.",
    parameters: [],
    variadic: MAPPINGS,
    returns: DYNAMIC,
    resultType: mergedType,
    body(args) {
      const { mappings, marks } = mappingsAmong(args);
      const entries = new Map<string, Value>();
      for (const mapping of mappings) for (const [key, member] of mapping.entries) entries.set(key, member);
      return withMarks(mappingLike(args, entries), marks);
    },
  }),
};

function mappingsAmong(args: readonly Value[]): { mappings: MappingValue[]; marks: Marks | undefined } {
  const mappings: MappingValue[] = [];
  let marks: Marks | undefined;
  // Terraform stops checking types at the first bare null.
  const bareNull = args.findIndex(hasDynamicType);
  for (const [position, argument] of args.entries()) {
    const isChecked = bareNull < 0 || position < bareNull;
    if (isMapping(argument)) mappings.push(argument);
    else if (!isChecked) mappings.push(uncheckedMapping(argument, position));
    else if (!isMappingType(argument.type)) throw wrongType("a map or an object", argument, position);
    marks = joinMarks(marks, argument.kind === "null" ? originOnly(argument.marks) : argument.marks);
  }
  return { mappings, marks };
}

/** Unchecked, any null and any empty list pass, and a set of strings is its own keys. */
function uncheckedMapping(value: Value, position: number): MappingValue {
  const members = value.kind === "null" ? [] : isSequence(value) ? value.items : [value];
  return objectValue(
    members.map((member) => {
      if (value.kind === "set" && member.kind === "string") return [member.value, member];
      throw wrongType("a map or an object", value, position);
    }),
  );
}

/** A map if all the originals are maps of one type, and otherwise an object. */
function mappingLike(originals: readonly Value[], entries: ReadonlyMap<string, Value>): Value {
  const type = originals.some((original) => original.kind === "object") ? undefined : sharedType(originals);
  return type?.kind === "map" ? mapValue(type.element, entries) : objectValue(entries);
}

function sharedType(values: readonly Value[]): Type | undefined {
  const first = values[0]?.type;
  return first !== undefined && values.every((value) => typesEqual(value.type, first)) ? first : undefined;
}

function mergedType(args: readonly Value[]): Type {
  const attributes = new Map<string, Type>();
  let knowsKeys = true;
  for (const [position, argument] of args.entries()) {
    const { type } = argument;
    if (type.kind === "dynamic") return DYNAMIC;
    if (!isMappingType(type)) throw wrongType("a map or an object", argument, position);
    if (argument.kind === "null") continue;
    if (type.kind === "object") for (const [name, attribute] of type.attributes) attributes.set(name, attribute);
    else if (argument.kind !== "map") knowsKeys = false;
    else for (const key of argument.entries.keys()) attributes.set(key, argument.type.element);
  }
  return sharedType(args) ?? (knowsKeys ? objectType(attributes) : DYNAMIC);
}

function mergeDeeply(mappings: readonly MappingValue[]): Value {
  const candidates = new Map<string, Value[]>();
  for (const mapping of mappings) {
    for (const [key, member] of mapping.entries) {
      const members = candidates.get(key);
      if (members !== undefined && mayBeMapping(member)) members.push(member);
      else candidates.set(key, [member]);
    }
  }
  const entries = new Map(Array.from(candidates, ([key, members]) => [key, mergeMembers(members)]));
  const type = mappings.every((mapping) => mapping.kind === "map") ? sharedType(mappings) : undefined;
  const fits = type?.kind === "map" && [...entries.values()].every((member) => typesEqual(member.type, type.element));
  return fits ? mapValue(type.element, entries) : objectValue(entries);
}

function mayBeMapping(value: Value): boolean {
  return value.kind === "unknown" ? hasDynamicType(value) || isMappingType(value.type) : isMapping(value);
}

/** All but the first of the values for one key may be mappings. */
function mergeMembers(values: readonly Value[]): Value {
  const members = values.length > 1 ? values.filter(mayBeMapping) : values;
  if (members.length === 1) return members[0] as Value;
  return withMarks(members.every(isMapping) ? mergeDeeply(members) : unknownFrom(members), ownMarks(members));
}
