// A Terraform schema as shapes. Under the driver a value has the same names and nesting on both sides.
import type { Body, Field } from "../terraform/schema.ts";
import { isReadOnly, isSingle } from "../terraform/schema.ts";
import type { Type } from "../values/type.ts";
import { isCollectionType } from "../values/type-relations.ts";
import type { ObjectShape, Property, Shape } from "./shape.ts";
import { ANY_SHAPE, lazyObjectShape } from "./shape.ts";

/** The arguments of a block of this schema. */
export function inputShape(body: Body): ObjectShape {
  return lazyObjectShape(() =>
    [...body.fields.values()].filter((field) => !isReadOnly(field)).map((field) => propertyOf(field, true)),
  );
}

/** All the attributes of an object of this schema. */
export function outputShape(body: Body): ObjectShape {
  return lazyObjectShape(() => Array.from(body.fields.values(), (field) => propertyOf(field, false)));
}

function propertyOf(field: Field, isInput: boolean): Property {
  const { name, isBlock = false, minItems = 0 } = field;
  return {
    name,
    pulumiName: name,
    shape: shapeOf(field, isInput),
    description: field.description,
    required: isInput && (field.required === true || minItems > 0),
    secret: field.sensitive,
    computed: field.computed === true,
    emptyWhenAbsent: isBlock && field.nested !== undefined && !isSingle(field.nested.nesting),
  };
}

function shapeOf({ nested, type, isBlock, maxItems }: Field, isInput: boolean): Shape {
  if (!nested) return shapeOfType(type);
  const { nesting, body } = nested;
  // An attribute's object is often copied from another resource, with all that the provider has filled in.
  const element = isBlock
    ? (isInput ? inputShape : outputShape)(body)
    : objectOfAttribute(() => Array.from(body.fields.values(), (field) => propertyOf(field, isInput)));
  return isSingle(nesting) ? element : { kind: nesting, element, takesItem: isBlock && maxItems === 1 };
}

function shapeOfType(type: Type): Shape {
  if (isCollectionType(type)) return { kind: type.kind, element: shapeOfType(type.element) };
  if (type.kind === "string" || type.kind === "number" || type.kind === "bool") return { kind: type.kind };
  if (type.kind !== "object") return ANY_SHAPE;
  return objectOfAttribute(() =>
    Array.from(type.attributes, ([name, member]) => ({
      name,
      pulumiName: name,
      shape: shapeOfType(member),
      computed: false,
    })),
  );
}

function objectOfAttribute(read: () => Property[]): ObjectShape {
  return Object.assign(lazyObjectShape(read), { dropsExtraKeys: true });
}
