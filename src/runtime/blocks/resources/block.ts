import { nodeFor } from "../../../check/graph/labels.ts";
import type { NodeOf } from "../../../check/graph/node.ts";
import { typeInAddress } from "../../../config/instance-address.ts";
import { remembered } from "../../../values/memoize.ts";
import type { Value } from "../../../values/value.ts";
import { checkConditions, failsWith } from "../../core/conditions.ts";
import type { Eventual } from "../../core/eventual.ts";
import { andThen } from "../../core/eventual.ts";
import { combine, expand } from "../../core/expansion.ts";
import type { Expansion, Member } from "../../core/members.ts";
import type { NodeInstance } from "../../core/module-instance.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../../core/module-instance.ts";
import { Pace } from "../../core/pace.ts";
import { addressAt, type Site } from "../../core/site.ts";
import { type Upstream, unionOf } from "../../core/upstream.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { leaveUnexpanded } from "../registration/unexpanded.ts";
import { Placements } from "../renumbering/placements.ts";
import { resourceTypeOf } from "../resource-types/table.ts";
import { fetchInstance } from "./fetched-instance.ts";
import type { PreparedInstance } from "./managed-instance.ts";
import { alreadyFinished, manageInstance, prepareInstance, type StartedInstance } from "./managed-instance.ts";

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
  const start = starterOf({ instance, node }, sites, sources);
  const deploy = async (site: ResourceSite): Promise<NodeResult> => finishInstance(site, await start(site));
  // The block's own turn is that of its first instance.
  const inTurn = (site: ResourceSite): Eventual<NodeResult> =>
    site === sites[0] ? deploy(site) : andThen(run.state(Pace).turn(), () => deploy(site));
  const results = namesOwnInstances(node)
    ? await deployTogether({ instance, node }, expansion, sites, start)
    : await run.each(sites, node.range, inTurn, addressAt);

  // With no instances, what comes after the block still comes after all that the block needs.
  const upstream = unionOf(results.length > 0 ? results.map((result) => result.upstream) : sources);
  const values = results.map((result) => result.value);
  return { value: combine(run, expansion, values), upstream };
}

function siteOf(instance: ModuleInstance, node: NodeOf<"resource">, member: Member): ResourceSite {
  const step = { type: typeInAddress(node.resource), name: node.resource.name, key: member.key };
  return { instance, node, member, step, address: [...instance.address, step] };
}

function namesOwnInstances(node: NodeOf<"resource">): boolean {
  const { repetition, provisioners, references } = node.resource;
  if (!repetition || provisioners.length === 0) return false;
  return references.some((reference) => nodeFor(node.graph, reference) === node);
}

/**
 * A provisioner that names its own block, as when each node joins the first, needs all the instances. They are then
 * provisioned one after another, since each may count on those before it.
 */
async function deployTogether(
  site: Site,
  expansion: Expansion,
  sites: readonly ResourceSite[],
  start: Starter,
): Promise<NodeResult[]> {
  const { run } = site.instance;
  const startEach = async (each: ResourceSite): Promise<[ResourceSite, StartedInstance]> => [each, await start(each)];
  const instances = await run.each(sites, site.node.range, startEach, addressAt);
  const block = combine(
    run,
    expansion,
    instances.map(([, { value }]) => value),
  );
  const results: NodeResult[] = [];
  for (const [each, started] of instances) results.push(await finishInstance(each, started, block));
  return results;
}

/** Takes an instance as far as its value. */
type Starter = (site: ResourceSite) => Promise<StartedInstance>;

/**
 * Where the stack has instances of a resource, all are evaluated first, since the name of each depends on the others.
 */
function starterOf(block: NodeInstance, sites: readonly ResourceSite[], sources: readonly Upstream[]): Starter {
  const { run } = block.instance;
  const type = resourceTypeOf(run, block.node);
  const checkPreconditions = (site: ResourceSite): Eventual<void> =>
    checkConditions(site, site.node.resource.lifecycle.preconditions, failsWith("Resource precondition failed"));
  if (type.role !== "managed") {
    return async (site) => {
      await checkPreconditions(site);
      return alreadyFinished(await fetchInstance(site, type, sources));
    };
  }
  const unplaced = new Map<ResourceSite, Promise<PreparedInstance>>();
  const prepare = (site: ResourceSite): Promise<PreparedInstance> =>
    remembered(unplaced, site, async () => {
      await checkPreconditions(site);
      return prepareInstance(site, type, sources);
    });
  const placements = run.state(Placements);
  placements.enrol(block, () => sites.map(async (site) => (await prepare(site)).proposal));
  return async (site) => {
    const prepared = await prepare(site);
    const placed = await placements.place(prepared.proposal);
    unplaced.delete(site);
    return manageInstance(prepared, placed);
  };
}

async function finishInstance(site: ResourceSite, started: StartedInstance, block?: Value): Promise<NodeResult> {
  const result = await started.finish(block);
  const failure = failsWith("Resource postcondition failed");
  await checkConditions({ self: result.value, ...site }, site.node.resource.lifecycle.postconditions, failure);
  return result;
}
