// The inputs that the driver hands back to the engine, which stores them and takes the new side of a diff from them.
import type { Configuration } from "../engine/driver/inputs.ts";
import { fromInputs, toInputs } from "../engine/driver/inputs.ts";
import { attributesOf, noteIn, RESERVED_KEY, withNotes } from "../engine/driver/properties.ts";
import type { Properties } from "../engine/monitor.ts";
import { storable } from "../engine/storable.ts";
import type { Body, Schema } from "../terraform/schema.ts";
import { withChangedFields, withChangedObjects } from "../terraform/schema.ts";
import { nullValue, objectValue, TRUE, unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { areIdentical, memberAt, withNullsWhere } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import type { Change } from "./detailed-diff.ts";

export interface CheckedConfiguration extends Configuration {
  readonly hasMadeUpName?: boolean;
}

/**
 * The configuration, with the planned value of each attribute that changes, so that a diff shows what the provider
 * changes by itself. What the program says of those is kept in the note `configured`.
 */
export function checkedInputs(
  configuration: CheckedConfiguration,
  schema: Schema,
  preview: boolean,
  change?: Change,
): Properties {
  const notes = { madeUpName: configuration.hasMadeUpName ? TRUE : undefined };
  const inputs = toInputs(configuration, schema, notes);
  const configured = new Map<string, Value>();
  for (const [name, planned] of change ? attributesOf(change.after) : []) {
    const written = memberAt(configuration.config, name) ?? nullValue();
    const isUnchanged = areIdentical(planned, memberAt(change?.before, name) ?? nullValue());
    if (
      isUnchanged ||
      schema.fields.get(name)?.writeOnly ||
      (areIdentical(planned, written) && !schema.fields.get(name)?.nested)
    )
      continue;
    configured.set(name, inputs.get(name) ?? nullValue());
    // The engine takes no unknown in an update. It shows an added attribute that the inputs lack as one.
    if (preview || planned.kind !== "unknown")
      inputs.set(name, storable(preview ? planned : withNullsWhere(planned, ({ kind }) => kind === "unknown")));
  }
  // A saved plan fixes every input that is known, and the notes can change with any value that is not.
  if (!isWhollyKnown(configuration.config)) return inputs.set(RESERVED_KEY, unknownValue());
  return configured.size === 0 ? inputs : withNotes(inputs, { configured: objectValue(configured) });
}

/** The configuration in inputs that `checkedInputs` made. One that the engine has made unknown since stays so. */
export function configurationIn(inputs: Properties, schema: Schema): Configuration {
  const written = new Map(inputs);
  for (const [name, value] of attributesOf(noteIn(inputs, "configured") ?? nullValue())) {
    if (inputs.get(name)?.kind !== "unknown" || value.kind === "null") written.set(name, value);
  }
  return fromInputs(written, schema, () => {});
}

/** The configuration with the write-only arguments of `whole`, which never pass through the engine. */
export function withWriteOnlyOf(whole: Value | undefined, config: Value, body: Body): Value {
  if (!whole) return config;
  return withChangedFields(config, body, (value, field) => {
    const given = memberAt(whole, field.name);
    if (field.writeOnly || !given) return given ?? value;
    return withChangedObjects(value, field, (object, inner, key) =>
      withWriteOnlyOf(key === undefined ? given : memberAt(given, key), object, inner),
    );
  });
}
