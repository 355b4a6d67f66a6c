import { formatAddress, type Step } from "../../../config/instance-address.ts";
import type { Repetition } from "../../../config/model.ts";
import { error, warning } from "../../../syntax/diagnostic.ts";
import { reportAt, type Site } from "../../core/site.ts";
import { parseUrn } from "../../core/urn.ts";
import { PriorState } from "./prior-state.ts";

/** Whether a run has met a block whose instances are not known. */
export class UnexpandedBlocks {
  exist = false;
}

/** Deals with a block whose instances are not known. The engine takes any that exist for unwanted. */
export async function leaveUnexpanded(site: Site, step: Step, { kind, expression }: Repetition): Promise<void> {
  const { run, address, namePrefix } = site.instance;
  run.state(UnexpandedBlocks).exist = true;
  await site.instance.container;
  if (run.pass !== "deploy" || run.state(PriorState).changesNothing || /^(data|ephemeral)\./.test(step.type ?? ""))
    return;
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
