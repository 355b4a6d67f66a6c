// Resources that a run does not register. A refresh or a destroy then takes them from state. An update would delete
// them.

import { formatAddress } from "../../../config/instance-address.ts";
import { error, warning } from "../../../syntax/diagnostic.ts";
import { unknownValue } from "../../../values/build.ts";
import { withMarks } from "../../../values/marking.ts";
import { comingFrom } from "../../../values/marks.ts";
import type { NodeResult } from "../../core/module-instance.ts";
import { reportAt } from "../../core/site.ts";
import { LEFT_OUT, NO_UPSTREAM } from "../../core/upstream.ts";
import { PriorState } from "./prior-state.ts";
import type { ResourceSite } from "./resource-site.ts";

/** What a block gives that is left out, so that all which depends on it is left out too. */
export const LEFT_OUT_RESULT: NodeResult = {
  value: withMarks(unknownValue(), comingFrom(LEFT_OUT)),
  upstream: new Set([LEFT_OUT]),
};

/** Leaves out a resource that needs something which this run does not make. It may be in state under any of `urns`. */
export async function leaveOut(site: ResourceSite, urns: readonly string[]): Promise<NodeResult> {
  const { run } = site.instance;
  const prior = run.state(PriorState);
  if (prior.changesNothing || run.failed || !(await prior.resource(urns))) return LEFT_OUT_RESULT;
  const detail = `${formatAddress(site.address)} needs a provider whose settings depend on a resource that this run does not create.`;
  reportAt(site, [error("Provider is not known", detail, site.node.range, "Add that resource to the targets.")]);
  return LEFT_OUT_RESULT;
}

/** Deals with a resource whose provider a preview does not know, which must not fall to the default one. */
export function leaveUntilUpdate(site: ResourceSite): NodeResult {
  const detail = `The provider of ${formatAddress(site.address)} depends on a value that is not known yet.`;
  const hint = "It is missing from this preview, and listed as a delete if it exists. The update keeps it.";
  reportAt(site, [warning("Provider is not known yet", detail, site.node.range, hint)]);
  return { value: unknownValue(), upstream: NO_UPSTREAM };
}
