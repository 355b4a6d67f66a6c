import { boolValue, nullValue, numberValue, objectValue, stringValue, tupleValue } from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import { SIGNATURE_KEY, Signature } from "./signatures.ts";

/** A resource in the format of a checkpoint, with secrets in the clear inside their envelopes. */
interface StoredResource {
  readonly urn: string;
  readonly replacementTrigger?: unknown;
}

/** The replacement triggers in the JSON of some stored resources, by URN. One that holds an asset is left out. */
export function storedTriggers(json: Uint8Array): Map<string, Value> {
  const resources: readonly StoredResource[] = JSON.parse(new TextDecoder().decode(json));
  const triggers = new Map<string, Value>();
  for (const { urn, replacementTrigger } of resources) {
    const trigger = replacementTrigger === undefined ? undefined : storedValue(replacementTrigger);
    if (trigger) triggers.set(urn, trigger);
  }
  return triggers;
}

/** A value from its JSON in a checkpoint. Undefined if it holds an asset or another special value but a secret. */
export function storedValue(json: unknown): Value | undefined {
  if (typeof json === "string") return stringValue(json);
  if (typeof json === "number") return numberValue(json);
  if (typeof json === "boolean") return boolValue(json);
  if (typeof json !== "object" || json === null) return nullValue();
  const fields = new Map<string, unknown>(Object.entries(json));
  if (fields.has(SIGNATURE_KEY)) {
    const secret = fields.get(SIGNATURE_KEY) === Signature.secret && fields.get("plaintext");
    const value = typeof secret === "string" ? storedValue(JSON.parse(secret)) : undefined;
    return value && withMarks(value, SENSITIVE);
  }
  const members = new Map<string, Value>();
  for (const [key, field] of fields) {
    const member = storedValue(field);
    if (!member) return undefined;
    members.set(key, member);
  }
  return Array.isArray(json) ? tupleValue([...members.values()]) : objectValue(members);
}
