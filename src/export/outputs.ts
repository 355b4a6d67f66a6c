// A stack's outputs are untyped JSON, but Terraform plans a change for an output whose type differs. So the types come
// from evaluating the program.

import type { Module } from "../config/model.ts";
import type { JsonObject } from "../engine/checkpoint.ts";
import { checkpointValue } from "../engine/checkpoint.ts";
import { storedValue } from "../engine/stored-state.ts";
import { tryConvert } from "../values/convert.ts";
import { isMapping, isSequence, isWhollyKnown } from "../values/inspect.ts";
import { deepUnmarked, isSensitive, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { areIdentical, memberAt, withChangedMembers } from "../values/paths.ts";
import { hasDynamicPart, isCollectionType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";

export interface ExportedOutputs {
  readonly values: ReadonlyMap<string, Value>;
  /** The names of those whose type the program did not give, so that it may be another in Terraform. */
  readonly untyped: readonly string[];
  /** The names of those that hold an asset, an archive or a resource. */
  readonly omitted: readonly string[];
}

/** `evaluated` are the program's outputs, by their names in `module`. Both are missing if the program cannot run. */
export function exportedOutputs(
  stored: JsonObject,
  module: Module | undefined,
  evaluated: ReadonlyMap<string, Value> = new Map(),
): ExportedOutputs {
  const declared = new Map([...(module?.outputs.values() ?? [])].map((each) => [each.logicalName ?? each.name, each]));
  const outputs = { values: new Map<string, Value>(), untyped: [] as string[], omitted: [] as string[] };
  for (const [key, json] of Object.entries(stored)) {
    const value = storedValue(json);
    if (!isWhollyKnown(value)) {
      outputs.omitted.push(key);
      continue;
    }
    const { name = key, sensitive = isSensitive(value) } = declared.get(key) ?? {};
    const bare = deepUnmarked(value);
    const typed = typedAs(evaluated.get(name), bare);
    if (!typed) outputs.untyped.push(name);
    outputs.values.set(name, withMarks(typed ?? bare, sensitive ? SENSITIVE : undefined));
  }
  return outputs;
}

/** The stored value with the type of the model, part by part. Undefined where the model does not tell it. */
function typedAs(model: Value | undefined, stored: Value): Value | undefined {
  if (model && isWhollyKnown(model) && isStoredAs(model, stored)) return deepUnmarked(model);
  if (stored.kind !== "null" && !isSequence(stored) && !isMapping(stored)) return stored;
  if (!model) return undefined;
  if (!hasDynamicPart(model.type) || isCollectionType(model.type)) return tryConvert(stored, model.type);
  if (model.kind !== stored.kind) return undefined;
  let isTyped = true;
  const typed = withChangedMembers(stored, (member, key) => {
    const part = typedAs(memberAt(model, key), member);
    isTyped &&= part !== undefined;
    return part ?? member;
  });
  return isTyped ? typed : undefined;
}

/** The stack rounds numbers to doubles, so the program's value is the better one if it is stored alike. */
function isStoredAs(model: Value, stored: Value): boolean {
  const back = storedValue(checkpointValue(deepUnmarked(model)));
  return areIdentical(back, stored);
}
