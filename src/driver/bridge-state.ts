// The outputs that Pulumi's bridge left in a stack, read back into Terraform's state.
import { isDriverState } from "../engine/driver/outputs.ts";
import { attributesOf } from "../engine/driver/properties.ts";
import type { Properties } from "../engine/monitor.ts";
import { encodeJson } from "../functions/codecs/json-encode.ts";
import { parseJson, textMember } from "../sources/json.ts";
import { conform } from "../terraform/conform.ts";
import { toTerraformJson } from "../terraform/json.ts";
import type { StoredObject } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { nullValue, objectValue, stringValue, tupleValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isMapping, membersOf } from "../values/inspect.ts";
import { deepUnmarked, isSensitive, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { keyedMembersOf, memberAt, withChangedMembers } from "../values/paths.ts";
import { NUMBER } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { objectWithTerraformNames } from "./bridge-names.ts";

const DELTA_KEY = "__pulumi_raw_state_delta";
const META_KEY = "__meta";
const BRIDGE_KEYS: ReadonlySet<string> = new Set([DELTA_KEY, META_KEY, "__defaults"]);

/** A stored object, and a value that is sensitive wherever the bridge had a secret. */
export interface Recovered {
  readonly stored: StoredObject;
  readonly marked: Value;
}

/** The bridge does not record the type, so the object is taken to be of the one that it has in the stack. */
export function recoverBridgeState(outputs: Properties, id: string, schema: Schema, source: string): Recovered {
  const delta = outputs.get(DELTA_KEY);
  const object = objectValue([...outputs].filter(([name]) => !BRIDGE_KEYS.has(name)));
  const marked = delta ? undone(object, deepUnmarked(delta)) : bySchema(object, id, schema);
  const metaText = outputs.get(META_KEY);
  const meta = metaText?.kind === "string" ? parseJson(metaText.value) : undefined;
  const stored = {
    source,
    type: schema.name,
    schemaVersion: Number(textMember(meta, "schema_version") ?? 0),
    json: delta ? encodeJson(marked) : toTerraformJson(marked, schema.type),
    private: Buffer.from(textMember(meta, "private_state") ?? "", "base64"),
  };
  return { stored, marked };
}

/** Whether outputs can be read without the resource's ID, which the engine does not give to Check. */
export function areSelfContained(outputs: Properties): boolean {
  return outputs.has(DELTA_KEY) || isDriverState(outputs);
}

/** The delta says, part by part, how the bridge's value differs from Terraform's. */
function undone(value: Value, delta: Value | undefined): Value {
  const rule = (name: string): Value | undefined => memberAt(delta, name);
  const replacement = memberAt(rule("replace"), "raw");
  if (replacement) return withMarks(replacement, isSensitive(value) ? SENSITIVE : undefined);
  if (rule("plu"))
    return withMarks(tupleValue(value.kind === "null" ? [] : [undone(value, memberAt(rule("plu"), "i"))]), value.marks);
  if (rule("num")) return tryConvert(value, NUMBER) ?? value;
  const object = rule("obj");
  if (object && isMapping(value)) return withMarks(undoneObject(value.entries, object), value.marks);
  const elements = memberAt(rule("map") ?? rule("arr"), "el");
  return elements ? withChangedMembers(value, (member, key) => undone(member, memberAt(elements, String(key)))) : value;
}

function undoneObject(properties: Properties, rules: Value): Value {
  const deltas = memberAt(rules, "ps") ?? nullValue();
  const ignored = new Set(
    Array.from(membersOf(memberAt(rules, "ignored") ?? nullValue()), (key) => key.kind === "string" && key.value),
  );
  // The bridge leaves a null out, but not always its delta.
  const keys = new Set([...properties.keys(), ...Array.from(keyedMembersOf(deltas), ([key]) => String(key))]);
  const kept = [...keys].filter((key) => !ignored.has(key) && !BRIDGE_KEYS.has(key));
  return objectValue(
    kept.map((key) => {
      const renamed = memberAt(memberAt(rules, "renamed"), key);
      const name = renamed?.kind === "string" ? renamed.value : key.replace(/(?<!^)[A-Z]/g, "_$&").toLowerCase();
      return [name, undone(properties.get(key) ?? nullValue(), memberAt(deltas, key))];
    }),
  );
}

/** An older bridge, and an import of Terraform's state, leave no delta. The names then follow from the schema. */
function bySchema(object: Value, id: string, schema: Schema): Value {
  const named = attributesOf(objectWithTerraformNames(object, schema));
  // Where `id` can be an argument, the bridge puts the resource's name before it.
  const [, renamed] = [...named].find(([name]) => name.endsWith("Id") && !schema.fields.has(name)) ?? [];
  named.set("id", named.get("id") ?? renamed ?? stringValue(id));
  return conform(objectValue(named), schema, () => {});
}
