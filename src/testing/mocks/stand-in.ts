// What the engine is told of a simulated resource, so that the real ones around it keep their order.

import { STASH } from "../../check/built-in-types.ts";
import type { Properties } from "../../engine/monitor.ts";
import type { EndedStep, Request } from "../../runtime/blocks/registration/register.ts";
import { register } from "../../runtime/blocks/registration/register.ts";
import { Registrations } from "../../runtime/blocks/registration/registrations.ts";
import type { ResourceSite } from "../../runtime/blocks/registration/resource-site.ts";
import type { ManagedType } from "../../runtime/blocks/resource-types/resource-type.ts";
import { originsOf, unionOf } from "../../runtime/core/upstream.ts";
import { parseUrn } from "../../runtime/core/urn.ts";
import { nullValue, numberValue } from "../../values/build.ts";
import type { ResourceIdentity } from "../../values/marks.ts";
import { isSecret } from "../../values/marks.ts";
import { memberAt } from "../../values/paths.ts";
import type { Instance } from "../state.ts";

const TYPE = "hcl:index:Mock";

/**
 * Registers an empty component. Provisioners follow what the engine does to their resource, so one that has any is a
 * Stash, which is replaced when the simulated resource is. Neither has the URN that the real resource would have.
 */
export async function registerStandIn(
  type: ManagedType,
  site: ResourceSite,
  request: Request,
  { action, value, replacements = 0 }: Omit<Instance, "address">,
): Promise<EndedStep> {
  const { run } = site.instance;
  const { parent, hooks, deleteBeforeReplace } = request;
  const upstream = unionOf([request.upstream, originsOf(request.inputs.values())]);
  const common = { name: `${site.node.resource.type}.${request.name}`, parent, upstream };
  const hasProvisioners = site.node.resource.provisioners.length > 0;
  const stash = { type: STASH.token, inputs: new Map([["input", nullValue()]]), hooks, deleteBeforeReplace };
  const step = await register(
    site,
    hasProvisioners
      ? { ...common, ...stash, kind: "custom", replacementTrigger: numberValue(replacements) }
      : { ...common, type: TYPE, kind: "component", inputs: new Map() },
  );

  const isNew = run.settings.preview && (action === "create" || action === "replace");
  const id = memberAt(value, "id");
  const knownId = id?.kind === "string" && !isSecret(id.marks) && id.value !== "" ? id.value : request.name;
  const identity = {
    ...step.identity,
    type: request.type,
    id: type.kind === "custom" ? (isNew ? "" : knownId) : undefined,
  };
  if (isNew) run.state(Registrations).pending.add(identity);
  else run.state(Registrations).noteExisting(identity, action === "update");
  return hasProvisioners ? { ...step, identity } : stepOf(identity);
}

export function isStandIn({ urn }: ResourceIdentity): boolean {
  return parseUrn(urn).types.at(-1) === TYPE;
}

export function stepOf(identity: ResourceIdentity): EndedStep {
  const { urn, id = "" } = identity;
  const outputs: Properties = new Map();
  // Only the simulation has its attributes, so nothing is to be learned of it from the engine.
  return {
    identity,
    registered: { result: "success", urn, id, outputs, unknown: true, propertyDependencies: new Map() },
  };
}
