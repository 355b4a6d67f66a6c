import { remembered } from "../../../values/memoize.ts";
import { withoutKeys } from "../../core/logical-names.ts";
import type { Run } from "../../core/run.ts";
import type { PriorResource, PriorResources } from "../registration/prior-state.ts";
import type { Renumbering } from "./instance-names.ts";
import { renumberingIn } from "./instance-names.ts";
import { PriorState } from "./prior-state.ts";

/** The stack's resources, found by the addresses that they stand for. */
export class StackObjects {
  readonly #resources: PriorResources;
  readonly #renumbering: Renumbering;
  /** The other way round. */
  readonly #keyed: Renumbering;
  readonly #byBlock = new Map<string, PriorResource[]>();

  constructor(resources: PriorResources) {
    this.#resources = resources;
    this.#renumbering = renumberingIn(resources.values());
    this.#keyed = new Map(Array.from(this.#renumbering, ([urn, actual]) => [actual, urn]));
    for (const [urn, resource] of resources) remembered(this.#byBlock, withoutKeys(urn), () => []).push(resource);
  }

  get isRenumbered(): boolean {
    return this.#renumbering.size > 0;
  }

  has(urn: string): boolean {
    return this.#resources.has(urn);
  }

  /** The object of the instance whose address gives this URN. */
  at(urn: string): PriorResource | undefined {
    const actual = this.#renumbering.get(urn) ?? (this.#keyed.has(urn) ? undefined : urn);
    return actual === undefined ? undefined : this.#resources.get(actual);
  }

  /** The URN that the address of an object gives. */
  keyedUrnOf({ urn }: PriorResource): string {
    return this.#keyed.get(urn) ?? urn;
  }

  /** The objects of all the instances of the block that this URN is of. */
  siblingsOf(urn: string): readonly PriorResource[] {
    return this.#byBlock.get(withoutKeys(urn)) ?? [];
  }
}

class KnownObjects {
  readonly all: Promise<StackObjects>;

  constructor(run: Run) {
    this.all = run
      .state(PriorState)
      .atHand()
      .then((resources) => new StackObjects(resources));
  }
}

/** Call it once the container is registered. */
export function stackObjects(run: Run): Promise<StackObjects> {
  return run.state(KnownObjects).all;
}
