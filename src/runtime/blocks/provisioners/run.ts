import type { Provisioner } from "../../../config/model.ts";
import { type Diagnostic, warning } from "../../../syntax/diagnostic.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { shellQuoted } from "../../../values/text.ts";
import { reportAt } from "../../core/site.ts";
import { firstAt } from "../registration/prior-state.ts";
import type { EndedStep, PlacedRequest, Request } from "../registration/register.ts";
import { urnsInState } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { Child, EndedChild, Owner } from "./child.ts";
import { registerCreateProvisioner } from "./create-provisioner.ts";
import { Creations } from "./creations.ts";
import { registerDestroyProvisioner } from "./destroy-provisioner.ts";
import { evaluateProvisioner } from "./evaluate.ts";
import { History } from "./history.ts";
import { Leftovers } from "./leftovers.ts";
import { suffixOf } from "./names.ts";

/** A resource whose step has ended. */
export interface Provisioned {
  readonly request: PlacedRequest;
  readonly step: EndedStep;
  readonly isImported: boolean;
}

/** A resource's request, with what its provisioners need to learn whether the step makes a new object. */
export async function watchedForProvisioners<Given extends Request>(
  site: ResourceSite,
  request: Given,
): Promise<Given> {
  const { run } = site.instance;
  if (site.node.resource.provisioners.length === 0 || run.pass !== "deploy") return request;
  // Read later, the state could already hold this resource's step.
  await run.state(History).byOwner();
  return { ...request, hooks: await run.state(Creations).watch(site, request.hooks) };
}

/**
 * Registers a resource's provisioners as its children, each depending on the one before. The engine deletes in
 * reverse, so destroy provisioners go last to first. They come after the others, so that a resource whose creation
 * failed has none.
 */
export async function runProvisioners(site: ResourceSite, provisioned: Provisioned): Promise<ResourceIdentity[]> {
  const { request, step } = provisioned;
  const { run } = site.instance;
  const { provisioners } = site.node.resource;
  if (run.pass === "deploy") run.state(Leftovers).noteResource(site, request, step);
  if (provisioners.length === 0) return [];
  const named = (when: Provisioner["when"]): [Provisioner, string][] =>
    provisioners
      .filter((provisioner) => provisioner.when === when)
      .map((provisioner, position) => [provisioner, suffixOf(when, position)]);

  const owner = await ownerOf(site, provisioned);
  const ended: EndedChild[] = [];
  for (const [provisioner, suffix] of [...named("create"), ...named("destroy").reverse()]) {
    const command = await evaluateProvisioner(site, provisioner);
    if (!command) continue;
    const child: Child = { owner, provisioner, suffix, previous: ended.at(-1)?.identity };
    ended.push(
      await (provisioner.when === "destroy"
        ? registerDestroyProvisioner(child, command)
        : registerCreateProvisioner(child, command, ended.at(-1)?.hasRunAgain === true)),
    );
  }
  const leftOut = ended.filter(({ isLeftOut }) => isLeftOut);
  if (owner.isNew && leftOut.length > 0) reportAt(site, [notTargeted(site, leftOut)]);
  const identities = ended.map(({ identity }) => identity);
  run.state(Registrations).finishWith(step.identity, identities);
  return identities;
}

async function ownerOf(site: ResourceSite, { request, step, isImported }: Provisioned): Promise<Owner> {
  const { run } = site.instance;
  const urns = [...new Set([step.registered.urn, ...urnsInState(request)])];
  return {
    site,
    request,
    identity: step.identity,
    isNew: run.state(Creations).includes(step),
    isImported,
    wasStored: firstAt(await run.state(History).prior(), urns) !== undefined,
    stored: await run.state(History).of(urns),
  };
}

function notTargeted({ instance, node }: ResourceSite, leftOut: readonly EndedChild[]): Diagnostic {
  const { preview } = instance.run.settings;
  const flags = leftOut.map(({ identity, mustBeReplaced }) => {
    return `${mustBeReplaced && !preview ? "--target-replace" : "--target"} ${shellQuoted(identity.urn)}`;
  });
  return warning(
    "Provisioners are not targeted",
    "The resource is new, but its provisioners are resources of their own, which this update leaves out. Until they " +
      "are deployed, a create provisioner has not run and a destroy provisioner does not know the new object.",
    node.range,
    `${preview ? "Add to the command:\n " : "Deploy them now:\n  pulumi up"} ${flags.join(" ")}`,
  );
}
