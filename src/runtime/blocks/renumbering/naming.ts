// The names and aliases of a block's instances.

import { addressOf } from "../../../check/graph/node.ts";
import { memoize } from "../../../values/memoize.ts";
import { withoutKeys } from "../../core/logical-names.ts";
import { rootOf } from "../../core/module-instance.ts";
import { Halted } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import { NO_UPSTREAM } from "../../core/upstream.ts";
import { parseUrn } from "../../core/urn.ts";
import { factsOf } from "../registration/facts.ts";
import type { Renumbering } from "../registration/instance-names.ts";
import { RECORD_TYPE, recordOutputs } from "../registration/instance-names.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import { register, urnsInState } from "../registration/register.ts";
import type { StackObjects } from "../registration/stack-objects.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import { attributesOfPrior, isReal, wantedAttributes } from "../resource-types/proposal.ts";
import type { Claimant, Held, Match } from "./matching.ts";
import { match } from "./matching.ts";
import { tellOfRenumbering, warnOfClash } from "./messages.ts";

/** An instance with its name and its aliases. */
export interface Placed {
  readonly proposal: Proposal;
  /** The resource that it is in the stack. */
  readonly prior: PriorResource | undefined;
  /** The resource that its key stood for until this run. */
  readonly former: PriorResource | undefined;
}

interface StackObject extends Held {
  readonly resource: PriorResource;
}

interface Instance extends Claimant<StackObject> {
  readonly proposal: Proposal;
  /** The URN that its address gives. */
  readonly urn: string;
}

export function placeAlone(proposal: Proposal, objects: StackObjects): Placed {
  const prior = ownObject(proposal, objects);
  return placedAs(proposal, proposal.request.name, prior, prior, objects.isRenumbered);
}

/** Without all the instances, nobody knows which objects are dropped. One that would take another's is then left out. */
export async function placeTogether(
  site: Site,
  proposals: readonly Proposal[],
  objects: StackObjects,
  isComplete: boolean,
): Promise<Map<Proposal, Placed>> {
  const { instances, dropped } = survey(proposals, objects);
  const { taken, clashes } = mayRenumber(proposals)
    ? await match<StackObject, Instance>(instances, dropped)
    : { taken: new Map<Instance, Match<StackObject>>(), clashes: new Map<Instance, StackObject>() };
  if (!isComplete && taken.size > 0) throw new Halted();
  const assigned = assignObjects(instances, dropped, taken, objects);
  const urns = assignUrns(instances, assigned, objects);

  const renumbering = new Map(
    [...urns].flatMap(([{ urn }, actual]): [string, string][] => (urn === actual ? [] : [[urn, actual]])),
  );
  if (isComplete && renumbering.size > 0) await writeRecord(site, renumbering);
  const kept = new Set(assigned.values());
  for (const [{ proposal }, { resource }] of clashes) warnOfClash(proposal, resource);
  await tellOfRenumbering(
    site,
    Array.from(taken, ([{ proposal, own }, { object, isClear }]) => ({
      proposal,
      taken: object.resource,
      rival: isClear || !own || kept.has(own) ? undefined : own.resource,
    })),
  );
  return new Map(
    instances.map((instance) => {
      const { proposal, own, urn } = instance;
      const { name } = parseUrn(urns.get(instance) ?? urn);
      return [
        proposal,
        placedAs(
          proposal,
          name,
          assigned.get(instance)?.resource,
          own?.resource,
          objects.isRenumbered || taken.size > 0,
        ),
      ];
    }),
  );
}

function ownObject({ request }: Proposal, objects: StackObjects): PriorResource | undefined {
  return urnsInState(request)
    .map((urn) => objects.at(urn))
    .find((found) => found !== undefined);
}

/** Once names have changed hands, an alias that was worked out from an address may name another's object. */
function placedAs(
  proposal: Proposal,
  name: string,
  prior: PriorResource | undefined,
  former: PriorResource | undefined,
  isRenumbered: boolean,
): Placed {
  const { request, block } = proposal;
  const isMoved = prior !== undefined && urnsInState({ ...request, name })[0] !== prior.urn;
  const aliases = isRenumbered ? (isMoved ? [prior.urn] : []) : request.aliases;
  return {
    proposal: { ...proposal, request: { ...request, name, aliases }, block: { ...block, prior } },
    prior,
    former,
  };
}

/** The instances with their own objects, and the block's objects that no key has any longer. */
function survey(
  proposals: readonly Proposal[],
  objects: StackObjects,
): { instances: Instance[]; dropped: StackObject[] } {
  const [first] = proposals;
  const objectOf = memoize(
    (resource: PriorResource): StackObject => ({
      resource,
      facts: factsOf(first ? attributesOfPrior(first.type, resource) : []),
    }),
  );
  const instances = proposals.map((proposal): Instance => {
    const { site, type, request, block } = proposal;
    const [urn = ""] = urnsInState(request);
    const own = ownObject(proposal, objects);
    return {
      proposal,
      urn,
      own: own && objectOf(own),
      wanted: factsOf(wantedAttributes(proposal)),
      // A key that is renamed is for a `moved` block to say.
      mayTakeDropped: ({ resource }) =>
        own !== undefined || withoutIndexes(objects.keyedUrnOf(resource)) === withoutIndexes(urn),
      wouldReplace: async ({ resource }) => type.wouldReplace?.(site, request, block, resource),
    };
  });
  const owned = new Set(instances.map(({ own }) => own?.resource));
  const siblings = new Set([...new Set(instances.map(({ urn }) => objects.siblingsOf(urn)))].flat());
  return { instances, dropped: [...siblings].filter((resource) => !owned.has(resource)).map(objectOf) };
}

function withoutIndexes(urn: string): string {
  return urn.replace(/\[\d+\]/g, "");
}

/** The same arguments make another thing under another provider. */
function mayRenumber(proposals: readonly Proposal[]): boolean {
  return proposals.every((proposal) => {
    const { provider } = proposal.request;
    const hasOneProvider =
      provider === proposals[0]?.request.provider && withoutKeys(provider ?? "") === (provider ?? "");
    return hasOneProvider && isReal(proposal);
  });
}

/** An instance whose name is not free replaces an object that is left over, which the engine then deletes in time. */
function assignObjects(
  instances: readonly Instance[],
  dropped: readonly StackObject[],
  taken: ReadonlyMap<Instance, Match<StackObject>>,
  objects: StackObjects,
): Map<Instance, StackObject> {
  const assigned = new Map(Array.from(taken, ([instance, { object }]) => [instance, object]));
  const gone = new Set(assigned.values());
  const left = [...[...taken.keys()].flatMap(({ own }) => own ?? []), ...dropped].filter((object) => !gone.has(object));
  for (const instance of instances) {
    if (assigned.has(instance)) continue;
    const { own, urn } = instance;
    const object = own && !gone.has(own) ? own : objects.has(urn) ? left.shift() : undefined;
    if (object) assigned.set(instance, object);
  }
  return assigned;
}

/** An object of the block keeps its URN. Any other instance gets its own if that is free, and else another's. */
function assignUrns(
  instances: readonly Instance[],
  assigned: ReadonlyMap<Instance, StackObject>,
  objects: StackObjects,
): Map<Instance, string> {
  const urns = new Map<Instance, string>();
  for (const instance of instances) {
    const { urn } = instance;
    const held = assigned.get(instance)?.resource.urn;
    const staysInBlock = held !== undefined && withoutKeys(held) === withoutKeys(urn);
    const isMoved = instance.own === assigned.get(instance) && objects.at(urn) === undefined;
    if (staysInBlock && (!isMoved || objects.has(urn))) urns.set(instance, held);
    else if (!objects.has(urn)) urns.set(instance, urn);
  }
  const used = new Set(urns.values());
  const free = instances.map(({ urn }) => urn).filter((urn) => !used.has(urn) && !objects.has(urn));
  for (const instance of instances)
    if (!urns.has(instance)) urns.set(instance, free.shift() ?? spareUrn(instance.urn, objects));
  return urns;
}

/** For a resource that moves into a block whose names are all in use. */
function spareUrn(urn: string, objects: StackObjects): string {
  let spare = urn;
  while (objects.has(spare)) spare += "[0]";
  return spare;
}

/** Resolves when the record is stored, so that no failure of an instance can lose it. */
async function writeRecord({ instance, node }: Site, renumbering: Renumbering): Promise<void> {
  const root = rootOf(instance);
  // It has no inputs, since the engine drops a component's outputs while it updates one.
  const { identity } = await register(
    { instance: root, node },
    {
      type: RECORD_TYPE,
      name: root.namePrefix + addressOf(node),
      kind: "component",
      inputs: new Map(),
      upstream: NO_UPSTREAM,
    },
  );
  await root.run.monitor.registerOutputs(identity.urn, recordOutputs(renumbering));
}
