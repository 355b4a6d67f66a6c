// From what Pulumi stores of a resource to what Terraform does.

import { recoverBridgeState } from "../driver/bridge-state.ts";
import { type CheckpointResource, propertiesIn } from "../engine/checkpoint.ts";
import { identityOf } from "../engine/decode.ts";
import { isDriverState, standingIn, storedObjectIn } from "../engine/driver/outputs.ts";
import { fromProperties } from "../engine/driver/properties.ts";
import { storedValue } from "../engine/stored-state.ts";
import { decodeDynamic } from "../runtime/blocks/resource-types/dynamic-value.ts";
import { REPLACEMENTS } from "../runtime/blocks/resource-types/terraform-data-plan.ts";
import { parseJson } from "../sources/json.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { containerJson, toTerraformJson } from "../terraform/json.ts";
import { withSchemaMarks } from "../terraform/schema.ts";
import type { WrittenObject } from "../terraform/state-writer.ts";
import { sensitivePathsIn } from "../terraform/state-writer.ts";
import { nullValue, objectValue, stringValue } from "../values/build.ts";
import { deepUnmarked, withMarks } from "../values/marking.ts";
import { memberAt } from "../values/paths.ts";
import { DYNAMIC, STRING } from "../values/type.ts";
import { typeFromJson } from "../values/type-json.ts";
import type { Value } from "../values/value.ts";
import type { StackProvider } from "./providers.ts";

export interface ExportedObject extends WrittenObject {
  readonly type: string;
  readonly isTainted: boolean;
}

/** A resource that the driver or the bridge runs. Its state is copied, in whichever version of its schema it is. */
export async function providerObject(
  resource: CheckpointResource,
  provider: StackProvider,
): Promise<ExportedObject | undefined> {
  const { package: owner, release } = provider;
  const outputs = propertiesIn(resource.outputs);
  const schema = owner.schemas.find("resources", owner.resourceType(resource.type) ?? "");
  if (!outputs || !schema) return undefined;
  const { stored, marked } = isDriverState(outputs)
    ? { stored: storedObjectIn(outputs), marked: fromProperties(outputs) }
    : recoverBridgeState(outputs, resource.id ?? "", schema, release.source);
  // A resource that went to another type with no change still has the state of the old one.
  const current = stored.type === schema.name ? stored : await provider.move(stored, schema);
  if (!current) {
    const detail = `${identityOf(resource.urn).name} still has the state of a ${stored.type}, which its provider would not convert.`;
    throw new DiagnosticError(
      error("Move is not finished", detail, undefined, "Run pulumi refresh, and export again."),
    );
  }
  return {
    ...current,
    sensitivePaths: sensitivePathsIn(withSchemaMarks(marked, schema), schema.type),
    isTainted: standingIn(outputs).isTainted === true,
  };
}

export function terraformDataObject({
  id = "",
  inputs,
  replacementTrigger,
}: CheckpointResource): ExportedObject | undefined {
  const input = propertiesIn(inputs)?.get("input");
  if (!input || !isEncodedDynamic(input)) return undefined;
  const trigger = storedValue(replacementTrigger);
  const attributes = objectValue([
    ["id", stringValue(id)],
    ["input", decodeDynamic(input)],
    // Terraform copies the input without its marks.
    ["output", deepUnmarked(decodeDynamic(input))],
    ["triggers_replace", decodeDynamic(withMarks(memberAt(trigger, 0) ?? nullValue(), trigger.marks))],
  ]);
  return {
    type: "terraform_data",
    schemaVersion: 0,
    json: containerJson(attributes, (value, name) => toTerraformJson(value, name === "id" ? STRING : DYNAMIC)),
    sensitivePaths: sensitivePathsIn(attributes, attributes.type),
    isTainted: false,
  };
}

/** A Stash that a program declares as such holds its input bare. */
function isEncodedDynamic(input: Value): boolean {
  const type = memberAt(input, "type");
  if (!type && memberAt(input, REPLACEMENTS)) return true;
  return input.kind === "null" || (type?.kind === "string" && typeFromJson(parseJson(type.value)) !== undefined);
}
