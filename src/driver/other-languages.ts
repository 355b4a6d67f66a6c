// What differs for a resource that no HCL program registers. The engine then applies `ignoreChanges` to the inputs
// before Check, but names the paths only in Diff and Update, and the values have lost their Terraform types.

import type { CheckRequest } from "../../proto/generated/provider.ts";
import { parsePropertyPath } from "../config/property-paths.ts";
import { decodeProperties } from "../engine/decode.ts";
import type { Configuration } from "../engine/driver/inputs.ts";
import { fromInputs } from "../engine/driver/inputs.ts";
import { attributesOf, fromProperties, isDriverForm, noteIn } from "../engine/driver/properties.ts";
import type { Properties } from "../engine/monitor.ts";
import { storable } from "../engine/storable.ts";
import type { Ignored } from "../terraform/change/ignore-changes.ts";
import { withoutReadOnly } from "../terraform/change/ignore-changes.ts";
import type { Complain } from "../terraform/conform.ts";
import type { Body } from "../terraform/schema.ts";
import { isReadOnly, withChangedFields, withChangedObjects } from "../terraform/schema.ts";
import { nullValue, objectValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { deepUnmarked } from "../values/marking.ts";
import { areIdentical, asSensitiveAs, memberAt } from "../values/paths.ts";
import { hasDynamicPart } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";

/** The configuration in the inputs that the engine asks to have checked. */
export function configurationFromOtherLanguage(
  { news, olds, oldOutputs }: CheckRequest,
  schema: Body,
  complain: Complain,
): Configuration {
  const written = withoutPlannedValues(decodeProperties(news), decodeProperties(olds), schema);
  const configuration = fromInputs(written, schema, complain);
  const outputs = decodeProperties(oldOutputs);
  if (!isDriverForm(outputs) || !hasDynamicPart(schema.type)) return configuration;
  return { ...configuration, config: withStoredTypes(fromProperties(outputs), configuration.config, schema) };
}

/**
 * Old inputs from HCL hold planned values, and `ignoreChanges` copies those. An attribute that is copied whole gets
 * back what was written for it, and one that is copied in part loses what only the provider may set.
 */
function withoutPlannedValues(given: Properties, olds: Properties, schema: Body): Properties {
  const written = new Map(given);
  for (const [name, configured] of attributesOf(noteIn(olds, "configured") ?? nullValue())) {
    const value = given.get(name);
    if (!value) continue;
    const settable = memberAt(withoutReadOnly(objectValue([[name, value]]), schema), name) ?? value;
    const isCopied = areIdentical(value, olds.get(name) ?? nullValue());
    written.set(name, isCopied ? asSensitiveAs(value, configured) : settable);
  }
  return written;
}

/**
 * A dynamic value that is the same as in state but for its type, such as a tuple for a list, keeps the type in state.
 */
function withStoredTypes(stored: Value | undefined, config: Value, body: Body): Value {
  return withChangedFields(config, body, (value, field) => {
    const before = memberAt(stored, field.name);
    if (!before || !hasDynamicPart(field.type)) return value;
    if (field.nested) {
      return withChangedObjects(value, field, (object, inner, key) =>
        withStoredTypes(key === undefined ? before : memberAt(before, key), object, inner),
      );
    }
    const isSame =
      field.type.kind === "dynamic" && isWhollyKnown(value) && areIdentical(storable(value), storable(before));
    return isSame ? asSensitiveAs(value, deepUnmarked(before)) : value;
  });
}

/** Adds the engine's `ignoreChanges`. Other languages write `all` as a wildcard, or as a list of every argument. */
export function withIgnoredPaths(ignored: Ignored = [], texts: readonly string[], { fields }: Body): Ignored {
  if (ignored === "all" || texts.length === 0) return ignored;
  const paths = texts.map(parsePropertyPath).filter((path) => path !== undefined);
  const whole = new Set(paths.flatMap((path) => (path.length === 1 ? path : [])));
  const namesAll = [...fields.values()].every((field) => whole.has(field.name) || isReadOnly(field) || field.writeOnly);
  return namesAll || whole.has("*") ? "all" : [...ignored, ...paths];
}
