// What differs for a Terraform provider that the driver runs. Its names are the same in PCL, but other languages see
// it through its Pulumi schema, and have no direct line to the driver.

import type { Binding } from "../../check/bindings.ts";
import { isDriven } from "../../check/package-types.ts";
import type { Resource } from "../../config/model.ts";
import { type ObjectShape, objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import type { Range } from "../../syntax/source.ts";
import { isReadOnly, type Schema } from "../../terraform/schema.ts";
import { type Code, type Member, NULL_CODE, recordCode } from "./code.ts";
import { convert } from "./expressions.ts";
import { notImplemented, type ProgramContext, type Scope } from "./scope.ts";
import { schemaOf } from "./shapes.ts";

/** The attributes of a resource that other languages can read. Its `id` is the engine's there, which is text. */
export function readableOutputs({ properties }: ObjectShape, { fields }: Schema): ObjectShape {
  const readable = [...properties.values()].filter(({ name }) => name !== "urn" && !fields.get(name)?.writeOnly);
  return objectShape(readable.map((each) => (each.name === "id" ? { ...each, shape: STRING_SHAPE } : each)));
}

/** The names of the attributes that are not both written and stored, so that ignoring them means nothing. */
export function unignorable({ fields }: Schema): string[] {
  return [...fields.values()].filter((field) => field.writeOnly || isReadOnly(field)).map(({ name }) => name);
}

/**
 * The `timeouts` input for a block that also names timeouts which its type lacks, and so is no argument as it stands.
 */
export function fittingTimeouts({ timeouts }: Resource, { type, arguments: body }: Binding, scope: Scope): Member[] {
  const shape = type.implementation.kind === "driver" ? type.inputs.properties.get("timeouts")?.shape : undefined;
  if (shape?.kind !== "object" || timeouts.size === 0 || body.blocks.some(({ name }) => name === "timeouts")) return [];
  const taken = [...timeouts.values()].filter(({ name }) => shape.properties.has(name));
  const value = recordCode(taken.map(({ name, expression }) => [name, convert(expression, scope)]));
  return [{ name: "timeouts", pulumiName: "timeouts", value }];
}

/** What stands for an attribute that other languages cannot read. Undefined for any other. */
export function hiddenAttribute(owner: Shape, name: string, range: Range, scope: Scope): Code | undefined {
  const field = schemaOf(owner, scope.module.program.packages)?.terraform?.fields.get(name);
  if (field?.writeOnly) return NULL_CODE;
  if (!field || (name !== "urn" && !(name === "id" && field.sensitive))) return undefined;
  const detail = `In other languages, ${name} is what Pulumi calls the resource, and not the provider's attribute.`;
  return notImplemented(scope, range, detail, "Take the value from a data source or from another attribute.");
}

/** A token names its package only by the provider's type. */
export function refuseSharedNames({ checked, diagnostics }: ProgramContext): void {
  const seen = new Map<string, object>();
  for (const [{ range }, { type }] of checked.bindings) {
    const owner = type.package;
    if (!owner) continue;
    const first = seen.get(owner.name) ?? owner;
    seen.set(owner.name, first);
    if (first === owner || !isDriven(owner)) continue;
    const detail = `The program has two providers named ${owner.name}, which other languages cannot tell apart.`;
    diagnostics.push(error("Not converted", detail, range, "Move the blocks of one of them to another project."));
    return;
  }
}
