import type { Properties } from "../engine/monitor.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { ProviderDiagnostic } from "../terraform/provider.ts";
import type { Body } from "../terraform/schema.ts";
import { decodedJson } from "../terraform/state.ts";
import { objectValue } from "../values/build.ts";
import { isPrimitiveType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { fieldNamed, withTerraformNames } from "./bridge-names.ts";

/**
 * A provider's settings from stack config, where all is text, or from the state that the bridge left. Each may have
 * Terraform's name or the bridge's. A key that is neither is left out with a warning: another package may want it.
 */
export function fromStackConfig(config: Properties, schema: Body, diagnostics: ProviderDiagnostic[]): Value {
  const entries = new Map<string, Value>();
  for (const [key, value] of config) {
    const field = fieldNamed(key, schema);
    if (field) {
      const isText = value.kind === "string" && !isPrimitiveType(field.type);
      entries.set(field.name, withTerraformNames((isText && decodedJson(value.value)) || value, field));
    } else {
      const detail = `The provider has no setting "${key}". ${didYouMean(key, schema.fields.keys()) ?? ""}`.trimEnd();
      diagnostics.push({ severity: "warning", summary: "Unknown provider setting", detail });
    }
  }
  return objectValue(entries);
}
