import {
  listValue,
  mapValue,
  nullValue,
  objectValue,
  setValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { hasDynamicType, isMapping, isSequence } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { type ResourceIdentity, SENSITIVE } from "../values/marks.ts";
import type { Type } from "../values/type.ts";
import { distinctTypes, hasDynamicPart } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { isResourceReference } from "./reference.ts";
import type { FunctionShape, ObjectShape, Property, Shape } from "./shape.ts";
import { typeOfShape } from "./shape-type.ts";
import { memberOfOutput } from "./unions.ts";

type Values = ReadonlyMap<string, Value>;

export interface FromPulumiOptions {
  /** The provider may have left out what it cannot know yet. */
  readonly preview: boolean;
  /** The resource has an ID already, so a preview is not of its creation. */
  readonly exists?: boolean;
  /** What the provider was sent, under Pulumi names. */
  readonly inputs?: Values;
  /** Gives the whole value of a resource that an output refers to. */
  readonly resolve?: (identity: ResourceIdentity) => Value | undefined;
}

/** From the schema's names to HCL names and types. Every property of the shape is in the result, and no other. */
export function fromPulumi(outputs: Values, shape: ObjectShape, options: FromPulumiOptions): Map<string, Value> {
  return readProperties(outputs, shape, options, (property) => {
    if (!options.preview) return false;
    if (property.computed === undefined) return true;
    // A Terraform provider says which of its results are unknown, where others just leave them out.
    if (options.exists && outputs.size > 0) return false;
    return property.computed || !options.inputs || (options.inputs.get(property.pulumiName)?.kind ?? "null") !== "null";
  });
}

/** The value of an invoke or a call. */
export function resultFromPulumi(outputs: Values, shape: FunctionShape, options: FromPulumiOptions): Value {
  // This is how a provider answers while its own configuration is unknown.
  if (options.preview && outputs.size === 0) return unknownResult(shape);
  const complete = { ...options, preview: false };
  if (!shape.returns) return objectValue(fromPulumi(outputs, shape.outputs, complete));
  // A single result comes as the one property of the answer, whatever its name, unless it is an object itself.
  const [only = nullValue()] = outputs.values();
  const isBare = outputs.size > 1 || (shape.returns.kind === "object" && !isWrapped(outputs, shape.returns));
  return readValue(isBare ? objectValue(outputs) : only, shape.returns, complete);
}

function isWrapped(outputs: Values, shape: ObjectShape): boolean {
  return outputs.size === 1 && ![...shape.properties.values()].some(({ pulumiName }) => outputs.has(pulumiName));
}

export function unknownOutputs(shape: ObjectShape): Map<string, Value> {
  return fromPulumi(new Map(), shape, { preview: true });
}

export function unknownResult(shape: FunctionShape): Value {
  return shape.returns ? unknownValue(typeOfShape(shape.returns)) : objectValue(unknownOutputs(shape.outputs));
}

function readProperties(
  outputs: Values,
  shape: ObjectShape,
  options: FromPulumiOptions,
  isPending: (absent: Property) => boolean,
): Map<string, Value> {
  const values = new Map<string, Value>();
  for (const property of shape.properties.values()) {
    const output = outputs.get(property.pulumiName) ?? (isPending(property) ? unknownValue() : nullValue());
    const value =
      output.kind === "null" && property.emptyWhenAbsent
        ? withMarks(readValue(tupleValue([]), asSequence(property.shape), options), output.marks)
        : readValue(output, property.shape, options);
    values.set(property.name, property.secret ? withMarks(value, SENSITIVE) : value);
  }
  return values;
}

function asSequence(shape: Shape): Shape {
  return shape.kind === "single" ? { kind: shape.collection, element: shape.element } : shape;
}

function readValue(value: Value, shape: Shape, options: FromPulumiOptions): Value {
  if (value.kind === "null") return withMarks(nullValue(typeOfShape(shape)), value.marks);
  if (value.kind === "unknown") return withMarks(unknownValue(typeOfShape(shape)), value.marks);
  return withMarks(readKnown(value, shape, options), value.marks);
}

/** A value that is not what the schema promises is passed on as it is. */
function readKnown(value: Value, shape: Shape, options: FromPulumiOptions): Value {
  if (isResourceReference(value)) return options.resolve?.(value.resource) ?? value;
  switch (shape.kind) {
    case "any":
    case "reference":
      return value;
    case "asset":
    case "archive":
      return shape.fromString && value.kind === "capsule" && value.content.from !== "members"
        ? stringValue(value.content.source)
        : value;
    case "single":
      return sequenceOf(shape.collection, [readValue(value, shape.element, options)], shape.element);
    case "list":
    case "set":
      if (!isSequence(value)) return value;
      return sequenceOf(
        shape.kind,
        value.items.map((item) => readValue(item, shape.element, options)),
        shape.element,
      );
    case "map":
      return isMapping(value) ? readMap(value.entries, shape.element, options) : value;
    case "object":
      return isMapping(value) ? readObject(value.entries, shape, options) : value;
    case "union": {
      const member = memberOfOutput(value, shape);
      return member ? readKnown(value, member, options) : value;
    }
    default:
      return tryConvert(value, typeOfShape(shape)) ?? value;
  }
}

function readObject(entries: Values, shape: ObjectShape, options: FromPulumiOptions): Value {
  const isPending = ({ computed, required }: Property): boolean =>
    options.preview && computed !== false && (!options.exists || (required === true && computed === undefined));
  return objectValue(readProperties(entries, shape, options, isPending));
}

function readMap(entries: Values, element: Shape, options: FromPulumiOptions): Value {
  const values = new Map(Array.from(entries, ([key, item]) => [key, readValue(item, element, options)]));
  const type = commonType([...values.values()], element);
  return type ? mapValue(type, values) : objectValue(values);
}

function sequenceOf(kind: "list" | "set", items: readonly Value[], element: Shape): Value {
  const type = commonType(items, element);
  if (!type) return tupleValue(items);
  return kind === "set" ? setValue(type, items) : listValue(type, items);
}

/** Undefined when the items differ in type, or may. They are then kept in a tuple or an object, unconverted. */
function commonType(items: readonly Value[], element: Shape): Type | undefined {
  const declared = typeOfShape(element);
  if (items.length === 0) return declared.kind === "dynamic" ? undefined : declared;
  if (items.some(hasDynamicType)) return undefined;
  const [type, other] = distinctTypes(items.map((item) => item.type));
  return other || (declared.kind === "dynamic" && type && hasDynamicPart(type)) ? undefined : type;
}
