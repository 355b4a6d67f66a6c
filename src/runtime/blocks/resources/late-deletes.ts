// Terraform deletes whatever depends on a resource, and is to go, before it deletes that resource to replace it. The
// engine does so only for a dependent that it is sure to replace. A preview warns of the others.

import { formatAddress } from "../../../config/instance-address.ts";
import { identityOf } from "../../../engine/decode.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import type { Run } from "../../core/run.ts";
import { reportAt } from "../../core/site.ts";
import { originsOf } from "../../core/upstream.ts";
import { parseUrn } from "../../core/urn.ts";
import { EarlyDeletes } from "../registration/early-deletes.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import { PriorState } from "../registration/prior-state.ts";
import type { EndedStep } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import { deleteFirst } from "../renumbering/messages.ts";
import type { Proposal } from "../resource-types/proposal.ts";

export class LateDeletes {
  readonly #run: Run;
  /** The resources that are deleted first and replaced, by their URNs in the stack and in the program. */
  readonly #replaced = new Map<string, Proposal>();

  constructor(run: Run) {
    this.#run = run;
  }

  add(proposal: Proposal, { identity, registered }: EndedStep): void {
    const { site, type, request, block } = proposal;
    if (!this.#run.settings.preview || !block.prior || !type.package || identity.id !== "" || registered.unknown)
      return;
    const early = new Set([
      ...[...this.#run.state(EarlyDeletes).propertyDependencies(request).values()].flat(),
      ...(request.replaceWith ?? []),
    ]);
    // Things of different packages seldom hold one another in place.
    const source = [...originsOf(request.inputs.values())]
      .flatMap(({ urn }) => (early.has(urn) ? [] : (this.#replaced.get(urn) ?? [])))
      .find((each) => each.type.package === type.package);
    if (source && request.deleteBeforeReplace)
      reportAt(site, [stillInUse(source, block.prior, "is replaced only afterwards")]);
    if (request.deleteBeforeReplace) this.#replaced.set(identity.urn, proposal).set(block.prior.urn, proposal);
  }

  /** For the dependents that the program drops. Call it when all is registered. */
  async warnings(): Promise<Diagnostic[]> {
    if (this.#replaced.size === 0) return [];
    const { claimed } = this.#run.state(Registrations);
    const bySource = new Map<Proposal, PriorResource>();
    for (const resource of (await this.#run.state(PriorState).atHand()).values()) {
      if (claimed.has(resource.urn) || resource.id === undefined) continue;
      for (const source of resource.details?.dependencies.flatMap((urn) => this.#replaced.get(urn) ?? []) ?? []) {
        if (identityOf(resource.urn).type.startsWith(`${source.type.package?.name}:`)) bySource.set(source, resource);
      }
    }
    return Array.from(bySource, ([source, dropped]) =>
      stillInUse(source, dropped, "is dropped and may be deleted only afterwards"),
    );
  }
}

function stillInUse({ site }: Proposal, dependent: PriorResource, fate: string): Diagnostic {
  const detail =
    `${formatAddress(site.address)} is deleted to be replaced, but ${parseUrn(dependent.urn).name}, which depends on it, ${fate}. ` +
    "The update fails if the one cannot be deleted while the other exists.";
  return warning("A dependent is deleted late", detail, site.node.range, deleteFirst(dependent));
}
