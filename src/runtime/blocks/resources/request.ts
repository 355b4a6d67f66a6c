import type { ResourceOptions } from "../../../engine/monitor.ts";
import { entersAbsentBlock } from "../../../schema/paths.ts";
import { tupleValue } from "../../../values/build.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { originsOf, unionOf, urnsOf } from "../../core/upstream.ts";
import { formerNames } from "../refactoring/aliases.ts";
import { pluginFor } from "../registration/plugin.ts";
import { RenamedParents } from "../registration/possible-urns.ts";
import type { PlacedRequest } from "../registration/register.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { ManagedType } from "../resource-types/resource-type.ts";
import type { InstanceArguments } from "./arguments.ts";
import type { Lifecycle } from "./lifecycle.ts";

/** Puts together what the engine is told about one instance of a resource. */
export async function requestFor(
  site: ResourceSite,
  type: ManagedType,
  given: InstanceArguments,
  lifecycle: Lifecycle,
): Promise<PlacedRequest> {
  const { run } = site.instance;
  const { options, providers } = given;
  const token = type.tokenOf?.(given.values) ?? type.token;
  const moved = await formerNames(site, site.step, { type: token, options, package: type.package });
  const formerTypes = (type.shape?.aliases ?? []).map((former) => ({ type: former }));
  const placement = {
    type: token,
    name: given.name,
    parent: options.parent ?? (await site.instance.container),
    aliases: [...(options.engine.aliases ?? []), ...moved, ...formerTypes],
  };
  const declared = declaredTrigger(lifecycle, options.engine.replacementTrigger);
  const replacementTrigger = type.trigger ? type.trigger(given.values, declared) : neverNull(declared);
  return {
    kind: type.kind,
    isDriven: type.implementation.kind === "driver",
    ...(await pluginFor(run, type.package, options, providers.own)),
    ...joinOptions(options.engine, lifecycle.engine),
    ...placement,
    aliases:
      type.kind === "component"
        ? placement.aliases
        : run.state(RenamedParents).aliasesOf({ ...placement, parent: placement.parent.urn }),
    ignoreChanges: lifecycle.engine.ignoreChanges?.filter(
      (path) => !entersAbsentBlock(path, type.inputs, given.inputs),
    ),
    inputs: given.inputs,
    upstream: unionOf([given.upstream, originsOf([replacementTrigger])]),
    providers: providers.forComponent,
    replaceOnChanges: [
      ...new Set([...(options.engine.replaceOnChanges ?? []), ...(type.shape?.replaceOnChanges ?? [])]),
    ],
    additionalSecretOutputs: [
      ...new Set([
        ...(options.engine.additionalSecretOutputs ?? []),
        ...(type.secretOutputsOf?.(given.values) ?? type.shape?.secretOutputs ?? []),
      ]),
    ],
    replacementTrigger,
    replaceWith: [...(options.engine.replaceWith ?? []), ...urnsOf(replacedWith(site, type, lifecycle))],
  };
}

/** Where an option and the lifecycle say the same thing, the more careful one wins. */
function joinOptions(options: ResourceOptions, lifecycle: ResourceOptions): ResourceOptions {
  return {
    ...options,
    ...lifecycle,
    protect: options.protect || (lifecycle.protect ?? options.protect),
    retainOnDelete: options.retainOnDelete || (lifecycle.retainOnDelete ?? options.retainOnDelete),
  };
}

/** The engine replaces nothing for a trigger that was or becomes null, but an attribute that is set has changed. */
function neverNull(trigger: Value | undefined): Value | undefined {
  return trigger?.kind === "null" ? tupleValue([trigger]) : trigger;
}

/** One entry stands alone and several make a list, as the official Go host stored them. */
function declaredTrigger({ triggers }: Lifecycle, option: Value | undefined): Value | undefined {
  const values = triggers.map(({ value }) => value);
  const all = option && option.kind !== "null" ? [...values, option] : values;
  return all.length > 1 ? tupleValue(all) : all[0];
}

/**
 * The engine deletes a resource that is replaced with another ahead of its own destroy provisioners, which would
 * then find nothing to work on. Such a resource relies on its trigger alone, which holds the other's ID.
 */
function replacedWith({ node }: ResourceSite, type: ManagedType, lifecycle: Lifecycle): readonly ResourceIdentity[] {
  const hasDestroyProvisioner = node.resource.provisioners.some(({ when }) => when === "destroy");
  return hasDestroyProvisioner && type.package ? [] : lifecycle.replacedWith;
}
