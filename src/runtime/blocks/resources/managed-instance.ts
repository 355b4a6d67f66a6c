import { isGivenId } from "../../../check/block-type.ts";
import { formatAddress } from "../../../config/instance-address.ts";
import { error } from "../../../syntax/diagnostic.ts";
import type { Value } from "../../../values/value.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import type { Eventual } from "../../core/eventual.ts";
import type { NodeResult } from "../../core/module-instance.ts";
import { resourceValue } from "../../core/resource-value.ts";
import { reportAt } from "../../core/site.ts";
import type { Upstream } from "../../core/upstream.ts";
import { ReplacementCauses } from "../provisioners/replacement-causes.ts";
import { runProvisioners } from "../provisioners/run.ts";
import { findImport, refuseReplacingImport } from "../refactoring/imports.ts";
import { ArgumentReader } from "../registration/argument-reader.ts";
import { PriorState } from "../registration/prior-state.ts";
import { register } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { leaveUnregistered } from "../registration/unexpanded.ts";
import type { ManagedType } from "../resource-types/resource-type.ts";
import { type InstanceArguments, readInstance } from "./arguments.ts";
import { type Lifecycle, readLifecycle } from "./lifecycle.ts";
import { requestFor, urnsInState } from "./request.ts";

/** An instance that has its value, but whose provisioners have yet to run. */
export interface StartedInstance {
  readonly value: Value;
  /** Runs the provisioners. `block` is what the name of the instance's own block stands for in them. */
  finish(block?: Value): Eventual<NodeResult>;
}

export function alreadyFinished(result: NodeResult): StartedInstance {
  return { value: result.value, finish: () => result };
}

/** Registers one instance of a resource. */
export async function manageInstance(
  site: ResourceSite,
  type: ManagedType,
  sources: readonly Upstream[],
): Promise<StartedInstance> {
  const { run } = site.instance;
  const [given, lifecycle] = await evaluateAt(site, (scope, diagnostics): [InstanceArguments, Lifecycle] => [
    readInstance(site, sources, scope, diagnostics),
    readLifecycle(site, type, new ArgumentReader(run, scope, diagnostics)),
  ]);
  await site.instance.container;
  if (given.providers.isUnknown && run.pass === "deploy") return alreadyFinished(leaveUnregistered(site));

  const request = await requestFor(site, type, given, lifecycle);
  const imported = await findImport(site, () => urnsInState(request));
  const { registered, identity } = await (type.register ?? register)(
    site,
    imported ? { ...request, importId: imported.id } : request,
    { source: given.source, ignored: lifecycle.ignored },
  );
  const isToBeCreated = identity.id === "" && !registered.unknown;
  if (isToBeCreated && imported) refuseReplacingImport(site, imported);
  if (isToBeCreated && lifecycle.preventsDestroy) await refuseReplacement(site, urnsInState(request));

  if (given.providers.own) run.state(Registrations).providerOf.set(identity, given.providers.own);
  const { values, inputs } = given;
  const attributes = await type.toAttributes({
    site,
    registered,
    values,
    inputs,
    ignored: lifecycle.ignored,
    trigger: request.replacementTrigger,
    options: given.options,
  });
  const value = resourceValue(attributes, identity, isGivenId(type));
  run.state(ReplacementCauses).add(identity, request.replacementTrigger, lifecycle.replacedWith);
  const finish = async (block?: Value): Promise<NodeResult> => {
    const provisioners = await runProvisioners({ self: value, block, ...site }, { identity, request });
    return { value, upstream: new Set([identity, ...provisioners]) };
  };
  return { value, finish };
}

/** The engine refuses too, but names no line, and not at all in the update that adds the protection. */
async function refuseReplacement(site: ResourceSite, urns: readonly string[]): Promise<void> {
  if (!(await site.instance.run.state(PriorState).resource(urns))) return;
  const detail = `${formatAddress(site.address)} has prevent_destroy set, but this change would replace it.`;
  const hint = "Undo the change, or set prevent_destroy = false.";
  reportAt(site, [error("Instance cannot be destroyed", detail, site.node.range, hint)]);
}
