// A schema's objects have snake_case keys in HCL and Pulumi's names in PCL, while a program's own objects keep their
// keys. So a value that goes from one kind of place to the other is rebuilt under the keys that its place has.
import { ANY_SHAPE, type ObjectShape, type Property, propertiesByPulumiName, type Shape } from "../../schema/shape.ts";
import type { Range } from "../../syntax/source.ts";
import { listShape } from "../from-pcl/shapes.ts";
import { asList, attributeOf, loopOver, onlyItem } from "./access.ts";
import { type Code, callCode, listCode, NULL_CODE, objectCode, stringCode, unlessNull } from "./code.ts";
import { type Scope, warn } from "./scope.ts";
import {
  commonShape,
  elementShape,
  isNumber,
  isPrimitive,
  isRecord,
  isResource,
  isSequence,
  NO_SHAPE,
  objectIn,
} from "./shapes.ts";

/** Past this many objects, what is rebuilt is no longer code that anyone could keep. A type may also hold itself. */
const MOST_REBUILT_OBJECTS = 12;

/** The value with the keys that its place has. `ANY_SHAPE` is a place that shows HCL's keys, as an output does. */
export function fit(code: Code, place: Shape, scope: Scope, range: Range): Code {
  const fitting = new Fitting(scope);
  const fitted = fitting.fit(code, place);
  if (fitting.isExact) return fitted;
  const detail =
    "Pulumi's properties have other names in other languages than in HCL, and this value could not be given the " +
    "keys that it needs here.";
  warn(scope, "Keys not renamed", detail, range, "Check the keys, or write out the object.");
  return fitting.isTooLarge ? code : fitted;
}

/** Makes values that take each other's place, as the branches of a conditional do, agree on their keys. */
export function agreeing(codes: readonly Code[], scope: Scope, range: Range): Code[] {
  const shape = commonShape(codes.map((code) => asList(code).shape));
  const isMixed = (code: Code): boolean => shape.kind === "any" && isResource(code.shape);
  return codes.map((code) => (isMixed(code) ? code : fit(code, shape, scope, range)));
}

/** The value with HCL's keys, for a use that shows the keys of the value itself, as a loop over it does. */
export function withOwnKeys(code: Code, scope: Scope, range: Range): Code {
  const isRenamed = [...(objectIn(code.shape)?.properties.values() ?? [])].some(hasOtherName);
  return isRenamed ? fit(code, ANY_SHAPE, scope, range) : asList(code);
}

/** Whether HCL may write the one item of this list without the brackets. */
export function takesItem(place: Shape | undefined): boolean {
  return place !== undefined && "takesItem" in place && place.takesItem === true;
}

function hasOtherName({ name, pulumiName }: Property): boolean {
  return name !== pulumiName;
}

class Fitting {
  isExact = true;
  isTooLarge = false;
  #scope: Scope;
  #rebuilt = 0;

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  fit(code: Code, place: Shape): Code {
    const { shape } = code;
    if (shape === NO_SHAPE || place === NO_SHAPE) return code;
    if (place.kind === "single")
      return { ...this.#single(code, place.element), shape: place, items: undefined, members: undefined };
    if (shape.kind === "single") return this.fit(place.kind === "object" ? onlyItem(code) : asList(code), place);
    if (shape.kind === "object" && takesItem(place)) return listCode([this.fit(code, elementShape(place))]);
    if (isPrimitive(shape)) return convertedLiteral(code, place);
    if ((place.kind === "asset" || place.kind === "archive") && shape.kind === "any") return code;
    if (!differs(shape, place)) return code;
    if (code.items) return listCode(code.items.map((item) => this.fit(item, elementShape(place))));
    const rebuilt = this.#rebuild(code, place);
    if (rebuilt) return code.isOptional ? unlessNull(code, rebuilt) : rebuilt;
    this.isExact = false;
    return code;
  }

  #single(code: Code, element: Shape): Code {
    if (code.shape.kind === "single") return this.fit(onlyItem(code), element);
    if (code.items && code.items.length < 2) return this.fit(code.items[0] ?? NULL_CODE, element);
    if (!isSequence(code.shape) && code.shape.kind !== "any") return this.fit(code, element);
    const item = callCode("singleOrNone", [this.fit({ ...code, isOptional: false }, listShape(element))]);
    return code.isOptional ? unlessNull(code, item) : item;
  }

  #rebuild(code: Code, place: Shape): Code | undefined {
    const { shape } = code;
    if (isRecord(shape) && place.kind === "any" && shape.kind === "object") return this.#object(code, shape, place);
    if (isResource(shape) && (place.kind !== "object" || isResource(place))) return undefined;
    if (shape.kind === "object") return this.#object(code, shape, place);
    if (!("element" in shape) || (shape.kind === "map" && place.kind === "object")) return undefined;
    const outer = this.#scope;
    const rebuilt = loopOver(code, outer, ({ key, value, scope }) => {
      this.#scope = scope;
      return { key: shape.kind === "map" ? key : undefined, value: this.fit(value, elementShape(place)) };
    });
    this.#scope = outer;
    return rebuilt;
  }

  #object(code: Code, shape: ObjectShape, place: Shape): Code | undefined {
    this.isTooLarge ||= !code.members && ++this.#rebuilt > MOST_REBUILT_OBJECTS;
    if (this.isTooLarge) return undefined;
    const wanted = objectIn(place);
    const given = [...shape.properties.values()];
    // An object type keeps only the attributes that it names.
    const kept =
      place.kind === "object" && !code.members ? given.filter(({ name }) => counterpart(place, name)) : given;
    const members = kept.map(({ name, required }) => {
      const target = wanted && counterpart(wanted, name);
      const read = attributeOf(code, name, this.#scope);
      const isDeclared = required || shape.token !== undefined || isResource(shape);
      const value = isDeclared ? read : { ...callCode("try", [read, NULL_CODE], read.shape), isOptional: true };
      const inner = target?.shape ?? (place.kind === "object" ? NO_SHAPE : elementShape(place));
      return { name, pulumiName: target?.pulumiName ?? name, value: this.fit(value, inner) };
    });
    return objectCode(members);
  }
}

/** The property of `place` with this HCL name, or else with this Pulumi name, under which an input may be given too. */
export function counterpart(place: ObjectShape, name: string): Property | undefined {
  return place.properties.get(name) ?? propertiesByPulumiName(place).get(name);
}

/** HCL converts between primitives where a typed language would not compile. */
function convertedLiteral(code: Code, place: Shape): Code {
  if ((place.kind === "asset" || place.kind === "archive") && place.fromString) {
    const name = place.kind === "archive" ? "fileArchive" : place.fromString === "path" ? "fileAsset" : "stringAsset";
    return callCode(name, [code], place);
  }
  const [, quote, number, bool] = /^("?)(?:(0|-?[1-9]\d*)|(true|false))\1$/.exec(code.text) ?? [];
  const word = number ?? bool;
  if (word === undefined) return code;
  if (place.kind === "string") return stringCode(word);
  const isWanted = bool ? place.kind === "bool" : isNumber(place);
  return quote && isWanted ? { text: word, shape: place } : code;
}

/** Whether a value of one shape may have other keys in PCL than its place has. */
function differs(root: Shape, rootPlace: Shape): boolean {
  const seen = new Map<Shape, Set<Shape>>();
  const pending: [Shape, Shape][] = [[root, rootPlace]];
  for (const [shape, place] of pending) {
    const places = seen.get(shape) ?? new Set();
    if (shape === place || shape === NO_SHAPE || place === NO_SHAPE || places.has(place)) continue;
    seen.set(shape, places.add(place));
    const pairs = innerPairs(shape, place);
    if (!pairs) return true;
    for (const pair of pairs) pending.push(pair);
  }
  return false;
}

/** The parts of a value with their places. Undefined if the two differ at this level already. */
function innerPairs(shape: Shape, place: Shape): [Shape, Shape][] | undefined {
  if ((shape.kind === "single") !== (place.kind === "single")) return undefined;
  if (isPrimitive(shape) || isPrimitive(place) || isResource(place)) return [];
  if (isRecord(shape) && place.kind === "any") return undefined;
  if (shape.kind === "reference") return place.kind === "any" ? undefined : [];
  const [given, wanted] = [objectIn(shape), objectIn(place)];
  if (!given) {
    const properties = wanted && !isSequence(shape) ? [...wanted.properties.values()] : [];
    if (properties.some(hasOtherName)) return undefined;
    const places = [...(place.kind === "object" ? [] : [elementShape(place)]), ...properties.map((each) => each.shape)];
    return places.map((inner) => [elementShape(shape), inner]);
  }
  const pairs: [Shape, Shape][] = [];
  for (const { name, pulumiName, shape: inner } of given.properties.values()) {
    const target = wanted && counterpart(wanted, name);
    if (!target && place.kind === "object") continue;
    if ((target?.pulumiName ?? name) !== pulumiName) return undefined;
    pairs.push([inner, target?.shape ?? elementShape(place)]);
  }
  return pairs;
}
