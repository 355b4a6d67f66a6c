import { formatAddress, type Step } from "../../../config/instance-address.ts";
import type { Repetition } from "../../../config/model.ts";
import { error, warning } from "../../../syntax/diagnostic.ts";
import { unknownValue } from "../../../values/build.ts";
import type { NodeResult } from "../../core/module-instance.ts";
import { reportAt, type Site } from "../../core/site.ts";
import { NO_UPSTREAM } from "../../core/upstream.ts";
import { parseUrn } from "../../core/urn.ts";
import { PriorState } from "./prior-state.ts";
import type { ResourceSite } from "./resource-site.ts";

/** Whether a run has met a block whose instances are not known. */
export class UnexpandedBlocks {
  exist = false;
}

/** Deals with a block whose instances are not known. The engine takes any that exist for unwanted. */
export async function leaveUnexpanded(site: Site, step: Step, { kind, expression }: Repetition): Promise<void> {
  const { run, address, namePrefix } = site.instance;
  run.state(UnexpandedBlocks).exist = true;
  if (run.pass !== "deploy" || /^(data|ephemeral)\./.test(step.type ?? "")) return;
  const block = formatAddress([...address, step]);

  if (run.settings.preview) {
    const detail =
      `The ${kind} of ${block} depends on a value that is not known yet, so the block is expanded later, during ` +
      "the update. Its instances are missing from this preview. Any that exist are listed as deletes, but the " +
      `update keeps those that ${kind} still asks for.`;
    return reportAt(site, [warning("Instances are not known yet", detail, expression.range)]);
  }

  const name = namePrefix + step.name;
  const existing = [...(await run.state(PriorState).resources()).keys()].map((urn) => parseUrn(urn).name);
  const exists = existing.some((other) => other === name || other.startsWith(`${name}[`));
  const detail = `The ${kind} of ${block} depends on a resource that this run does not create.`;
  reportAt(site, [
    exists
      ? error("Instances are not known", detail, expression.range, "Add that resource to the targets.")
      : warning("Block skipped", detail, expression.range),
  ]);
}

/** Deals with a resource whose provider is not known, which must not fall to the default one. */
export function leaveUnregistered(site: ResourceSite): NodeResult {
  const detail = `The provider of ${formatAddress(site.address)} depends on a value that is not known yet.`;
  const hint = "It is missing from this preview, and listed as a delete if it exists. The update keeps it.";
  const { range } = site.node;
  reportAt(site, [
    site.instance.run.settings.preview
      ? warning("Provider is not known yet", detail, range, hint)
      : error("Provider is not known", detail, range, "Add the resources that it comes from to the targets."),
  ]);
  return { value: unknownValue(), upstream: NO_UPSTREAM };
}
