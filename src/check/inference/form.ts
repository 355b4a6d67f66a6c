// HCL's own types cannot say "a tuple of any length", which is what `for`, `count` and `concat` give.

import type { Type } from "../../values/type.ts";

/** What is true of every value that an expression can have. Each form also allows null. */
export type Form = LeafForm | SequenceForm | MapForm | ObjectForm;

/** `nothing` is only ever null, `any` is not known, and `mixed` is known to be of more than one kind. */
export interface LeafForm {
  readonly kind: "nothing" | "any" | "mixed" | "string" | "number" | "bool" | "asset" | "archive";
}

/** A list, a set or a tuple. */
export interface SequenceForm {
  readonly kind: "sequence";
  readonly element: Form;
  /** The key that `for` gives: a position, or in a set the element. */
  readonly key: Form;
  /** Only for a tuple whose length is known. */
  readonly items?: readonly Form[];
}

/** A map, or an object whose keys are not known. */
export interface MapForm {
  readonly kind: "map";
  readonly element: Form;
}

export interface ObjectForm {
  readonly kind: "object";
  readonly attributes: ReadonlyMap<string, Form>;
}

export const NOTHING: Form = { kind: "nothing" };
export const ANY: Form = { kind: "any" };
export const MIXED: Form = { kind: "mixed" };
export const TEXT: Form = { kind: "string" };
export const NUMERIC: Form = { kind: "number" };
export const BOOLEAN: Form = { kind: "bool" };

export function listOf(element: Form): Form {
  return { kind: "sequence", element, key: NUMERIC };
}

export function setOf(element: Form): Form {
  return { kind: "sequence", element, key: element };
}

export function tupleOf(items: readonly Form[]): Form {
  return { kind: "sequence", element: eitherOf(items), key: NUMERIC, items };
}

export function mapOf(element: Form): Form {
  return { kind: "map", element };
}

export function objectOf(attributes: Iterable<readonly [string, Form]>): Form {
  return { kind: "object", attributes: new Map(attributes) };
}

export function formOfType(type: Type): Form {
  switch (type.kind) {
    case "dynamic":
      return ANY;
    case "capsule":
      return { kind: type.name };
    case "list":
      return listOf(formOfType(type.element));
    case "set":
      return setOf(formOfType(type.element));
    case "map":
      return mapOf(formOfType(type.element));
    case "tuple":
      return tupleOf(type.elements.map(formOfType));
    case "object":
      return objectOf(Array.from(type.attributes, ([name, attribute]) => [name, formOfType(attribute)]));
    default:
      return { kind: type.kind };
  }
}

export function isKeyed(form: Form): form is MapForm | ObjectForm {
  return form.kind === "map" || form.kind === "object";
}

/** The form of any one member of a collection. */
export function elementOf(form: Form): Form {
  if (form.kind === "object") return eitherOf([...form.attributes.values()]);
  if ("element" in form) return form.element;
  return form.kind === "nothing" ? NOTHING : ANY;
}

/** The form of the member with this key, which is undefined if it is computed. */
export function memberOf(form: Form, key: string | number | undefined): Form {
  if (key === undefined) return elementOf(form);
  // An attribute that is missing may be one that only a reference adds, as `urn` is.
  if (form.kind === "object") return form.attributes.get(String(key)) ?? ANY;
  return (form.kind === "sequence" && form.items?.[Number(key)]) || elementOf(form);
}

export function keyOf(form: Form): Form {
  if (form.kind === "sequence") return form.key;
  return isKeyed(form) ? TEXT : elementOf(form);
}

/**
 * A form for the values of all of these. It also holds once HCL has converted them to a common type, which is why
 * objects with different keys make a map, and tuples of different lengths a list.
 */
export function eitherOf(forms: readonly Form[]): Form {
  return forms.reduce(either, NOTHING);
}

function either(a: Form, b: Form): Form {
  if (a === b || b.kind === "nothing") return a;
  if (a.kind === "nothing") return b;
  if (a.kind === "mixed" || b.kind === "mixed") return MIXED;
  if (a.kind === "any" || b.kind === "any") return ANY;
  if (a.kind === "sequence" && b.kind === "sequence") {
    const { items } = b;
    if (items && a.items?.length === items.length)
      return tupleOf(a.items.map((item, at) => either(item, items[at] ?? ANY)));
    return { kind: "sequence", element: unified(a, b), key: converted(either(a.key, b.key)) };
  }
  if (a.kind === "object" && b.kind === "object" && haveSameKeys(a, b))
    return objectOf(Array.from(a.attributes, ([name, form]) => [name, either(form, memberOf(b, name))]));
  if (isKeyed(a) && isKeyed(b)) return mapOf(unified(a, b));
  return a.kind === b.kind ? a : MIXED;
}

function unified(a: Form, b: Form): Form {
  return either(elementOf(a), elementOf(b));
}

function haveSameKeys({ attributes: a }: ObjectForm, { attributes: b }: ObjectForm): boolean {
  return a.size === b.size && [...a.keys()].every((name) => b.has(name));
}

/** The form after a conversion to one type, which leaves nothing mixed. */
export function converted(form: Form): Form {
  switch (form.kind) {
    case "mixed":
      return ANY;
    case "sequence":
      return { kind: "sequence", element: converted(form.element), key: converted(form.key) };
    case "map":
      return mapOf(converted(form.element));
    case "object":
      return objectOf(Array.from(form.attributes, ([name, attribute]) => [name, converted(attribute)]));
    default:
      return form;
  }
}
