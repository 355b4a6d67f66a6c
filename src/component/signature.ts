import { ANY } from "../check/inference/form.ts";
import type { Output, Variable } from "../config/model.ts";
import { describeModule } from "../runtime/inspect.ts";
import type { InspectSettings } from "../runtime/load.ts";
import { DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { unknownValue } from "../values/build.ts";
import { isEphemeral, isSensitive } from "../values/marking.ts";
import { isNeverNull } from "../values/refinement.ts";
import { DYNAMIC } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import { type ExposedObject, exposedObject, exposedType, type FieldDraft } from "./exposed-type.ts";
import { narrowedField } from "./output-type.ts";
import { type ProviderInput, providerInputOf } from "./provider-input.ts";

/** What a component takes and gives. */
export interface Signature {
  readonly inputs: ExposedObject;
  readonly outputs: ExposedObject;
  /** The one of the inputs that configures a packaged module's providers. */
  readonly providers?: ProviderInput;
}

/** The inputs and outputs of the module in these settings. Rejects with a `DiagnosticError` for a mistake in it. */
export async function signatureOf(settings: InspectSettings): Promise<Signature> {
  const { tree, outputs: values, forms, diagnostics } = await describeModule(settings);
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
  // Local components were released before forms were known, and their callers rely on the spelling of each key.
  const newObjects = settings.packaged ? "fields" : "maps";
  const outputs = Array.from(tree.module.outputs.values(), (output) => {
    const field = outputField(output, values.get(output.name) ?? unknownValue());
    return narrowedField(field, forms.get(output.name) ?? ANY, newObjects);
  });
  const providers = settings.packaged && providerInputOf(tree);
  const inputs = [...Array.from(tree.module.variables.values(), inputField), ...(providers ? [providers.field] : [])];
  return { inputs: exposedObject(inputs), outputs: exposedObject(outputs), providers };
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
