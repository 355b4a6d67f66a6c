// Resources in the format of a checkpoint, as the engine hands them to a state migration.

import {
  boolValue,
  nullValue,
  numberValue,
  objectValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import { decodeValue } from "./decode.ts";
import { encodeValue } from "./encode.ts";
import type { Properties, StoredResource } from "./monitor.ts";
import { SIGNATURE_KEY, Signature, standsForUnknown } from "./signatures.ts";

/** Secrets are in the clear inside their envelopes. */
interface ResourceJson {
  readonly urn: string;
  readonly id?: string;
  readonly outputs?: object;
  readonly replacementTrigger?: unknown;
  readonly dependencies?: readonly string[];
  readonly provider?: string;
  readonly created?: string;
  readonly modified?: string;
  readonly pendingReplacement?: boolean;
}

export function storedResources(json: Uint8Array): StoredResource[] {
  const resources: readonly ResourceJson[] = JSON.parse(new TextDecoder().decode(json));
  return resources.map(({ urn, id, outputs = {}, replacementTrigger, dependencies = [], provider, ...rest }) => ({
    urn,
    id,
    // Most are never looked at.
    get outputs(): Properties {
      return storedMembers(outputs);
    },
    trigger: storedValue(replacementTrigger),
    dependencies,
    provider,
    created: Date.parse(rest.created ?? ""),
    modified: Date.parse(rest.modified ?? ""),
    isPendingReplacement: rest.pendingReplacement === true,
  }));
}

/** The value as it comes back from state, which keeps no types and rounds numbers to doubles. */
export function asStored(value: Value): Value {
  return decodeValue(encodeValue("a stored value", value));
}

function storedMembers(json: object): Map<string, Value> {
  return new Map(Object.entries(json).map(([key, member]) => [key, storedValue(member)]));
}

/** A value from its JSON in a checkpoint. */
export function storedValue(json: unknown): Value {
  if (typeof json === "string") return standsForUnknown(json) ? unknownValue() : stringValue(json);
  if (typeof json === "number") return numberValue(json);
  if (typeof json === "boolean") return boolValue(json);
  if (typeof json !== "object" || json === null) return nullValue();
  if (Array.isArray(json)) return tupleValue(json.map(storedValue));
  if (!(SIGNATURE_KEY in json)) return objectValue(storedMembers(json));
  const secret = json[SIGNATURE_KEY] === Signature.secret && "plaintext" in json && json.plaintext;
  return typeof secret === "string" ? withMarks(storedValue(JSON.parse(secret)), SENSITIVE) : unknownValue();
}
