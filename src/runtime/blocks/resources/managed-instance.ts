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
import { LEFT_OUT } from "../../core/upstream.ts";
import { ReplacementCauses } from "../provisioners/replacement-causes.ts";
import { runProvisioners, watchedForProvisioners } from "../provisioners/run.ts";
import { findImport, refuseReplacingImport } from "../refactoring/imports.ts";
import { EarlyDeletes } from "../registration/early-deletes.ts";
import { LEFT_OUT_RESULT, leaveOut, leaveUntilUpdate } from "../registration/left-out.ts";
import { PriorState } from "../registration/prior-state.ts";
import type { EndedStep } from "../registration/register.ts";
import { register, urnsInState } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { Placed } from "../renumbering/place.ts";
import { Renames } from "../renumbering/renames.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import type { Attributes, ManagedType } from "../resource-types/resource-type.ts";
import type { InstanceArguments } from "./arguments.ts";
import { readInstance } from "./arguments.ts";
import { Changes } from "./changes.ts";
import { EarlyReads } from "./early-reads.ts";
import { KeptTriggers } from "./kept-triggers.ts";
import { LateDeletes } from "./late-deletes.ts";
import type { Lifecycle } from "./lifecycle.ts";
import { readLifecycle } from "./lifecycle.ts";
import { requestFor } from "./request.ts";
import { warnIfNotReplaced, withTriggers } from "./triggers.ts";

/** An instance that has its value, but whose provisioners have yet to run. */
export interface StartedInstance {
  readonly value: Value;
  /** Runs the provisioners. `block` is what the name of the instance's own block stands for in them. */
  finish(block?: Value): Eventual<NodeResult>;
}

export function alreadyFinished(result: NodeResult): StartedInstance {
  return { value: result.value, finish: () => result };
}

/** An instance of a resource, evaluated and not yet registered. */
export interface PreparedInstance {
  readonly proposal: Proposal;
  readonly given: InstanceArguments;
  readonly lifecycle: Lifecycle;
}

export async function prepareInstance(
  site: ResourceSite,
  type: ManagedType,
  sources: readonly Upstream[],
): Promise<PreparedInstance> {
  const [given, lifecycle] = await evaluateAt(site, (scope, diagnostics): [InstanceArguments, Lifecycle] => [
    readInstance(site, sources, scope, diagnostics),
    readLifecycle(site, type, scope, diagnostics),
  ]);
  await site.instance.container;
  const request = await requestFor(site, type, given, lifecycle);
  return {
    proposal: { site, type, request, block: { source: given.source, ignored: lifecycle.ignored } },
    given,
    lifecycle,
  };
}

/** Registers one instance of a resource, in the place that it has been given. */
export async function manageInstance({ given, lifecycle }: PreparedInstance, placed: Placed): Promise<StartedInstance> {
  const leftOut = await leaveOutIfNeeded(placed.proposal, given);
  if (leftOut) return alreadyFinished(leftOut);
  const proposal = withTriggers(placed.proposal, lifecycle.triggers, given.options.engine.replacementTrigger);
  const { site, type, request } = proposal;
  const { run } = site.instance;
  const { step, isChanged, isImported } = await registerInTurn(proposal, lifecycle);
  const { registered, identity } = step;
  warnIfNotReplaced(proposal, step);
  run.state(Renames).add(proposal, step);
  run.state(LateDeletes).add(proposal, step);

  if (given.providers.own) run.state(Registrations).providerOf.set(identity, given.providers.own);
  if (request.deleteBeforeReplace) run.state(EarlyDeletes).add(identity, request, setAttributes(type, given.values));
  const { values, inputs, options } = given;
  const attributes = await type.toAttributes({ site, registered, values, inputs, ignored: lifecycle.ignored, options });
  const value = resourceValue(attributes, identity, isGivenId(type));
  run.state(Changes).add(step, value, placed, isChanged);
  run.state(ReplacementCauses).add(identity, placed.proposal.request.replacementTrigger, lifecycle.replacedWith);
  const finish = async (block?: Value): Promise<NodeResult> => {
    const provisioners = await runProvisioners({ self: value, block, ...site }, { request, step, isImported });
    return { value, upstream: new Set([identity, ...provisioners]) };
  };
  return { value, finish };
}

async function leaveOutIfNeeded(proposal: Proposal, { providers }: InstanceArguments): Promise<NodeResult | undefined> {
  const { site, request } = proposal;
  const { run } = site.instance;
  if (run.pass !== "deploy") return undefined;
  if (providers.isUnknown && !providers.isLeftOut && run.settings.preview) return leaveUntilUpdate(site);
  if (providers.isUnknown || request.upstream.has(LEFT_OUT)) return leaveOut(site, urnsInState(request));
  return run.state(PriorState).changesNothing && run.state(KeptTriggers).keeps(proposal) ? LEFT_OUT_RESULT : undefined;
}

/** `isChanged` is undefined unless the provider tells. */
async function registerInTurn(
  { site, type, request, block }: Proposal,
  { preventsDestroy }: Lifecycle,
): Promise<{ step: EndedStep; isChanged?: boolean; isImported: boolean }> {
  const { run } = site.instance;
  const { node } = site;
  const reads = run.state(EarlyReads);
  const imported = await findImport(site, () => urnsInState(request));
  await reads.turnOf(node);
  const isSeenAtOnce = request.isDriven || !type.package;
  if (!isSeenAtOnce || node.resource.provisioners.length > 0) reads.giveWayTo(node);
  let isChanged = request.isDriven ? false : undefined;
  const onChange = (): void => {
    isChanged = true;
    reads.giveWayTo(node);
  };
  const isWatched = reads.isNeeded(node) || run.state(Changes).isWatched(node);
  const step = await (type.register ?? register)(
    site,
    await watchedForProvisioners(site, imported ? { ...request, importId: imported.id } : request),
    isWatched ? { ...block, onChange } : block,
  );
  const isToBeCreated = step.identity.id === "" && !step.registered.unknown;
  if (isToBeCreated && imported) refuseReplacingImport(site, imported);
  if (isToBeCreated && preventsDestroy) await refuseReplacement(site, urnsInState(request));
  return { step, isChanged, isImported: (imported ?? request.importId) !== undefined };
}

/**
 * Tells the attributes that a plan knows for a new object: the arguments that are set, and all that is not computed.
 */
function setAttributes({ implementation }: ManagedType, values: Attributes): (attribute: string) => boolean {
  const names = [...values].flatMap(([name, value]) => (value.kind === "null" ? [] : name));
  const fields = implementation.kind === "driver" ? implementation.schema.fields : undefined;
  return (attribute) => names.includes(attribute) || fields?.get(attribute)?.computed === false;
}

/** The engine refuses too, but names no line, and not at all in the update that adds the protection. */
async function refuseReplacement(site: ResourceSite, urns: readonly string[]): Promise<void> {
  if (!(await site.instance.run.state(PriorState).resource(urns))) return;
  const detail = `${formatAddress(site.address)} has prevent_destroy set, but this change would replace it.`;
  const hint = "Undo the change, or set prevent_destroy = false.";
  reportAt(site, [error("Instance cannot be destroyed", detail, site.node.range, hint)]);
}
