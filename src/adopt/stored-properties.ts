// From what Terraform stores of a resource to what Pulumi does.

import type { BlockType, ManagedBlockType } from "../check/block-type.ts";
import { TERRAFORM_DATA } from "../check/built-in-types.ts";
import { idOf as idOfObject } from "../engine/driver/id.ts";
import type { Properties } from "../engine/monitor.ts";
import { bridgedProvider } from "../packages/sdks.ts";
import { encodeDynamic } from "../runtime/blocks/resource-types/dynamic-value.ts";
import { type ObjectShape, propertiesByPulumiName, type Shape } from "../schema/shape.ts";
import { type StoredInstance, withoutTypeTag } from "../terraform/state-file.ts";
import { capsuleValue, nullValue, objectValue, stringValue, tupleValue } from "../values/build.ts";
import { isMapping, isSequence, isWhollyKnown, membersOf } from "../values/inspect.ts";
import { isSensitive, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { numberText } from "../values/number-text.ts";
import { ARCHIVE, ASSET } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { drivenAttributes, drivenOutputs, withNotesOf } from "./driven-properties.ts";

export interface StoredProperties {
  readonly id: string;
  /** Holds no secret, because `pulumi import` prints the inputs as code. The first update supplies the secret ones. */
  readonly inputs: Properties;
  readonly outputs: Properties;
  /** The outputs are all that the provider would keep, so it need not read the resource. */
  readonly isComplete: boolean;
  /** What the program is to see in the place of outputs that only the provider could read. */
  readonly seen?: Properties;
}

/** What the bridge calls a resource that has no `id` attribute. */
const NO_ID = "missing ID";

/** Attributes that the bridge may have no property for, and does without. */
const UNBRIDGED: ReadonlySet<string> = new Set(["id", "timeouts"]);

/**
 * What Pulumi is to store for an instance in Terraform's state, or undefined if nothing identifies the instance.
 * `written` are the inputs that the program gives it, if the program declares it.
 */
export function storedProperties(
  instance: StoredInstance,
  type: ManagedBlockType,
  written: Properties = new Map(),
): StoredProperties | undefined {
  const { attributes } = instance;
  if (!attributes) return undefined;
  if (type.implementation.kind === "driver") {
    const { schema, owner } = type.implementation;
    const outputs = drivenOutputs(instance, schema, owner, written);
    const seen = drivenAttributes(instance, schema, owner, written);
    const inputs = withNotesOf(written, withoutSecrets(inputsAmong(knownAmong(seen), type.inputs, [written])));
    return { id: idOfObject({ value: objectValue(outputs) }), inputs, outputs, seen, isComplete: true };
  }
  const id = idOf(attributes.get("id"));
  if (type === TERRAFORM_DATA)
    return id === undefined ? undefined : stashProperties(id, attributes, written.get("input"));

  const translation = new Translation();
  const outputs = translation.properties(attributes, type.outputs);
  for (const [name, value] of outputs) outputs.set(name, asSecretAs(written.get(name), value));
  const inputs = withoutSecrets(inputsAmong(outputs, type.inputs, [written]));
  // Only the bridge runs the very provider that wrote the state. A Pulumi package may keep another.
  const isComplete =
    translation.isWhole && type.package !== undefined && bridgedProvider(type.package.descriptor) !== undefined;
  if (id !== undefined && !type.outputs.properties.has("id"))
    outputs.set("id", asSecretAs(attributes.get("id"), stringValue(id)));
  outputs.set("__meta", metaOf(instance));
  return id === undefined && !isComplete ? undefined : { id: id ?? NO_ID, inputs, outputs, isComplete };
}

/** Whether a resource of this type can be adopted from the state of another type, which a `moved` block names. */
export function canTakeOver(type: ManagedBlockType, former: string | undefined): boolean {
  return type === TERRAFORM_DATA ? former === "null_resource" : type.implementation.kind === "driver";
}

/** The result of a data source, from what Terraform's state holds of it. */
export function storedResult(instance: StoredInstance, { implementation, outputs }: BlockType): Properties | undefined {
  if (!instance.attributes) return undefined;
  return implementation.kind === "driver"
    ? drivenAttributes(instance, implementation.schema, implementation.owner, new Map())
    : new Translation().properties(instance.attributes, outputs);
}

export function knownAmong(properties: Properties): Properties {
  return new Map([...properties].filter(([, value]) => isWhollyKnown(value)));
}

export function areWhollyKnown(properties: Properties): boolean {
  return [...properties.values()].every(isWhollyKnown);
}

export function withoutSecrets(properties: Properties): Properties {
  return new Map([...properties].filter(([, value]) => !isSensitive(value)));
}

function idOf(value: Value | undefined): string | undefined {
  if (value?.kind === "number") return numberText(value.value);
  return (value?.kind === "string" && value.value) || undefined;
}

function asSecretAs(model: Value | undefined, value: Value): Value {
  return model && isSensitive(model) ? withMarks(value, SENSITIVE) : value;
}

/**
 * What the provider filled in by itself is no input, and may conflict with one. `written` are the program's objects.
 */
function inputsAmong(stored: Properties, shape: ObjectShape, written: readonly Properties[]): Map<string, Value> {
  const inputs = new Map<string, Value>();
  for (const [name, value] of stored) {
    const property = propertiesByPulumiName(shape).get(name);
    const given = written.flatMap((object) => object.get(name) ?? []);
    if (!property || value.kind === "null" || (given.length === 0 && (property.computed || isEmpty(value)))) continue;
    inputs.set(name, withMarks(inputOf(value, property.shape, given), value.marks));
  }
  return inputs;
}

/** The items of a set are stored in another order than they are written, so each is compared with all of those. */
function inputOf(stored: Value, shape: Shape, written: readonly Value[]): Value {
  if (shape.kind === "single") return inputOf(stored, shape.element, written);
  if (shape.kind === "object" && isMapping(stored)) {
    return objectValue(
      inputsAmong(
        stored.entries,
        shape,
        written.filter(isMapping).map(({ entries }) => entries),
      ),
    );
  }
  if (!("element" in shape) || shape.element.kind !== "object") return stored;
  const items = written.flatMap((collection) => [...membersOf(collection)]);
  const inner = (item: Value): Value => inputOf(item, shape.element, items);
  if (isSequence(stored)) return tupleValue(stored.items.map(inner));
  return isMapping(stored) ? objectValue(Array.from(stored.entries, ([key, item]) => [key, inner(item)])) : stored;
}

function isEmpty(value: Value): boolean {
  if (value.kind === "string") return value.value === "";
  return isSequence(value) ? value.items.length === 0 : isMapping(value) && value.entries.size === 0;
}

/** The bridge's record of the schema's version and of the provider's private state. */
function metaOf({ schemaVersion, privateState }: StoredInstance): Value {
  return stringValue(JSON.stringify({ private_state: privateState, schema_version: String(schemaVersion) }));
}

function stashProperties(id: string, attributes: Properties, given: Value | undefined): StoredProperties {
  const input = asSecretAs(given, encodeDynamic(withoutTypeTag(attributes.get("input") ?? nullValue())));
  const inputs = new Map([["input", isSensitive(input) ? nullValue() : input]]);
  return { id, inputs, outputs: new Map(Object.entries({ input, output: input })), isComplete: true };
}

/** Unlike a program's arguments, stored values get no defaults and are not checked. */
class Translation {
  /** False once a value has not fitted the schema, as one from an older version of the provider may not. */
  isWhole = true;

  properties(attributes: Properties, shape: ObjectShape): Map<string, Value> {
    const properties = new Map<string, Value>();
    for (const [name, value] of attributes) {
      const property = shape.properties.get(name);
      if (property)
        properties.set(
          property.pulumiName,
          withMarks(this.#value(value, property.shape), property.secret ? SENSITIVE : undefined),
        );
      else if (value.kind !== "null" && !UNBRIDGED.has(name)) this.isWhole = false;
    }
    return properties;
  }

  #value(value: Value, shape: Shape): Value {
    const translated = value.kind === "null" ? value : this.#known(value, shape);
    this.isWhole &&= translated !== undefined;
    return withMarks(translated ?? nullValue(), value.marks);
  }

  #known(value: Value, shape: Shape): Value | undefined {
    switch (shape.kind) {
      case "any":
        return withoutTypeTag(value);
      case "single":
        return isSequence(value) && value.items.length < 2
          ? this.#value(value.items[0] ?? nullValue(), shape.element)
          : undefined;
      case "list":
      case "set":
        return isSequence(value) ? tupleValue(value.items.map((item) => this.#value(item, shape.element))) : undefined;
      case "map":
        return isMapping(value)
          ? objectValue(Array.from(value.entries, ([key, item]) => [key, this.#value(item, shape.element)]))
          : undefined;
      case "object":
        return isMapping(value) ? objectValue(this.properties(value.entries, shape)) : undefined;
      case "asset":
      case "archive":
        if (value.kind !== "string" || !shape.fromString) return undefined;
        return capsuleValue(shape.kind === "asset" ? ASSET : ARCHIVE, { from: shape.fromString, source: value.value });
      default:
        return isSequence(value) || isMapping(value) ? undefined : value;
    }
  }
}
