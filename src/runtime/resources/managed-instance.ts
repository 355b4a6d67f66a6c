import type { ResourceOptions } from "../../engine/monitor.ts";
import { error } from "../../syntax/diagnostic.ts";
import { tupleValue } from "../../values/build.ts";
import type { ResourceIdentity } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import { formatAddress } from "../addresses.ts";
import type { NodeResult } from "../module-instance.ts";
import { ArgumentReader } from "../options/argument-reader.ts";
import { type Lifecycle, readLifecycle } from "../options/lifecycle.ts";
import { pluginFor } from "../providers/plugin.ts";
import { runProvisioners } from "../provisioners/run.ts";
import { formerNames, possibleUrns } from "../refactoring/aliases.ts";
import { findImport, refuseReplacingImport } from "../refactoring/imports.ts";
import { evaluateAt, type ResourceSite, reportAt } from "../site.ts";
import { leaveUnregistered } from "../unexpanded.ts";
import { originsOf, type Upstream, unionOf, urnsOf } from "../upstream.ts";
import { type InstanceArguments, readInstance } from "./arguments.ts";
import { type Request, register } from "./register.ts";
import type { ManagedType } from "./resource-type.ts";
import { resourceValue } from "./resource-value.ts";

/** Registers one instance of a resource, and then its provisioners. */
export async function manageInstance(
  site: ResourceSite,
  type: ManagedType,
  sources: readonly Upstream[],
): Promise<NodeResult> {
  const { run } = site.instance;
  const [given, lifecycle] = await evaluateAt(site, (scope, diagnostics): [InstanceArguments, Lifecycle] => [
    readInstance(site, sources, scope, diagnostics),
    readLifecycle(site, type, new ArgumentReader(run, scope, diagnostics)),
  ]);
  const container = await site.instance.container;
  if (given.providers.isUnknown && run.pass === "deploy") return leaveUnregistered(site);

  const request = await requestFor(site, type, given, lifecycle);
  const urnsOfRequest = (): string[] => possibleUrns({ ...request, parent: (request.parent ?? container).urn });
  const imported = await findImport(site, urnsOfRequest);
  const { registered, identity } = await register(site, imported ? { ...request, importId: imported.id } : request);
  const isToBeCreated = identity.id === "" && !registered.unknown;
  if (isToBeCreated && imported) refuseReplacingImport(site, imported);
  if (isToBeCreated && lifecycle.preventsDestroy) await refuseReplacement(site, urnsOfRequest());

  if (given.providers.own) run.providerOf.set(identity, given.providers.own);
  const ignoresChanges = lifecycle.ignored === "all" || lifecycle.ignored.length > 0;
  const attributes = await type.raise({ site, registered, values: given.values, inputs: given.inputs, ignoresChanges });
  const value = resourceValue(attributes, identity);
  const provisioners = await runProvisioners({ ...site, self: value }, { identity, request, lifecycle });
  return { value, upstream: new Set([identity, ...provisioners]) };
}

async function requestFor(
  site: ResourceSite,
  type: ManagedType,
  given: InstanceArguments,
  lifecycle: Lifecycle,
): Promise<Request> {
  const { run } = site.instance;
  const { options, providers } = given;
  const declared = declaredTrigger(lifecycle, options.engine.replacementTrigger);
  const replacementTrigger = type.trigger ? type.trigger(given.values, lifecycle, declared) : declared;
  const moved = await formerNames(site, site.step, { type: type.token, options });
  return {
    ...(await pluginFor(run, type.package, options, providers.own)),
    ...joinOptions(options.engine, lifecycle.engine),
    type: type.token,
    name: given.name,
    kind: type.kind,
    parent: options.parent,
    inputs: given.inputs,
    upstream: unionOf([given.upstream, originsOf([replacementTrigger])]),
    packageVersion: type.package?.version,
    providers: providers.forComponent,
    aliases: [
      ...(options.engine.aliases ?? []),
      ...moved,
      ...(type.shape?.aliases ?? []).map((former) => ({ type: former })),
    ],
    replaceOnChanges: [
      ...new Set([...(options.engine.replaceOnChanges ?? []), ...(type.shape?.replaceOnChanges ?? [])]),
    ],
    additionalSecretOutputs: [
      ...new Set([...(options.engine.additionalSecretOutputs ?? []), ...(type.shape?.secretOutputs ?? [])]),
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

/** One entry stands alone and several make a list, as the official Go host stored them. */
function declaredTrigger({ triggers }: Lifecycle, option: Value | undefined): Value | undefined {
  const all = option && option.kind !== "null" ? [...triggers, option] : triggers;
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

/** The engine refuses too, but names no line, and not at all in the update that adds the protection. */
async function refuseReplacement(site: ResourceSite, urns: readonly string[]): Promise<void> {
  if (!(await site.instance.run.refactoring.priorResource(urns))) return;
  const detail = `${formatAddress(site.address)} has prevent_destroy set, but this change would replace it.`;
  const hint = "Undo the change, or set prevent_destroy = false.";
  reportAt(site, [error("Instance cannot be destroyed", detail, site.node.range, hint)]);
}
