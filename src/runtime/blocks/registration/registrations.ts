import type { Binding } from "../../../check/bindings.ts";
import type { Properties, Registration } from "../../../engine/monitor.ts";
import { objectValue } from "../../../values/build.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { areIdentical } from "../../../values/paths.ts";
import type { Run } from "../../core/run.ts";
import type { Upstream } from "../../core/upstream.ts";
import { LEFT_OUT } from "../../core/upstream.ts";
import { possibleUrns } from "./possible-urns.ts";
import { PriorState } from "./prior-state.ts";

/** What a run has learned of the resources that it has registered. */
export class Registrations {
  /** Resources with a change that is only previewed, so a data source that depends on one must wait. */
  readonly pending = new Set<ResourceIdentity>([LEFT_OUT]);
  /** New resources that the engine does not create, as under `--target` or in a refresh. */
  readonly skipped = new Set<ResourceIdentity>();
  /** Resources that exist, and whose change the engine is seen not to make. */
  readonly passedOver = new Set<ResourceIdentity>();
  /** An update has left outputs of another package's component unknown, as when one of its children fails. */
  hasUnfinishedComponent = false;
  /** The explicit provider of each resource that has one. Its methods are called there too. */
  readonly providerOf = new Map<ResourceIdentity, ResourceIdentity>();
  /** Is told the URNs that a resource keeps or takes over, before the engine is. */
  onClaim: ((urns: readonly string[]) => void) | undefined;
  readonly #finishers = new Map<ResourceIdentity, readonly ResourceIdentity[]>();
  /** In a preview, for each resource that exists: whether it is to be updated, or else how to find that out. */
  readonly #updates = new Map<ResourceIdentity, boolean | { readonly urns: string[]; readonly outputs: Properties }>();
  readonly #run: Run;
  readonly #followsUpdates: boolean;
  /** Every URN that the run keeps or takes over. */
  readonly claimed = new Set<string>();

  constructor(run: Run) {
    const isData = ({ type }: Binding): boolean => type.category === "data source";
    this.#run = run;
    this.#followsUpdates =
      run.pass === "deploy" && run.settings.preview && [...run.program.bindings.values()].some(isData);
  }

  /** Keeps the outputs that a preview gives for a resource that exists, since only they tell whether it changes. */
  noteOutputs(resource: ResourceIdentity, registration: Registration, outputs: Properties): void {
    if (this.#followsUpdates) this.#updates.set(resource, { urns: possibleUrns(registration), outputs });
  }

  /** For a resource that exists, and whose provider says whether it is to be updated. */
  noteExisting(resource: ResourceIdentity, isToBeUpdated: boolean): void {
    this.pending.delete(resource);
    if (this.#followsUpdates) this.#updates.set(resource, isToBeUpdated);
  }

  /** Whether a preview has found that a resource is to be updated in place. */
  async isToBeUpdated(resource: ResourceIdentity): Promise<boolean> {
    const noted = this.#updates.get(resource) ?? false;
    if (typeof noted === "boolean") return noted;
    const prior = await this.#run.state(PriorState).resource(noted.urns);
    return prior !== undefined && !areIdentical(objectValue(prior.outputs), objectValue(noted.outputs));
  }

  /** Whatever depends on `resource` is to depend on these too, as it does on a resource's provisioners. */
  finishWith(resource: ResourceIdentity, finishers: readonly ResourceIdentity[]): void {
    this.#finishers.set(resource, finishers);
  }

  /** The resources, and those that each was given by `finishWith`. */
  withFinishers(upstream: Upstream): Upstream {
    if (this.#finishers.size === 0) return upstream;
    return new Set([...upstream].flatMap((resource) => [resource, ...(this.#finishers.get(resource) ?? [])]));
  }

  claim(registration: Registration): void {
    const urns = possibleUrns(registration);
    for (const urn of urns) this.claimed.add(urn);
    this.onClaim?.(urns);
  }
}
