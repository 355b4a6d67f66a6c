// What a run does to the resources that `replace_triggered_by` names.

import { isGivenId } from "../../../check/block-type.ts";
import { nodeFor } from "../../../check/graph/labels.ts";
import type { GraphNode } from "../../../check/graph/node.ts";
import { nodesUnder } from "../../../check/graph/node.ts";
import { isMapping, isSequence, membersOf } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { areIdentical, keyedMembersOf, memberAt } from "../../../values/paths.ts";
import type { Value } from "../../../values/value.ts";
import { resourceValue } from "../../core/resource-value.ts";
import type { Run } from "../../core/run.ts";
import type { EndedStep } from "../registration/register.ts";
import type { Placed } from "../renumbering/place.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import { attributesOfPrior } from "../resource-types/proposal.ts";

/** A resource whose step has ended. */
export interface Outcome {
  readonly proposal: Proposal;
  /** Its value before the run, if it is updated or replaced. As in Terraform, being created is no change. */
  readonly before: Value | undefined;
}

export class Changes {
  readonly #watched: ReadonlySet<GraphNode | undefined>;
  readonly #outcomes = new Map<ResourceIdentity, Outcome>();

  constructor({ program }: Run) {
    const named = (node: GraphNode): (GraphNode | undefined)[] =>
      node.kind === "resource"
        ? node.resource.lifecycle.replaceTriggeredBy.map(({ reference }) => nodeFor(node.graph, reference))
        : [];
    this.#watched = new Set(nodesUnder(program.root).flatMap(named));
  }

  isWatched(node: GraphNode): boolean {
    return this.#watched.has(node);
  }

  /** `isChanged` is what the provider has said, for one that does. For any other, the values tell. */
  add(
    { identity, registered, changedFrom }: EndedStep,
    value: Value,
    { proposal, former }: Placed,
    isChanged: boolean | undefined,
  ): void {
    if (!this.isWatched(proposal.site.node)) return;
    const {
      type,
      block: { prior },
    } = proposal;
    // After renumbering, the instance's key stood for another object.
    const was = former ?? prior;
    const stored = was && resourceValue(attributesOfPrior(type, was), { ...identity, id: was.id }, isGivenId(type));
    const differs = stored && !registered.unknown && (was !== prior || (isChanged ?? !isStillAs(stored, value)));
    const before = changedFrom ? resourceValue(changedFrom, identity, false) : differs ? stored : undefined;
    this.#outcomes.set(identity, { proposal, before });
  }

  of(resource: ResourceIdentity): Outcome | undefined {
    return this.#outcomes.get(resource);
  }
}

/** Whether a value is as it was stored. What state does not tell, such as an asset, counts as unchanged. */
export function isStillAs(stored: Value, value: Value): boolean {
  if (stored.kind === "unknown") return true;
  if (isMapping(stored) !== isMapping(value) || isSequence(stored) !== isSequence(value)) return false;
  if (!isMapping(stored) && !isSequence(stored)) return areIdentical(stored, value);
  const members = [...keyedMembersOf(stored)];
  const isAsBefore = ([key, member]: readonly [string | number, Value]): boolean => {
    const now = memberAt(value, key);
    return now !== undefined && isStillAs(member, now);
  };
  return members.length === [...membersOf(value)].length && members.every(isAsBefore);
}
