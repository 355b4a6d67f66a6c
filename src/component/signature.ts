import type { Module, Output, Variable } from "../config/model.ts";
import { unknownValue } from "../values/build.ts";
import { isEphemeral, isSensitive } from "../values/marking.ts";
import { isNeverNull } from "../values/refinement.ts";
import { DYNAMIC } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { type ExposedObject, exposedObject, exposedType, type FieldDraft } from "./exposed-type.ts";

/** What a component takes and gives. */
export interface Signature {
  readonly inputs: ExposedObject;
  readonly outputs: ExposedObject;
}

/**
 * The inputs and outputs of a module as a component.
 * `outputValues` are what the outputs evaluate to while every variable and resource is unknown.
 */
export function signatureOf(module: Module, outputValues: ReadonlyMap<string, Value>): Signature {
  const outputs = Array.from(module.outputs.values(), (output) =>
    outputField(output, outputValues.get(output.name) ?? unknownValue()),
  );
  return { inputs: exposedObject(Array.from(module.variables.values(), inputField)), outputs: exposedObject(outputs) };
}

function inputField(variable: Variable): FieldDraft {
  const { name, type, description, deprecated } = variable;
  const secret = variable.sensitive || variable.ephemeral;
  return {
    name,
    pulumiName: variable.logicalName,
    description,
    deprecated,
    secret,
    // A schema is published, so it holds no default of a secret. The component still applies those.
    type: exposedType(type?.type ?? DYNAMIC, "input", secret ? undefined : type?.defaults),
    default: secret ? undefined : variable.default,
    required: variable.default === undefined,
  };
}

function outputField(output: Output, value: Value): FieldDraft {
  const { name, description, deprecated } = output;
  return {
    name,
    pulumiName: output.logicalName,
    description,
    deprecated,
    secret: output.sensitive || output.ephemeral || isSensitive(value) || isEphemeral(value),
    type: exposedType(output.type?.type ?? value.type, "output"),
    required: isNeverNull(value),
  };
}
