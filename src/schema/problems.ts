import { didYouMean } from "../syntax/suggest.ts";
import { type Place, showPlace } from "./place.ts";
import { type ObjectShape, type Property, propertiesByPulumiName, type Shape } from "./shape.ts";

/** A mistake in a block's arguments, before it is given a range. The static check and the conversion share these. */
export interface Problem {
  readonly severity?: "warning";
  readonly summary: string;
  readonly detail: string;
  readonly hint?: string;
}

export function unsupportedArgument(name: string, shape: ObjectShape, within: Place, hidden = false): Problem {
  const where = within ? `in ${showPlace(within)}` : "here";
  return {
    summary: "Unsupported argument",
    detail: `${hidden ? "A key of this sensitive value" : `An argument named "${name}"`} is not expected ${where}.`,
    hint: hidden ? undefined : suggestProperty(name, shape),
  };
}

export function missingArgument(name: string, within: Place): Problem {
  const where = within ? ` in ${showPlace(within)}` : "";
  return {
    summary: "Missing required argument",
    detail: `The argument "${name}" is required${where}, but is not set.`,
  };
}

export function tooManyBlocks(name: string): Problem {
  return { summary: "Too many blocks", detail: `There may be only one "${name}" block here.` };
}

export function invalidValue(place: Place, complaint: string, hint?: string): Problem {
  return { summary: "Invalid argument value", detail: `The value of ${showPlace(place)} ${complaint}.`, hint };
}

export function isRequired(property: Property): boolean {
  return property.required === true && property.constant === undefined && property.default === undefined;
}

export function suggestProperty(name: string, shape: ObjectShape): string | undefined {
  const sameInPulumi = propertiesByPulumiName(shape).get(name);
  if (sameInPulumi) return `Did you mean "${sameInPulumi.name}"?`;
  const names = [...shape.properties.keys()];
  const choices = names.length > 0 && names.length <= 8 ? `The names here are ${names.sort().join(", ")}.` : undefined;
  return didYouMean(name, names) ?? choices;
}

const DESCRIPTIONS: Readonly<Record<Exclude<Shape["kind"], "union">, string>> = {
  string: "a string",
  number: "a number",
  integer: "a whole number",
  bool: "a bool",
  any: "any value",
  asset: "an asset",
  archive: "an archive",
  list: "a list",
  single: "a list of at most one item",
  set: "a set",
  map: "a map",
  object: "an object",
  reference: "a resource",
};

export function describeShape(shape: Shape): string {
  return shape.kind === "union"
    ? [...new Set(shape.members.map(describeShape))].join(" or ")
    : DESCRIPTIONS[shape.kind];
}
