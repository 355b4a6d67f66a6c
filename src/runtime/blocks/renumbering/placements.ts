// Gives each instance its name in state. Terraform deletes what a program drops first, and the engine last. When a list
// loses an item, that would delete the very thing that an earlier instance has just been replaced by. The engine
// cannot rename within a run either, so an instance takes the name of the object that it is to have.

import type { GraphNode } from "../../../check/graph/node.ts";
import type { Step } from "../../../config/instance-address.ts";
import { memoize, remembered } from "../../../values/memoize.ts";
import { nameInState } from "../../core/logical-names.ts";
import type { ModuleInstance, NodeInstance } from "../../core/module-instance.ts";
import { instancesOf, rootOf } from "../../core/module-instance.ts";
import type { Run } from "../../core/run.ts";
import { Halted } from "../../core/run.ts";
import { PriorState } from "../registration/prior-state.ts";
import { urnsInState } from "../registration/register.ts";
import type { StackObjects } from "../registration/stack-objects.ts";
import { stackObjects } from "../registration/stack-objects.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import type { Placed } from "./place.ts";
import { placeAlone, placeTogether } from "./place.ts";

/** One block's instances in one instance of its module. */
interface Enrolment {
  readonly proposer: Promise<Proposer>;
  readonly announce: (proposer: Proposer) => void;
}

/** Evaluates the instances. */
type Proposer = () => readonly Promise<Proposal>[];

export class Placements {
  readonly #run: Run;
  readonly #enrolments = memoize((_node: GraphNode) => memoize((_instance: ModuleInstance) => newEnrolment()));
  readonly #blocks = new Map<GraphNode, Promise<ReadonlyMap<Proposal, Placed>>>();

  constructor(run: Run) {
    this.#run = run;
  }

  /** Says how to get the instances that a block has in one instance of its module. */
  enrol({ instance, node }: NodeInstance, proposer: Proposer): void {
    const hasKeys = node.kind === "resource" && (node.resource.repetition || instance.address.some(hasKey));
    if (hasKeys && !this.#run.state(PriorState).isEmpty) this.#enrolments(node)(instance).announce(proposer);
  }

  async place(proposal: Proposal): Promise<Placed> {
    const { instance, node, address } = proposal.site;
    const objects = await stackObjects(this.#run);
    const [urn = ""] = urnsInState(proposal.request);
    const hasSiblings = address.some(hasKey) && objects.siblingsOf(urn).length > 0;
    if (!hasSiblings || !isNamedByAddress(proposal)) return placeAlone(proposal, objects);
    const all = await remembered(this.#blocks, node, () => this.#placeBlock({ instance, node }, objects));
    const placed = all.get(proposal);
    if (!placed) throw new Halted();
    return placed;
  }

  /** No instance of a block can depend on another, so each can wait for them all. */
  async #placeBlock(site: NodeInstance, objects: StackObjects): Promise<ReadonlyMap<Proposal, Placed>> {
    const { node } = site;
    const { instances, isComplete } = await instancesOf(rootOf(site.instance), node.graph);
    // A block that fails before it has instances enrols none.
    const enrolled = await Promise.all(
      instances.map((instance) =>
        Promise.race([
          this.#enrolments(node)(instance).proposer,
          Promise.resolve(instance.outcomes[node.slot]).then(() => undefined),
        ]),
      ),
    );
    const settled = await Promise.all(
      enrolled.map((proposer) => (proposer ? Promise.allSettled(proposer()) : [undefined])),
    );
    const results = settled.flat();
    const proposals = results.flatMap((result) => (result?.status === "fulfilled" ? result.value : []));
    return placeTogether(site, proposals, objects, isComplete && proposals.length === results.length);
  }
}

function newEnrolment(): Enrolment {
  let announce: Enrolment["announce"] = () => {};
  const proposer = new Promise<Proposer>((resolve) => {
    announce = resolve;
  });
  return { proposer, announce };
}

function hasKey({ key }: Step): boolean {
  return key !== undefined;
}

function isNamedByAddress({ site, request }: Proposal): boolean {
  return request.kind === "custom" && request.name === nameInState(site.instance, site.step, undefined);
}
