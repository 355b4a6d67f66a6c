// What the user is told when instances change places.

import { formatAddress } from "../../../config/instance-address.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import type { Site } from "../../core/site.ts";
import { reportAt } from "../../core/site.ts";
import { parseUrn, shellQuoted } from "../../core/urn.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import type { Proposal } from "../resource-types/proposal.ts";

/** An instance that takes another object than its own. */
export interface Renumbered {
  readonly proposal: Proposal;
  readonly taken: PriorResource;
  /** Its own object, if that is dropped and has a value that the other is now given. */
  readonly rival: PriorResource | undefined;
}

const MOST_LISTED = 5;

export async function tellOfRenumbering({ instance: { run } }: Site, all: readonly Renumbered[]): Promise<void> {
  if (all.length === 0) return;
  const lines = all
    .slice(0, MOST_LISTED)
    .map(({ proposal, taken }) => `  ${formatAddress(proposal.site.address)} is ${parseUrn(taken.urn).name}`);
  const more = all.length > MOST_LISTED ? [`  and ${all.length - MOST_LISTED} more`] : [];
  const head = "Instances have changed places. They keep their objects, and with them these names in the stack:";
  await run.monitor.log("info", `${[head, ...lines, ...more].join("\n")}\n`);
  const { proposal, rival } = all.find((each) => each.rival) ?? {};
  if (!proposal || !rival) return;
  const detail = `${formatAddress(proposal.site.address)} is updated to a value that ${parseUrn(rival.urn).name} still has, which the engine deletes last. If that value must be unique, the update fails.`;
  reportAt(proposal.site, [
    warning("A dropped instance is deleted last", detail, proposal.site.node.range, deleteFirst(rival)),
  ]);
}

export function warnOfClash({ site }: Proposal, dropped: PriorResource): void {
  const detail =
    `${formatAddress(site.address)} is given arguments that ${parseUrn(dropped.urn).name} has, which the engine deletes last. ` +
    "If the two are one real thing, the update fails because it exists, or that delete removes it.";
  reportAt(site, [warning("A dropped instance is deleted last", detail, site.node.range, deleteFirst(dropped))]);
}

export function deleteFirst({ urn }: PriorResource): string {
  return `To delete it first, as Terraform does, run this before the update:\n  pulumi destroy --target-dependents --target ${shellQuoted(urn)}`;
}
