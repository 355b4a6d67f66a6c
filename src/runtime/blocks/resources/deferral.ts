// When a data source must wait for the update, because what it depends on is yet to change.

import { resultOf } from "../../core/module-instance.ts";
import type { Upstream } from "../../core/upstream.ts";
import { unionOf } from "../../core/upstream.ts";
import { Registrations } from "../registration/registrations.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { FetchedType } from "../resource-types/resource-type.ts";
import type { InstanceArguments } from "./arguments.ts";

/**
 * Whether reading it now could give another answer than the update will get. As in Terraform, an update counts only
 * of a resource that the block names itself or through `depends_on`, unless the block has conditions.
 */
export async function mustWait(site: ResourceSite, type: FetchedType, given: InstanceArguments): Promise<boolean> {
  const { run } = site.instance;
  const registrations = run.state(Registrations);
  const all = registrations.withFinishers(given.upstream);
  const named = hasConditions(site) ? all : registrations.withFinishers(namedResources(site, given));
  const awaited = [...(type.waitsAsInTerraform ? named : all), ...(given.providers.own ? [given.providers.own] : [])];
  if (awaited.some((resource) => registrations.pending.has(resource))) return true;
  if (!run.settings.preview || type.category !== "data source") return false;
  for (const resource of named) if (await registrations.isToBeUpdated(resource)) return true;
  return false;
}

function hasConditions({
  node: {
    resource: { lifecycle },
  },
}: ResourceSite): boolean {
  return lifecycle.preconditions.length + lifecycle.postconditions.length > 0;
}

function namedResources({ instance, node }: ResourceSite, { explicitUpstream }: InstanceArguments): Upstream {
  const managed = node.reads.filter((read) => read.kind === "resource" && read.resource.mode === "resource");
  return unionOf([
    instance.inherited.dependsOn,
    explicitUpstream,
    ...managed.map((read) => resultOf(instance, read).upstream),
  ]);
}
