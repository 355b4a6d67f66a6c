// A block's instances beside the objects that the stack has of it.

import { memoize } from "../../../values/memoize.ts";
import { factsOf } from "../registration/facts.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import { urnsInState } from "../registration/register.ts";
import type { StackObjects } from "../registration/stack-objects.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import { attributesOfPrior, wantedAttributes } from "../resource-types/proposal.ts";
import type { Claimant, Held } from "./matching.ts";

export interface StackObject extends Held {
  readonly resource: PriorResource;
}

export interface Instance extends Claimant<StackObject> {
  readonly proposal: Proposal;
  /** The URN that its address gives. */
  readonly urn: string;
}

export function ownObject({ request }: Proposal, objects: StackObjects): PriorResource | undefined {
  return urnsInState(request)
    .map((urn) => objects.at(urn))
    .find((found) => found !== undefined);
}

/** The instances with their own objects, and the block's objects that no key has any longer. */
export function survey(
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
