// Gives instances their names and aliases.

import { addressOf } from "../../../check/graph/node.ts";
import { withoutKeys } from "../../core/logical-names.ts";
import { rootOf } from "../../core/module-instance.ts";
import { Halted } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import { NO_UPSTREAM } from "../../core/upstream.ts";
import { parseUrn } from "../../core/urn.ts";
import type { Renumbering } from "../registration/instance-names.ts";
import { RECORD_TYPE, recordOutputs } from "../registration/instance-names.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import { PriorState } from "../registration/prior-state.ts";
import { register, urnsInState } from "../registration/register.ts";
import type { StackObjects } from "../registration/stack-objects.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import { isReal } from "../resource-types/proposal.ts";
import { assignObjects, assignUrns } from "./assignment.ts";
import { match } from "./matching.ts";
import { tellOfMatching } from "./messages.ts";
import type { Instance, StackObject } from "./survey.ts";
import { ownObject, survey } from "./survey.ts";

/** An instance with its name and its aliases. */
export interface Placed {
  readonly proposal: Proposal;
  /** The resource that its key stood for until this run. */
  readonly former: PriorResource | undefined;
}

export function placeAlone(proposal: Proposal, objects: StackObjects): Placed {
  const prior = ownObject(proposal, objects);
  return { proposal: renamed(proposal, proposal.request.name, prior, objects), former: prior };
}

/** Without all the instances, nobody knows which objects are dropped, so none may take another's. */
export async function placeTogether(
  site: Site,
  proposals: readonly Proposal[],
  objects: StackObjects,
  isComplete: boolean,
): Promise<Map<Proposal, Placed>> {
  const { changesNothing } = site.instance.run.state(PriorState);
  const { instances, dropped } = survey(proposals, objects);
  const matching = await match<StackObject, Instance>(
    mayRenumber(proposals) && !changesNothing ? instances : [],
    dropped,
  );
  if (!isComplete && matching.taken.size > 0) throw new Halted();
  const assigned = assignObjects(instances, dropped, matching.taken, objects);
  const urns = assignUrns(instances, assigned, objects);

  const renumbering = new Map(
    [...urns].flatMap(([{ urn }, actual]): [string, string][] => (urn === actual ? [] : [[urn, actual]])),
  );
  if (isComplete && !changesNothing && renumbering.size > 0) await writeRecord(site, renumbering);
  await tellOfMatching(site, matching, new Set(assigned.values()));
  const place = (instance: Instance): Placed => {
    const { name } = parseUrn(urns.get(instance) ?? instance.urn);
    const prior = assigned.get(instance)?.resource;
    return { proposal: renamed(instance.proposal, name, prior, objects), former: instance.own?.resource };
  };
  return new Map(instances.map((instance) => [instance.proposal, place(instance)]));
}

/** Once names have changed hands, an alias that was worked out from an address may name another's object. */
function renamed(proposal: Proposal, name: string, prior: PriorResource | undefined, objects: StackObjects): Proposal {
  const request = { ...proposal.request, name };
  const [own, ...former] = urnsInState(request);
  const harmless = request.aliases?.filter((_, at) => !objects.has(former[at] ?? "")) ?? [];
  const aliases = prior && prior.urn !== own ? [prior.urn, ...harmless] : harmless;
  return { ...proposal, request: { ...request, aliases }, block: { ...proposal.block, prior } };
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
