import type { ProviderCalls, ProviderDiagnostic } from "../terraform/provider.ts";
import { Refused } from "../terraform/provider.ts";
import type { Body } from "../terraform/schema.ts";
import { absentValue, isSingle, withChangedFields, withChangedObjects } from "../terraform/schema.ts";
import { areIdentical } from "../values/paths.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";

/**
 * Leaves out the optional arguments that the provider refuses, as far as that helps. An object's state has values for
 * arguments that exclude each other, and zeros that no program may write.
 */
export async function acceptedConfig(calls: ProviderCalls, config: Value): Promise<Value> {
  const { schema } = calls;
  const paths = (await errorsIn(calls, config)).flatMap(({ path }) => (path ? [path] : []));
  // Of two that exclude each other, the blank or derived one has the longer name: `name_prefix`, `zone_id`.
  paths.sort((a, b) => b.join().length - a.join().length);
  const fewer = paths.map((path) => without(config, schema, path)).find((each) => !areIdentical(each, config));
  return fewer ? acceptedConfig(calls, fewer) : config;
}

/** What the provider says is not reported, since nobody has written this configuration. */
async function errorsIn(calls: ProviderCalls, config: Value): Promise<ProviderDiagnostic[]> {
  const earlier = calls.diagnostics.length;
  await calls.validate("validateResource", config).catch((cause: unknown) => {
    if (!(cause instanceof Refused)) throw cause;
  });
  return calls.diagnostics.splice(earlier).filter(({ severity }) => severity === "error");
}

function without(object: Value, body: Body, [name, ...rest]: ValuePath): Value {
  return withChangedFields(object, body, (value, field) => {
    if (field.name !== name) return value;
    const inside = field.nested && !isSingle(field.nested.nesting) ? rest.slice(1) : rest;
    if (!field.nested || inside.length === 0) return field.required || field.minItems ? value : absentValue(field);
    return withChangedObjects(value, field, (inner, innerBody, key) =>
      key === undefined || key === rest[0] || value.kind === "set" ? without(inner, innerBody, inside) : inner,
    );
  });
}
