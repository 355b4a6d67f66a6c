import type { Arguments } from "../config/model.ts";
import type { Environment } from "../sources/home.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { capsuleValue, nullValue, objectValue, tupleValue, unknownValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { areEqual } from "../values/equality.ts";
import { isMapping, isSequence, isWhollyKnown } from "../values/inspect.ts";
import { deepMarks, originOnly, withMarks } from "../values/marking.ts";
import { isSecret, SENSITIVE } from "../values/marks.ts";
import { remembered } from "../values/memoize.ts";
import { identityOf } from "../values/set-order.ts";
import { ARCHIVE, ASSET, type Type } from "../values/type.ts";
import { describeType } from "../values/type-name.ts";
import { isMappingType, isPrimitiveType, isSequenceType } from "../values/type-relations.ts";
import type { MappingValue, Value } from "../values/value.ts";
import { type Place, rangeOfPlace } from "./place.ts";
import { complaintAbout, defaultOf } from "./primitives.ts";
import {
  describeShape,
  invalidValue,
  isRequired,
  missingArgument,
  type Problem,
  unsupportedArgument,
} from "./problems.ts";
import { resourceReference } from "./reference.ts";
import type {
  CollectionShape,
  ObjectShape,
  OpaqueShape,
  PrimitiveShape,
  Property,
  Shape,
  SingleShape,
  UnionShape,
} from "./shape.ts";
import { isTerraformObject, propertiesByPulumiName } from "./shape.ts";
import { typeOfShape } from "./shape-type.ts";
import { isOfKind, primitiveOf, type Tag, tagOf } from "./unions.ts";

export interface ToPulumiOptions {
  /** Where the values were written. */
  readonly source: Arguments;
  /** The environment variables that defaults are read from. */
  readonly environment: Environment;
  /** No top-level property is required. */
  readonly partial?: boolean;
}

/**
 * From HCL names and types to the schema's. A null argument counts as not set, and defaults are filled in. Every
 * value keeps its own marks. A wrong value adds a diagnostic and becomes an unknown.
 */
export function toPulumi(
  values: ReadonlyMap<string, Value>,
  shape: ObjectShape,
  diagnostics: Diagnostic[],
  options: ToPulumiOptions,
): Map<string, Value> {
  const conversion = new Conversion(options, false);
  const converted = conversion.properties(values, shape, undefined, false);
  conversion.report(diagnostics);
  return converted;
}

/** Checks one argument whose value is written out in the source, with an unknown for each computed part. */
export function checkLiteral(
  value: Value,
  shape: Shape,
  name: string,
  source: Arguments,
  diagnostics: Diagnostic[],
): void {
  const conversion = new Conversion({ source, environment: {} }, true);
  conversion.value(value, shape, { parent: undefined, key: name, hidden: false }, false);
  conversion.report(diagnostics);
}

interface Finding extends Problem {
  readonly place: Place;
  readonly part: "name" | "value";
}

/** In the methods, `secret` says that something around the value is sensitive. */
class Conversion {
  readonly #options: ToPulumiOptions;
  readonly #isLiteral: boolean;
  /** JSON writes a single block as a bare object, and may have comments in it. */
  readonly #isJson: boolean;
  #findings: Finding[] = [];

  constructor(options: ToPulumiOptions, isLiteral: boolean) {
    this.#options = options;
    this.#isLiteral = isLiteral;
    this.#isJson = /\.json$/i.test(options.source.range.file.name);
  }

  report(diagnostics: Diagnostic[]): void {
    for (const { place, part, ...problem } of this.#findings) {
      const range = rangeOfPlace(place, this.#options.source, part);
      diagnostics.push({ ...problem, severity: problem.severity ?? "error", range });
    }
  }

  properties(
    values: ReadonlyMap<string, Value>,
    shape: ObjectShape,
    place: Place,
    secret: boolean,
  ): Map<string, Value> {
    const named = this.#byHclName(values, shape, place, secret);
    const converted = new Map<string, Value>();
    for (const property of shape.properties.values()) {
      const given = named.get(property.name);
      const set =
        given && this.value(given, property.shape, { parent: place, key: property.name, hidden: false }, secret);
      const value = set && set.kind !== "null" ? set : defaultOf(property, this.#options.environment);
      if (sendsNull(property, set)) {
        converted.set(property.pulumiName, nullValue());
      } else if (value) {
        converted.set(property.pulumiName, property.secret && !secret ? withMarks(value, SENSITIVE) : value);
      } else if (isRequired(property) && !property.defaultVariables && (place || !this.#options.partial)) {
        const at = given ? { parent: place, key: property.name, hidden: false } : place;
        this.#fail(at, missingArgument(property.name, place));
      }
    }
    return converted;
  }

  value(value: Value, shape: Shape, place: Place, secret: boolean): Value {
    if (value.kind === "null" || shape.kind === "any") return value;
    if (value.kind === "unknown") return mayFit(value.type, shape) ? value : this.#mismatch(value, shape, place);
    const marks = value.marks;
    return withMarks(this.#known(value, shape, place, secret || isSecret(marks)), marks);
  }

  /** An object from config or from `jsondecode` is often in the names of the provider's own API. */
  #byHclName(
    values: ReadonlyMap<string, Value>,
    shape: ObjectShape,
    place: Place,
    secret: boolean,
  ): Map<string, Value> {
    const named = new Map(values);
    for (const [name, value] of values) {
      if (shape.properties.has(name) || (this.#isJson && name === "//")) continue;
      const meant = place && !isTerraformObject(shape) ? propertiesByPulumiName(shape).get(name) : undefined;
      if (meant && !values.has(meant.name)) named.set(meant.name, value);
      else this.#stranger(name, shape, place, secret);
    }
    return named;
  }

  #known(value: Value, shape: Shape, place: Place, secret: boolean): Value {
    switch (shape.kind) {
      case "any":
        return value;
      case "asset":
      case "archive":
        return this.#capsule(value, shape, place);
      case "list":
      case "set":
        return this.#sequence(value, shape, place, secret);
      case "single":
        return this.#single(value, shape, place, secret);
      case "map":
        return this.#map(value, shape, place, secret);
      case "object":
        if (!isMapping(value)) return this.#blockInJson(value, shape, place, secret);
        return objectValue(this.properties(value.entries, shape, place, secret));
      case "union":
        return this.#union(value, shape, place, secret);
      case "reference":
        if (value.kind !== "object" || !value.resource) return this.#mismatch(value, shape, place);
        return withMarks(resourceReference(value.resource), originOnly(deepMarks(value)));
      default:
        return this.#primitive(value, shape, place, secret);
    }
  }

  #primitive(value: Value, shape: PrimitiveShape, place: Place, secret: boolean): Value {
    const converted = tryConvert(value, typeOfShape(shape));
    if (!converted) return this.#mismatch(value, shape, place);
    const complaint = complaintAbout(converted, shape);
    return complaint
      ? this.#fail(place, invalidValue(place, complaint.text, secret ? undefined : complaint.hint))
      : converted;
  }

  #capsule(value: Value, shape: OpaqueShape, place: Place): Value {
    if (value.kind === "string" && shape.fromString) {
      return capsuleValue(shape.kind === "asset" ? ASSET : ARCHIVE, { from: shape.fromString, source: value.value });
    }
    // Where a schema says "asset", an archive will do too.
    const fits = value.kind === "capsule" && (shape.kind === "asset" || value.type.name === "archive");
    return fits ? value : this.#mismatch(value, shape, place);
  }

  #sequence(value: Value, shape: CollectionShape, place: Place, secret: boolean): Value {
    const items = isSequence(value)
      ? value.items
      : (this.#isJson || shape.takesItem) && isMapping(value) && takesObjects(shape) && [value];
    if (!items) return this.#mismatch(value, shape, place);
    const converted = items.map((item, key) =>
      this.value(item, shape.element, { parent: place, key, hidden: false }, secret),
    );
    return shape.kind === "set" ? asSet(converted) : tupleValue(converted);
  }

  /** The item itself is taken too, as Pulumi's other languages write it. */
  #single(value: Value, shape: SingleShape, place: Place, secret: boolean): Value {
    if (!isSequence(value)) return this.value(value, shape.element, place, secret);
    const all = this.#sequence(value, { kind: shape.collection, element: shape.element }, place, secret);
    const [item = nullValue(), ...others] = isSequence(all) ? all.items : [];
    if (others.length === 0) return withMarks(item, all.marks);
    return this.#fail(place, invalidValue(place, "may have only one item"));
  }

  #blockInJson(value: Value, shape: ObjectShape, place: Place, secret: boolean): Value {
    if (!this.#isJson || !isSequence(value)) return this.#mismatch(value, shape, place);
    return this.#single(value, { kind: "single", collection: "list", element: shape }, place, secret);
  }

  #map(value: Value, shape: CollectionShape, place: Place, secret: boolean): Value {
    if (!isMapping(value)) return this.#mismatch(value, shape, place);
    const entries = new Map<string, Value>();
    for (const [key, item] of value.entries) {
      entries.set(key, this.value(item, shape.element, { parent: place, key, hidden: secret }, secret));
    }
    return objectValue(entries);
  }

  /** The first member that takes the value as it is, else the first that it converts to. */
  #union(value: Value, shape: UnionShape, place: Place, secret: boolean): Value {
    const tag = isMapping(value) && tagOf(shape);
    if (
      tag &&
      (tagIn(value, tag) !== undefined || !shape.members.some(({ kind }) => kind === "map" || kind === "any"))
    ) {
      return this.#tagged(value, tag, place, secret);
    }
    const alike = shape.members.filter((member) => isOfKind(value, member));
    const named = alike.filter(({ kind }) => kind === "object");
    const earlier = this.#findings;
    let closest: Finding[] | undefined;
    for (const member of new Set([...named, ...alike, ...shape.members])) {
      this.#findings = [];
      const converted = this.#known(value, member, place, secret);
      const findings = this.#findings;
      this.#findings = earlier;
      if (findings.length === 0) return converted;
      if (alike.includes(member) && findings.length < (closest?.length ?? Infinity)) closest = findings;
    }
    if (!closest) return this.#mismatch(value, shape, place);
    for (const finding of closest) earlier.push({ ...finding, severity: undefined });
    return unknownValue();
  }

  #tagged(value: MappingValue, tag: Tag, place: Place, secret: boolean): Value {
    const { property, members } = tag;
    const given = tagIn(value, tag);
    if (given?.kind === "unknown") return withMarks(unknownValue(), deepMarks(value));
    const member = members.get(primitiveOf(given) ?? Number.NaN);
    if (member) return this.#known(value, member, place, secret);
    const choices = Array.from(members.keys(), (choice) => JSON.stringify(choice)).join(", ");
    return this.#fail(
      place,
      invalidValue(place, `must say which kind it is, with "${property.name}" set to one of ${choices}`),
    );
  }

  /** Terraform drops the extra attributes of an object that it converts, and modules pass such objects on. */
  #stranger(name: string, shape: ObjectShape, place: Place, secret: boolean): void {
    const isDropped = place && (shape.dropsExtraKeys || (!this.#isLiteral && isTerraformObject(shape)));
    const problem = unsupportedArgument(name, shape, place, secret);
    this.#findings.push({
      ...(isDropped ? { ...problem, severity: "warning", detail: `${problem.detail} It is left out.` } : problem),
      place: { parent: place, key: name, hidden: secret },
      part: "name",
    });
  }

  #mismatch(value: Value, shape: Shape, place: Place): Value {
    return this.#fail(
      place,
      invalidValue(place, `must be ${describeShape(shape)}, but is ${describeType(value.type)}`, hintFor(shape)),
    );
  }

  #fail(place: Place, problem: Problem): Value {
    this.#findings.push({ ...problem, place, part: "value" });
    return unknownValue();
  }
}

function sendsNull(property: Property, value: Value | undefined): boolean {
  return value ? value.kind === "null" && property.sendsNull !== undefined : property.sendsNull === "always";
}

function tagIn({ entries }: MappingValue, { property }: Tag): Value | undefined {
  return entries.get(property.name) ?? entries.get(property.pulumiName);
}

function hintFor(shape: Shape): string | undefined {
  if (shape.kind === "asset") return "Make one with fileAsset, stringAsset or remoteAsset.";
  if (shape.kind === "archive") return "Make one with fileArchive, assetArchive or remoteArchive.";
  return shape.kind === "reference" ? "Give the whole resource, not one of its attributes." : undefined;
}

function takesObjects({ element }: CollectionShape): boolean {
  return element.kind === "object" || element.kind === "union";
}

/** Whether a value that is still unknown could turn out right. */
function mayFit(type: Type, shape: Shape): boolean {
  switch (shape.kind) {
    case "string":
    case "number":
    case "integer":
    case "bool":
      return type.kind === "dynamic" || isPrimitiveType(type);
    case "list":
    case "set":
      return type.kind === "dynamic" || isSequenceType(type);
    case "map":
      return type.kind === "dynamic" || isMappingType(type);
    case "object":
      return !isPrimitiveType(type);
    default:
      return true;
  }
}

/** In the order written, which Pulumi's state keeps. The marks of what is dropped go to the whole. */
function asSet(items: readonly Value[]): Value {
  const seen = new Map<string, Value[]>();
  const kept = items.filter((item) => {
    if (!isWhollyKnown(item)) return true;
    // Items of different types may share an identity.
    const alike = remembered(seen, identityOf(item), (): Value[] => []);
    return !alike.some((other) => areEqual(item, other)) && alike.push(item) > 0;
  });
  return kept.length === items.length ? tupleValue(items) : withMarks(tupleValue(kept), deepMarks(tupleValue(items)));
}
