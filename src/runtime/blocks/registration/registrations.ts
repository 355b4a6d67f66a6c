import type { Alias, Registration } from "../../../engine/monitor.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Upstream } from "../../core/upstream.ts";
import { urnUnder } from "../../core/urn.ts";

/** What a run has learned of the resources that it has registered. */
export class Registrations {
  /** Resources with a change that is only previewed, so a data source that depends on one must wait. */
  readonly pending = new Set<ResourceIdentity>();
  /** The explicit provider of each resource that has one. Its methods are called there too. */
  readonly providerOf = new Map<ResourceIdentity, ResourceIdentity>();
  readonly #finishers = new Map<ResourceIdentity, readonly ResourceIdentity[]>();
  #claimed: Set<string> | undefined;

  /** Whatever depends on `resource` is to depend on these too, as it does on a resource's provisioners. */
  finishWith(resource: ResourceIdentity, finishers: readonly ResourceIdentity[]): void {
    this.#finishers.set(resource, finishers);
  }

  /** The resources, and those that each was given by `finishWith`. */
  withFinishers(upstream: Upstream): Upstream {
    if (this.#finishers.size === 0) return upstream;
    return new Set([...upstream].flatMap((resource) => [resource, ...(this.#finishers.get(resource) ?? [])]));
  }

  /** Gives the set that gathers every URN which the run keeps or takes over, from the first call on. */
  trackClaims(): ReadonlySet<string> {
    this.#claimed ??= new Set();
    return this.#claimed;
  }

  claim(registration: Registration): void {
    if (this.#claimed) for (const urn of possibleUrns(registration)) this.#claimed.add(urn);
  }
}

/** The URNs that a registration may have in state, its own first. */
export function possibleUrns(registration: Pick<Registration, "type" | "name" | "parent" | "aliases">): string[] {
  const { type, name, parent = "", aliases = [] } = registration;
  return [{}, ...aliases].map((alias: Alias) =>
    typeof alias === "string" ? alias : urnUnder(alias.parentUrn ?? parent, [alias.type ?? type], alias.name ?? name),
  );
}
