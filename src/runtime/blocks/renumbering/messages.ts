// What the user is told when instances change places.

import { formatAddress } from "../../../config/instance-address.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Site } from "../../core/site.ts";
import { reportAt } from "../../core/site.ts";
import { parseUrn } from "../../core/urn.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import type { Matching } from "./matching.ts";
import type { Instance, StackObject } from "./survey.ts";

const MOST_LISTED = 5;

export const DELETED_LAST =
  "If the two are one real thing, the update fails because it exists, or that delete removes it.";

/** `kept` are the objects that some instance is to have. */
export async function tellOfMatching(
  site: Site,
  { taken, clashes }: Matching<Instance, StackObject>,
  kept: ReadonlySet<StackObject>,
): Promise<void> {
  for (const [instance, dropped] of clashes) {
    warn(
      instance,
      dropped,
      `is given arguments that ${nameOf(dropped)} has, which the engine deletes last. ${DELETED_LAST}`,
    );
  }
  if (taken.size === 0) return;
  const lines = Array.from(
    taken,
    ([{ proposal }, { object }]) => `${formatAddress(proposal.site.address)} is ${nameOf(object)}`,
  );
  const more = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more`] : [];
  const head = "Instances have changed places. They keep their objects, and with them these names in the stack:";
  await site.instance.run.monitor.log("info", `${[head, ...lines.slice(0, MOST_LISTED), ...more].join("\n  ")}\n`);

  const [instance] = [...taken].find(([{ own }, { isClear }]) => !isClear && own && !kept.has(own)) ?? [];
  if (instance?.own) {
    warn(
      instance,
      instance.own,
      `is updated to a value that ${nameOf(instance.own)} still has, which the engine deletes last. If that value must be unique, the update fails.`,
    );
  }
}

export function deleteFirst({ urn }: PriorResource): string {
  return `To delete it first, as Terraform does, run this before the update:\n  pulumi destroy --target-dependents --target ${shellQuoted(urn)}`;
}

function warn({ proposal: { site } }: Instance, dropped: StackObject, problem: string): void {
  const detail = `${formatAddress(site.address)} ${problem}`;
  reportAt(site, [
    warning("A dropped instance is deleted last", detail, site.node.range, deleteFirst(dropped.resource)),
  ]);
}

function nameOf({ resource }: StackObject): string {
  return parseUrn(resource.urn).name;
}
