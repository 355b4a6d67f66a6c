// From what Terraform stores to the driver's form, which holds all of it. No provider is asked.

import { toOutputs } from "../engine/driver/outputs.ts";
import { attributesOf, fromProperties, noteIn, RESERVED_KEY, withNotes } from "../engine/driver/properties.ts";
import type { Properties } from "../engine/monitor.ts";
import type { ProviderRelease } from "../packages/driver.ts";
import { drivenProvider } from "../packages/driver.ts";
import type { Package } from "../schema/package.ts";
import { conform } from "../terraform/conform.ts";
import type { Schema } from "../terraform/schema.ts";
import { withSchemaMarks } from "../terraform/schema.ts";
import { typedValue } from "../terraform/state.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import { nullValue, objectValue, stringValue, unknownValue } from "../values/build.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { deepUnmarked, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { asSensitiveAs, keyedMembersOf, memberAt, withChangedMembers } from "../values/paths.ts";
import type { Type } from "../values/type.ts";
import { DYNAMIC, objectType, tupleType } from "../values/type.ts";
import { declaredMemberType } from "../values/type-relations.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";

/** A value of the state file, and a type that says `any` just where the file has a value with its type. */
interface Typed {
  readonly value: Value;
  readonly type: Type;
}

/**
 * The outputs of a resource. The state of another type, or of another version of the schema, is kept as it is, for the
 * provider to move or upgrade. `written` are the inputs that the program gives it.
 */
export function drivenOutputs(
  instance: StoredInstance,
  schema: Schema,
  owner: Package,
  written: Properties,
): Properties {
  const { schemaVersion, privateState = "", identity, isTainted } = instance;
  const name = instance.address.at(-1)?.type ?? schema.name;
  const isMoved = name !== schema.name;
  const { value, type } = objectOf(instance, schema, written, !isMoved && schemaVersion === schema.version);
  const object = {
    value,
    private: Buffer.from(privateState, "base64"),
    identity: identity?.value,
  };
  const asStored = {
    ...withTypeOf(type, schema, schemaVersion),
    name,
    identity: identity && withTypeOf(identity.value.type, schema, identity.version),
  };
  return toOutputs(object, asStored, isMoved ? instance.providerSource : sourceOf(owner), {
    isTainted,
    hasRoughMarks: true,
  });
}

/** What a program sees of a resource or a data source. An attribute that does not fit the present schema is unknown. */
export function drivenAttributes(
  instance: StoredInstance,
  schema: Schema,
  owner: Package,
  written: Properties,
): Properties {
  const misfits = new Set<string | number | undefined>();
  const conformed = conform(objectOf(instance, schema, written, true).value, schema, ([name]) => misfits.add(name));
  const value = withChangedMembers(conformed, (member, name) =>
    misfits.has(name) ? unknownValue(member.type) : member,
  );
  return toOutputs({ value, private: new Uint8Array() }, schema, sourceOf(owner));
}

/** The inputs with the `provider_meta` of `written`, which a refresh or a delete takes from them. */
export function withNotesOf(written: Properties, inputs: Properties): Properties {
  return withNotes(inputs, { meta: noteIn(written, "meta") });
}

/** The engine stores an imported provider's inputs unchecked, so they are made what the driver's check would answer. */
export function drivenSettings(written: Properties, { source, version }: ProviderRelease): Properties {
  return withNotes(withoutHostNote(written), { provider: stringValue(`${source} ${version}`) });
}

/** What the host says to the driver is for one run alone, and never stored. */
export function withoutHostNote(written: Properties): Properties {
  const notes = attributesOf(written.get(RESERVED_KEY) ?? nullValue());
  notes.delete("host");
  return new Map(written).set(RESERVED_KEY, objectValue(notes));
}

function sourceOf({ descriptor }: Package): string {
  return drivenProvider(descriptor)?.source ?? "";
}

function withTypeOf(type: Type, schema: Schema, version: number): Schema {
  return { ...schema, version, type: type.kind === "object" ? type : schema.type };
}

function objectOf(
  { attributes = new Map(), sensitivePaths }: StoredInstance,
  schema: Schema,
  written: Properties,
  followsSchema: boolean,
): Typed {
  const { value, type } = typed(deepUnmarked(objectValue(attributes)), followsSchema ? schema.type : undefined);
  const marked = withSchemaMarks(sensitivePaths.reduce(withSensitivePath, value), schema);
  return { value: asSensitiveAs(fromProperties(written), marked), type };
}

function typed(value: Value, declared: Type | undefined): Typed {
  const tagged = declared?.kind === "dynamic" ? typedValue(value) : undefined;
  if (tagged) return { value: tagged, type: DYNAMIC };
  if (!declared || (!isMapping(value) && !isSequence(value))) return { value, type: value.type };
  const members = new Map(
    Array.from(keyedMembersOf(value), ([key, member]) => [key, typed(member, declaredMemberType(declared, key))]),
  );
  const types = Array.from(members, ([key, { type }]): [string, Type] => [String(key), type]);
  return {
    value: withChangedMembers(value, (member, key) => members.get(key)?.value ?? member),
    type: isMapping(value) ? objectType(new Map(types)) : tupleType(types.map(([, type]) => type)),
  };
}

/** Where a path cannot be followed, all that it has reached is sensitive. */
function withSensitivePath(value: Value, [step, ...rest]: ValuePath): Value {
  if (step === undefined || value.kind === "set" || !memberAt(value, step)) return withMarks(value, SENSITIVE);
  return withChangedMembers(value, (member, key) =>
    String(key) === String(step) ? withSensitivePath(member, rest) : member,
  );
}
