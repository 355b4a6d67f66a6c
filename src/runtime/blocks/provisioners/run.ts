import type { Provisioner } from "../../../config/model.ts";
import type { ResourceOptions } from "../../../engine/monitor.ts";
import { placeOf } from "../../../syntax/source.ts";
import { stringValue, unknownValue } from "../../../values/build.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { STRING } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { rootOf } from "../../core/module-instance.ts";
import { addressAt } from "../../core/site.ts";
import { comingFromAll } from "../../core/upstream.ts";
import { urnUnder } from "../../core/urn.ts";
import { type Request, register } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { Announcer } from "./announcer.ts";
import { evaluateProvisioner } from "./evaluate.ts";
import { ReplacementCauses } from "./replacement-causes.ts";
import type { ProvisionerCommand } from "./to-command.ts";

/** The resource that provisioners belong to, once it is registered. */
export interface Provisioned {
  readonly identity: ResourceIdentity;
  readonly request: Request;
}

/**
 * Registers a resource's provisioners as its children, each depending on the one before. The engine deletes in
 * reverse, so destroy provisioners go last to first. They come after the others, so that a resource whose creation
 * failed has none.
 */
export async function runProvisioners(site: ResourceSite, owner: Provisioned): Promise<ResourceIdentity[]> {
  const { provisioners } = site.node.resource;
  if (provisioners.length === 0) return [];
  const named = (when: Provisioner["when"]): [Provisioner, string][] =>
    provisioners
      .filter((provisioner) => provisioner.when === when)
      .map((provisioner, position) => [provisioner, `${owner.identity.name}:${when}-provisioner-${position + 1}`]);

  const done: ResourceIdentity[] = [];
  for (const [provisioner, name] of [...named("create"), ...named("destroy").reverse()]) {
    const command = await evaluateProvisioner(site, provisioner, triggerOf(site, provisioner, owner));
    if (command) done.push(await registerProvisioner(site, { provisioner, name, command }, owner, done.at(-1)));
  }
  site.instance.run.state(Registrations).finishWith(owner.identity, done);
  return done;
}

/** The resource's ID. The engine runs a destroy provisioner ahead of any delete-first replacement of its origins. */
function triggerOf({ instance }: ResourceSite, { when }: Provisioner, { identity, request }: Provisioned): Value {
  const goesFirst = when === "destroy" && request.deleteBeforeReplace;
  const origins = goesFirst ? instance.run.state(ReplacementCauses).of(identity) : [identity];
  const id = identity.id ? stringValue(identity.id) : unknownValue(STRING);
  return comingFromAll(id, origins);
}

interface Child {
  readonly provisioner: Provisioner;
  readonly name: string;
  readonly command: ProvisionerCommand;
}

async function registerProvisioner(
  site: ResourceSite,
  { provisioner, name, command }: Child,
  { identity: parent, request }: Provisioned,
  previous: ResourceIdentity | undefined,
): Promise<ResourceIdentity> {
  const { run } = site.instance;
  const { version, downloadUrl } = run.program.packages.commandPackage();
  const isDestroy = provisioner.when === "destroy";
  const { identity } = await register(site, {
    ...command.options,
    type: command.type,
    name,
    kind: "custom",
    parent,
    inputs: command.inputs,
    upstream: new Set(previous ? [parent, previous] : [parent]),
    version,
    pluginDownloadUrl: downloadUrl,
    deleteBeforeReplace: request.deleteBeforeReplace,
    // A replacement can keep its ID. When it deletes first, the engine takes the children along by itself.
    replaceWith: request.deleteBeforeReplace ? undefined : [parent.urn],
    // Only deleting a destroy provisioner does anything, so only that shares its resource's protection.
    protect: isDestroy ? undefined : false,
    hooks: isDestroy ? undefined : await announcement(site, provisioner, urnUnder(parent.urn, [command.type], name)),
    source: provisioner.range,
  });
  return identity;
}

async function announcement(
  site: ResourceSite,
  provisioner: Provisioner,
  urn: string,
): Promise<ResourceOptions["hooks"]> {
  const { run } = site.instance;
  if (run.settings.preview) return undefined;
  const message = `Running the ${provisioner.type} provisioner of ${addressAt(site)}, from ${placeOf(provisioner.range)}\n`;
  const root = await rootOf(site.instance).container;
  return { beforeCreate: [await run.state(Announcer).add(urn, message, root.urn)] };
}
