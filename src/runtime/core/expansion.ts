import type { InstanceKey } from "../../config/instance-address.ts";
import type { Repetition } from "../../config/model.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { countValue, nullValue, objectValue, stringValue, tupleValue, unknownValue } from "../../values/build.ts";
import { tryConvert } from "../../values/convert.ts";
import { isMapping, isSequence, isWhollyKnown } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import { toSafeInteger } from "../../values/number.ts";
import { unknownNotNull } from "../../values/refinement.ts";
import { BOOL, listType, mapType, NUMBER, STRING, type Type } from "../../values/type.ts";
import { describeType } from "../../values/type-name.ts";
import type { Value } from "../../values/value.ts";
import { evaluateAt } from "./evaluation.ts";
import type { Expansion, Member } from "./members.ts";
import type { Run } from "./run.ts";
import type { Site } from "./site.ts";

const MAX_INSTANCES = 1_000_000;

const ONLY_MEMBER: Member = { key: undefined };
const SINGLE: Expansion = { kind: "single", members: [ONLY_MEMBER], known: true };

/** The members, "unknown", or what is wrong with the value. */
type Reading = readonly Member[] | "unknown" | { readonly problem: string; readonly hint?: string };

/** Which instances a block has. With `takesLists`, as in `import` and `moved`, a list gives its indexes as keys. */
export async function expand(site: Site, repetition: Repetition | undefined, takesLists = false): Promise<Expansion> {
  if (!repetition) return SINGLE;
  const { kind, expression } = repetition;
  return evaluateAt(site, (scope, diagnostics: Diagnostic[]): Expansion => {
    const value = evaluate(expression, scope, diagnostics);
    const reading = read(kind, value, takesLists);
    if (typeof reading === "object" && "problem" in reading) {
      diagnostics.push(error(`Invalid ${kind} argument`, reading.problem, expression.range, reading.hint));
      return { kind, members: [], known: false };
    }
    if (site.instance.run.isAbstract) return { kind, members: [anyMember(kind)], known: false };
    return reading === "unknown" ? { kind, members: [], known: false } : { kind, members: reading, known: true };
  });
}

/** The value of a whole block, from those of its members. */
export function combine(run: Run, { kind, members, known }: Expansion, values: readonly Value[]): Value {
  if (!known) return unknownValue(run.pass === "describe" && values[0] ? wholeType(kind, values[0].type) : undefined);
  if (kind === "count") return tupleValue(values);
  if (kind !== "for_each") return values[0] ?? nullValue();
  return objectValue(values.map((value, position) => [String(members[position]?.key), value]));
}

function wholeType(kind: Expansion["kind"], member: Type): Type {
  if (kind === "count") return listType(member);
  return kind === "for_each" ? mapType(member) : member;
}

function anyMember(kind: Repetition["kind"]): Member {
  if (kind === "enabled") return ONLY_MEMBER;
  if (kind === "count") return { key: undefined, index: unknownNotNull(NUMBER) };
  return { key: undefined, eachKey: unknownNotNull(STRING), eachValue: unknownValue() };
}

function read(kind: Repetition["kind"], value: Value, takesLists: boolean): Reading {
  if (value.marks?.ephemeral) {
    return { problem: `Instances are kept in state, so ${kind} cannot come from an ephemeral value.` };
  }
  if (value.kind === "null") return { problem: `The value of ${kind} is null.`, hint: NULL_HINTS[kind] };
  if (kind === "for_each") return readForEach(value, takesLists);
  return kind === "count" ? readCount(value) : readEnabled(value);
}

const NULL_HINTS = {
  count: "Use 0 for no instances.",
  for_each: "Use {} for no instances.",
  enabled: "Use true or false.",
} as const;

function readCount(given: Value): Reading {
  const value = tryConvert(given, NUMBER);
  if (value?.kind === "unknown") return "unknown";
  if (value?.kind !== "number") {
    const hint = given.type.kind === "bool" ? 'Write "condition ? 1 : 0", or use lifecycle.enabled.' : undefined;
    return { problem: `count takes a whole number, not ${describeType(given.type)}.`, hint };
  }
  const count = toSafeInteger(value.value);
  if (count === undefined || count < 0 || count > MAX_INSTANCES) {
    return { problem: `count takes a whole number from 0 to ${MAX_INSTANCES}.` };
  }
  return Array.from({ length: count }, (_, key) => ({ key, index: countValue(key) }));
}

function readEnabled(given: Value): Reading {
  const value = tryConvert(given, BOOL);
  if (value?.kind === "unknown") return "unknown";
  if (value?.kind !== "bool") return { problem: `enabled takes true or false, not ${describeType(given.type)}.` };
  return value.value ? [ONLY_MEMBER] : [];
}

function readForEach(value: Value, takesLists: boolean): Reading {
  if (value.marks?.sensitive) {
    return {
      problem: "The keys of for_each become part of resource names, so it cannot take a sensitive value.",
      hint: "Use keys that are not secret; the values may be. If the keys are safe to show, use nonsensitive().",
    };
  }
  const { kind } = value.kind === "unknown" ? value.type : value;
  const isList = kind === "list" || kind === "tuple";
  if (!(["map", "object", "set", "dynamic"].includes(kind) || (isList && takesLists))) {
    return {
      problem: `for_each takes a map or a set of strings, not ${describeType(value.type)}.`,
      hint: isList ? "Use toset() for a list of strings, or build a map with a for expression." : undefined,
    };
  }
  if (isMapping(value)) {
    return Array.from(value.entries, ([key, item]) => keyedMember(key, stringValue(key), item, value));
  }
  if (!isSequence(value) || (value.kind === "set" && !isWhollyKnown(value))) return "unknown";
  if (isList) return value.items.map((item, key) => keyedMember(key, countValue(key), item, value));
  if (takesLists) return value.items.map((item, key) => keyedMember(key, item, item, value));
  return readSet(value.items, value);
}

function readSet(items: readonly Value[], set: Value): Reading {
  const members: Member[] = [];
  for (const item of items) {
    if (item.kind === "null") return { problem: "The set holds a null.", hint: "Remove it with compact()." };
    if (item.kind !== "string") {
      return {
        problem: `for_each takes a set of strings, but this one holds ${describeType(item.type)}.`,
        hint: "Build a map with a for expression, so that each instance has a string key.",
      };
    }
    members.push(keyedMember(item.value, item, item, set));
  }
  return members;
}

function keyedMember(key: InstanceKey, eachKey: Value, item: Value, collection: Value): Member {
  return { key, eachKey, eachValue: withMarks(item, collection.marks) };
}
