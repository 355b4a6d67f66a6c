import { withAllNeeds } from "../../../../check/graph/node.ts";
import type { Arguments } from "../../../../config/model.ts";
import { writtenPart } from "../../../../engine/driver/inputs.ts";
import type { EphemeralSettings } from "../../../../engine/driver/messages.ts";
import { attributesOf, jsonNote, toProperties } from "../../../../engine/driver/properties.ts";
import type { TerraformPackage } from "../../../../schema/terraform-package.ts";
import type { Schema } from "../../../../terraform/schema.ts";
import { withSchemaMarks } from "../../../../terraform/schema.ts";
import { objectValue } from "../../../../values/build.ts";
import { isWhollyKnown } from "../../../../values/inspect.ts";
import { isEphemeral, withMarks } from "../../../../values/marking.ts";
import { SENSITIVE } from "../../../../values/marks.ts";
import { withNullsWhere } from "../../../../values/paths.ts";
import type { Site } from "../../../core/site.ts";
import type { EndedStep } from "../../registration/register.ts";
import { type Request, register } from "../../registration/register.ts";
import { Registrations } from "../../registration/registrations.ts";
import type { ManagedBehaviour } from "../resource-type.ts";
import { configBy } from "./config.ts";
import { DriverLink } from "./link.ts";

/** Runs a `provider` block of a Terraform provider, through the driver. */
export function driverProvider({ version }: TerraformPackage, schema: Schema): ManagedBehaviour {
  return {
    toInputs: configBy(schema),
    // Given no version, the engine stores the driver's, and then warns at each destroy that the provider is outdated.
    register: (site, request, { source }) => registerProvider(schema, site, { ...request, version }, source),
    toAttributes: ({ inputs }) => attributesOf(withSchemaMarks(objectValue(inputs), schema)),
  };
}

async function registerProvider(schema: Schema, site: Site, request: Request, source: Arguments): Promise<EndedStep> {
  const { run } = site.instance;
  if (run.pass !== "deploy") return register(site, request);
  const config = objectValue(request.inputs);
  const names = [...request.inputs].flatMap(([name, value]) => (isEphemeral(value) ? name : []));
  const ephemeral: EphemeralSettings = {
    names,
    block: names.length > 0 && canBeEvaluatedAlone(site) ? request.name : undefined,
  };
  const stored = withNullsWhere(config, ({ marks }) => marks?.ephemeral === true);
  const block = { site, source, schema, config };
  const link = run.state(DriverLink);
  const step = await link.during(block, (host) => {
    const notes = {
      host: jsonNote({ ...host, withholds: names.length > 0 }),
      ephemeral: names.length > 0 ? jsonNote(ephemeral) : undefined,
    };
    // Schemas often fail to mark a credential, and Terraform neither stores nor shows any setting.
    return register(site, {
      ...request,
      inputs: toProperties(withMarks(writtenPart(stored, schema), SENSITIVE), schema.type, notes),
    });
  });
  link.keepProvider(step.identity, block);
  if (!isWhollyKnown(config)) run.state(Registrations).pending.add(step.identity);
  return step;
}

/**
 * Whether the driver could work out the block's arguments by itself, as for a plain `pulumi destroy`. It has no stack
 * config, so a variable that is set there would fall to its default in silence.
 */
function canBeEvaluatedAlone({ instance: { run }, node }: Site): boolean {
  if (run.program.componentName !== undefined) return false;
  const { config, project } = run.settings;
  return [...withAllNeeds([node])].every((need) => {
    if (need.kind !== "variable" || need.graph.caller) return true;
    const { name, logicalName = name } = need.variable;
    return !config.has(`${project}:${name}`) && !config.has(`${project}:${logicalName}`);
  });
}
