import type { Resource } from "../../config/model.ts";
import { bindingOf } from "../checked-program.ts";
import { checkConditions, failsWith } from "../conditions.ts";
import { combine, expand, type Member } from "../expansion.ts";
import type { NodeOf } from "../graph/node.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../module-instance.ts";
import { addressAt, type ResourceSite } from "../site.ts";
import { leaveUnexpanded } from "../unexpanded.ts";
import { type Upstream, unionOf } from "../upstream.ts";
import { fetchInstance } from "./fetched-instance.ts";
import { manageInstance } from "./managed-instance.ts";

/** Deploys or reads all the instances of a `resource` or `data` block, side by side. */
export async function deployResource(instance: ModuleInstance, node: NodeOf<"resource">): Promise<NodeResult> {
  const { run } = instance;
  const { resource } = node;
  const expansion = await expand({ instance, node }, resource.repetition);
  if (!expansion.known && resource.repetition) {
    await leaveUnexpanded(
      { instance, node },
      { type: typeInAddress(resource), name: resource.name },
      resource.repetition,
    );
  }

  const sources = sourcesOf(instance, node);
  const sites = expansion.members.map((member) => siteOf(instance, node, member));
  const results = await run.each(sites, node.range, (site) => deployInstance(site, sources), addressAt);

  // With no instances, what comes after the block still comes after all that the block needs.
  const upstream = unionOf(results.length > 0 ? results.map((result) => result.upstream) : sources);
  const values = results.map((result) => result.value);
  return { value: combine(run, expansion, values), upstream };
}

function typeInAddress({ mode, type }: Resource): string {
  return mode === "data" ? `data.${type}` : type;
}

function siteOf(instance: ModuleInstance, node: NodeOf<"resource">, member: Member): ResourceSite {
  const step = { type: typeInAddress(node.resource), name: node.resource.name, key: member.key };
  return { instance, node, member, step, address: [...instance.address, step] };
}

async function deployInstance(site: ResourceSite, sources: readonly Upstream[]): Promise<NodeResult> {
  const { lifecycle } = site.node.resource;
  const { type } = bindingOf(site.instance.run.program, site.node);
  await checkConditions(site, lifecycle.preconditions, failsWith("Resource precondition failed"));
  const result =
    type.role === "managed" ? await manageInstance(site, type, sources) : await fetchInstance(site, type, sources);
  const failure = failsWith("Resource postcondition failed");
  await checkConditions({ self: result.value, ...site }, lifecycle.postconditions, failure);
  return result;
}
