// Every kind of type as a Terraform schema, so that one set of rules can mock them all.

import type { BlockType } from "../../check/block-type.ts";
import { isGivenId } from "../../check/block-type.ts";
import type { Properties } from "../../engine/monitor.ts";
import { fromPulumi } from "../../schema/from-pulumi.ts";
import type { ObjectShape } from "../../schema/shape.ts";
import { typeOfShape } from "../../schema/shape-type.ts";
import type { Body, Field } from "../../terraform/schema.ts";
import { withoutWriteOnly } from "../../terraform/schema.ts";
import { nullValue, objectValue } from "../../values/build.ts";
import { objectType, STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";

export interface Model {
  readonly body: Body;
  /** The object that the inputs make, with a null for all that they leave out. */
  config(inputs: Properties): Value;
}

export function modelOf(type: BlockType): Model {
  const { implementation } = type;
  if (implementation.kind === "driver") {
    const body = implementation.schema;
    return { body, config: (inputs) => withoutWriteOnly(objectValue(inputs), body) };
  }
  const hasId = type.role === "managed" ? isGivenId(type) : implementation.kind === "read";
  return modelOfShapes(type.inputs, type.outputs, hasId);
}

/** Pulumi's schemas do not say what is computed. Here that is an output which is no input, or which is always set. */
export function modelOfShapes(inputs: ObjectShape, outputs: ObjectShape, hasId: boolean): Model {
  const fields = new Map<string, Field>(hasId ? [["id", { name: "id", type: STRING, computed: true }]] : []);
  for (const { name, shape, computed, required, secret } of outputs.properties.values()) {
    const optional = inputs.properties.has(name);
    const type = typeOfShape(shape);
    fields.set(name, { name, type, optional, computed: computed ?? (required || !optional), sensitive: secret });
  }
  return {
    body: { fields, type: objectType(new Map(Array.from(fields, ([name, { type }]) => [name, type]))) },
    config: (given) =>
      objectValue([
        ...(hasId ? [["id", nullValue(STRING)] as const] : []),
        ...fromPulumi(given, outputs, { preview: false }),
      ]),
  };
}
