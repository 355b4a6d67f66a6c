// An output's type has two sources. Evaluating with unknowns gives the type that local components were first released
// with, and its form fills in where that is open.

import { elementOf, type Form, isKeyed, memberOf } from "../check/inference/form.ts";
import { type ExposedType, exposedObject, type Field, hasFields } from "./exposed-type.ts";
import { isFieldName } from "./names.ts";

/** What becomes of an object that only the form knows of: `fields` are camel-cased, and `maps` keep their keys. */
export type NewObjects = "fields" | "maps";

const UNTYPED: ExposedType = { kind: "dynamic" };

/** With `maps`, no value is renamed or read by an HCL program otherwise than it would be without the form. */
export function narrowedField<Draft extends Pick<Field, "type">>(field: Draft, form: Form, objects: NewObjects): Draft {
  const type = narrowed(field.type, form, objects);
  const differs = objects === "maps" && !hasFields(type) && JSON.stringify(type) !== JSON.stringify(field.type);
  return { ...field, type, typeInHcl: differs ? field.type : undefined };
}

function narrowed(evaluated: ExposedType, form: Form, objects: NewObjects): ExposedType {
  switch (evaluated.kind) {
    case "dynamic":
      return exposedForm(form, objects);
    case "array":
    case "map":
      return { kind: evaluated.kind, element: narrowed(evaluated.element, elementOf(form), objects) };
    case "object":
      return {
        kind: "object",
        fields: evaluated.fields.map((field) => narrowedField(field, memberOf(form, field.name), objects)),
      };
    default:
      // Evaluation takes the instances of a block for a list, and so converts what a run leaves as it is.
      return form.kind === "mixed" ? UNTYPED : evaluated;
  }
}

function exposedForm(form: Form, objects: NewObjects): ExposedType {
  if (form.kind === "sequence") return { kind: "array", element: exposedForm(form.element, objects) };
  if (!isKeyed(form))
    return form.kind === "nothing" || form.kind === "any" || form.kind === "mixed" ? UNTYPED : { kind: form.kind };
  const attributes = form.kind === "object" && objects === "fields" ? [...form.attributes] : [];
  if (attributes.length === 0 || !attributes.every(([name]) => isFieldName(name))) {
    return { kind: "map", element: exposedForm(elementOf(form), objects) };
  }
  return exposedObject(attributes.map(([name, each]) => ({ name, type: exposedForm(each, objects), required: false })));
}
