import type { GraphNode } from "../../../check/graph/node.ts";
import { withAllNeeds } from "../../../check/graph/node.ts";
import { formatAddress } from "../../../config/instance-address.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { nullValue, tupleValue } from "../../../values/build.ts";
import { areIdentical } from "../../../values/paths.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Run } from "../../core/run.ts";
import { reportAt } from "../../core/site.ts";
import type { Proposal } from "../resource-types/proposal.ts";

/**
 * A refresh that runs the program stores each resource's new trigger and replaces nothing, so the next update would
 * find no change. It takes a resource that is not registered from state, trigger and all.
 */
export class KeptTriggers {
  /** Providers are what such a run is for, so all that they need is registered. */
  readonly #neededByProviders: ReadonlySet<GraphNode>;

  constructor({ program }: Run) {
    this.#neededByProviders = withAllNeeds([...program.bindings.keys()].filter(({ kind }) => kind === "provider"));
  }

  /** Whether to leave the resource out of a run that changes nothing. Warns of one that has triggers and cannot be. */
  keeps({ site, request, block }: Proposal): boolean {
    if (!request.replacementTrigger) return false;
    if (!this.#neededByProviders.has(site.node)) return true;
    if (!block.prior || areIdentical(request.replacementTrigger, tupleValue([nullValue(), nullValue()]))) return false;
    const detail = `A provider needs ${formatAddress(site.address)}, so a refresh that runs the program stores its present triggers without replacing it.`;
    const hint = `If they have changed since the last update, give the next one --replace ${shellQuoted(block.prior.urn)}.`;
    reportAt(site, [warning("A replacement may be lost", detail, site.node.range, hint)]);
    return false;
  }
}
