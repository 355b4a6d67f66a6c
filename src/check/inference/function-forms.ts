import { findFunction } from "../../functions/library.ts";
import {
  ANY,
  BOOLEAN,
  converted,
  eitherOf,
  elementOf,
  type Form,
  formOfType,
  listOf,
  mapOf,
  memberOf,
  NOTHING,
  objectOf,
  setOf,
  TEXT,
} from "./form.ts";

export interface Arguments {
  readonly forms: readonly Form[];
  /** The second argument, if it is a literal key. */
  readonly key?: string | number;
  /** The last form stands for any number of arguments, perhaps none. */
  readonly isExpanded: boolean;
}

type Rule = (first: Form, given: Arguments) => Form;

const same: Rule = (first) => first;
const asList: Rule = (first) => listOf(converted(elementOf(first)));
const rearranged: Rule = (first) => listOf(elementOf(first));
const asSet: Rule = (_, { forms }) => setOf(converted(eitherOf(forms.map(elementOf))));

/** The functions whose result follows their arguments. */
const RULES: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  ["try", (_, { forms }) => eitherOf(forms)],
  ["recover", (_, { forms }) => eitherOf(forms)],
  ["can", () => BOOLEAN],
  ["coalesce", (_, { forms }) => converted(eitherOf(forms))],
  ["coalescelist", (_, { forms }) => eitherOf(forms)],
  ["element", (first, { key }) => memberOf(first, key)],
  ["one", elementOf],
  ["lookup", lookup],
  ["concat", (_, { forms }) => listOf(eitherOf(forms.map(elementOf)))],
  ["flatten", (first) => listOf(leavesOf(first))],
  ["reverse", rearranged],
  ["slice", rearranged],
  ["values", rearranged],
  ["keys", () => listOf(TEXT)],
  ["distinct", asList],
  ["matchkeys", asList],
  ["tolist", asList],
  ["chunklist", (first, given) => listOf(asList(first, given))],
  ["toset", asSet],
  ["setunion", asSet],
  ["setintersection", asSet],
  ["setsubtract", asSet],
  ["tomap", (first) => mapOf(converted(elementOf(first)))],
  ["zipmap", (_, { forms }) => mapOf(elementOf(forms.at(-1) ?? ANY))],
  ["merge", merge],
  ["csvdecode", () => listOf(mapOf(TEXT))],
  ["sensitive", same],
  ["nonsensitive", same],
  ["ephemeralasnull", same],
]);

export function formOfCall(name: string, given: Arguments): Form {
  const rule = RULES.get(name.replace(/^core::/, ""));
  if (rule) return rule(given.forms[0] ?? ANY, given);
  const definition = findFunction(name);
  return definition ? formOfType(definition.returns) : ANY;
}

/** A map converts the default to the type of its elements, and an object does not. */
function lookup(mapping: Form, { forms, key, isExpanded }: Arguments): Form {
  if (isExpanded) return ANY;
  return converted(eitherOf([memberOf(mapping, key), forms[2] ?? NOTHING]));
}

function leavesOf(form: Form): Form {
  if (form.kind !== "sequence") return form;
  return form.items ? eitherOf(form.items.map(leavesOf)) : leavesOf(form.element);
}

/** Any argument may be null, so a later attribute is not sure to take the place of an earlier one. */
function merge(_: Form, { forms, isExpanded }: Arguments): Form {
  const objects = forms.filter((form) => form.kind === "object");
  if (isExpanded || objects.length < forms.length) return mapOf(converted(eitherOf(forms.map(elementOf))));
  const attributes = new Map<string, Form>();
  for (const [name, form] of objects.flatMap((object) => [...object.attributes])) {
    attributes.set(name, converted(eitherOf([attributes.get(name) ?? NOTHING, form])));
  }
  return objectOf(attributes);
}
