import type { HostNote } from "../../../../engine/driver/inputs.ts";
import { toInputs } from "../../../../engine/driver/inputs.ts";
import { driverFunctionToken } from "../../../../engine/driver/messages.ts";
import { attributesIn, isCurrentState, standingIn } from "../../../../engine/driver/outputs.ts";
import { attributesOf, jsonNote, jsonNoteIn, onlyNotes } from "../../../../engine/driver/properties.ts";
import { readsOf } from "../../../../engine/driver/reads.ts";
import type { TerraformPackage } from "../../../../schema/terraform-package.ts";
import type { Schema } from "../../../../terraform/schema.ts";
import { withoutWriteOnly } from "../../../../terraform/schema.ts";
import { objectValue, stringValue } from "../../../../values/build.ts";
import { areIdentical, asSensitiveAs } from "../../../../values/paths.ts";
import type { Site } from "../../../core/site.ts";
import { EarlyDeletes } from "../../registration/early-deletes.ts";
import type { PriorResource } from "../../registration/prior-state.ts";
import type { EndedStep } from "../../registration/register.ts";
import { type Request, register } from "../../registration/register.ts";
import { Registrations } from "../../registration/registrations.ts";
import { ignoredIn } from "../ignored-paths.ts";
import type { BlockDetails, ManagedBehaviour } from "../resource-type.ts";
import { callDriver } from "./call.ts";
import { configBy, providerMetaAt, unknownAttributes } from "./config.ts";
import { DriverLink } from "./link.ts";

/** Runs a `resource` block of a Terraform provider, through the driver. */
export function driverResource(owner: TerraformPackage, schema: Schema): ManagedBehaviour {
  return {
    toInputs: configBy(schema),
    storedPart: (inputs) => attributesOf(withoutWriteOnly(objectValue(inputs), schema)),
    register: (site, request, block) => registerResource(owner, schema, site, request, block),
    storedAttributes: (properties) => attributesOf(attributesIn(properties, schema)),
    wouldReplace: (site, request, block, prior) => wouldReplace(owner, schema, site, request, { ...block, prior }),
    toAttributes({ registered, inputs }) {
      if (registered.unknown || registered.outputs.size === 0) return attributesOf(unknownAttributes(schema, inputs));
      // The engine may have left the resource as it was, with the marks of an earlier run.
      return attributesOf(
        asSensitiveAs(withoutWriteOnly(objectValue(inputs), schema), attributesIn(registered.outputs, schema)),
      );
    },
  };
}

async function registerResource(
  owner: TerraformPackage,
  schema: Schema,
  site: Site,
  request: Request,
  { source, ignored, mustReplace, onChange }: BlockDetails,
): Promise<EndedStep> {
  const { run } = site.instance;
  const meta = await providerMetaAt(site, owner);
  if (run.pass !== "deploy") return register(site, request);

  const config = objectValue(request.inputs);
  const block = { site, source, schema, config, provider: request.provider, onChange };
  const step = await run.state(DriverLink).during(block, (note) => {
    const host: HostNote = {
      ...note,
      withholds: !areIdentical(config, withoutWriteOnly(config, schema)),
      writesName: source.attributes.has("name"),
      secretOutputs: request.additionalSecretOutputs,
      mustReplace,
      isWatched: onChange !== undefined,
    };
    const configuration = {
      config,
      meta,
      ignored: ignoredIn(config, ignored),
      reads: readsOf(config, (origin) => run.state(EarlyDeletes).reads(request, origin)),
    };
    // The driver ignores changes as Terraform does, so the engine is not told to.
    const inputs = toInputs(configuration, schema, { host: jsonNote(host) });
    return register(site, { ...request, inputs, ignoreChanges: undefined });
  });
  const { registered, identity } = step;
  if (registered.id !== "" && !registered.unknown)
    run.state(Registrations).noteExisting(identity, standingIn(registered.outputs).isPlanned === true);
  if (registered.outputs.size === 0 || isCurrentState(registered.outputs, schema)) return step;

  // A resource with no change keeps the outputs that the bridge, or another version of its provider, has left.
  const notes = { type: stringValue(schema.name), id: stringValue(registered.id) };
  const outputs = await callDriver(block, {
    token: driverFunctionToken(owner.name, "upgrade"),
    plugin: { provider: request.provider, packageRef: request.packageRef },
    parent: (request.parent ?? (await site.instance.container)).urn,
    arguments: (host) => new Map([...onlyNotes({ ...notes, host }), ["outputs", objectValue(registered.outputs)]]),
  });
  return { identity, registered: { ...registered, outputs: outputs ?? new Map() } };
}

/** Asks the provider for a plan. Undefined if the engine holds the question back. */
async function wouldReplace(
  owner: TerraformPackage,
  schema: Schema,
  site: Site,
  { inputs, provider, packageRef, parent }: Request,
  { source, ignored, prior }: BlockDetails & { readonly prior: PriorResource },
): Promise<boolean | undefined> {
  const config = objectValue(inputs);
  const configuration = { meta: await providerMetaAt(site, owner), ignored: ignoredIn(config, ignored) };
  const notes = { type: stringValue(schema.name), id: stringValue(prior.id ?? ""), prior: objectValue(prior.outputs) };
  const answer = await callDriver(
    { site, source, schema, config },
    {
      token: driverFunctionToken(owner.name, "plan"),
      plugin: { provider, packageRef },
      parent: parent?.urn,
      // The engine makes no call with an unknown among its arguments, so the driver asks for the configuration.
      arguments: (host) => toInputs({ ...configuration, config: objectValue([]) }, schema, { ...notes, host }),
    },
  );
  return answer && jsonNoteIn<boolean>(answer, "replaces");
}
