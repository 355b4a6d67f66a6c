import { mapValue, nullValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import { memberAt, withChangedMembers } from "../../values/paths.ts";
import type { Type } from "../../values/type.ts";
import type { ValuePath } from "../../values/unify.ts";
import type { Value } from "../../values/value.ts";
import type { Body } from "../schema.ts";
import { isReadOnly, withChangedFields, withChangedObjects } from "../schema.ts";

/** What `ignore_changes` names. The step `*` stands for every member. */
export type Ignored = "all" | readonly ValuePath[];

/** The configuration with each ignored part as it is in the prior state, marks and all. */
export function withIgnoredChanges(config: Value, prior: Value, ignored: Ignored, body: Body): Value {
  return ignored === "all" ? withoutReadOnly(prior, body) : withPriorParts(config, prior, ignored);
}

export function withPriorParts(config: Value, prior: Value, paths: readonly ValuePath[]): Value {
  return paths.reduce((value, path) => keep(value, prior, path), config);
}

/** A path that either side lacks ignores nothing, unless all that is missing is its last step, as the key of a map. */
function keep(config: Value, prior: Value, path: ValuePath): Value {
  const [step, ...rest] = path;
  if (step === undefined) return prior;
  if (rest.length === 0 && step === "*") return prior;
  if (rest.length === 0 && config.type.kind === "map") return keepKey(config, config.type.element, prior, String(step));
  if (config.kind === "set") return config;
  return withChangedMembers(config, (member, key) => {
    const before = step === "*" || String(step) === String(key) ? memberAt(prior, key) : undefined;
    return before ? keep(member, withMarks(before, prior.marks), rest) : member;
  });
}

function keepKey(config: Value, element: Type, prior: Value, key: string): Value {
  if (config.kind === "unknown") return config;
  const entries = new Map(isMapping(config) ? config.entries : []);
  const before = memberAt(prior, key);
  if (before) entries.set(key, withMarks(before, prior.marks));
  else entries.delete(key);
  return entries.size === 0 && config.kind === "null" ? config : withMarks(mapValue(element, entries), config.marks);
}

/**
 * The object with a null for all that only the provider may set. Terraform does not look into labelled blocks of mixed
 * types.
 */
export function withoutReadOnly(object: Value, body: Body): Value {
  return withChangedFields(object, body, (value, field) => {
    if (isReadOnly(field)) return nullValue(value.type);
    const isMixed = field.nested?.nesting === "map" && field.type.kind === "dynamic";
    return isMixed ? value : withChangedObjects(value, field, (inner, innerBody) => withoutReadOnly(inner, innerBody));
  });
}
