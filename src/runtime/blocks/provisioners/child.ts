// What create and destroy provisioners share as children of their resource.

import type { Provisioner } from "../../../config/model.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { stringValue, unknownValue } from "../../../values/build.ts";
import { deepUnmarked } from "../../../values/marking.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { areIdentical, memberAt } from "../../../values/paths.ts";
import { STRING } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { type EndedStep, type Request, register } from "../registration/register.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { LOCAL_COMMAND } from "./command.ts";
import { History, type StoredProvisioner } from "./history.ts";
import type { ProvisionerCommand } from "./to-command.ts";

/** The resource that provisioners belong to, once it is registered. */
export interface Owner {
  readonly site: ResourceSite;
  readonly identity: ResourceIdentity;
  readonly request: Request;
  /** This run creates or replaces it. */
  readonly isNew: boolean;
  /** An `import` block names it. */
  readonly isImported: boolean;
  /** The stack held it before. */
  readonly wasStored: boolean;
  readonly stored: readonly StoredProvisioner[];
}

export interface Child {
  readonly owner: Owner;
  readonly provisioner: Provisioner;
  readonly suffix: string;
  /** The provisioner that it waits for. */
  readonly previous: ResourceIdentity | undefined;
}

export interface EndedChild extends EndedStep {
  /** It had to run or change, but `--target` or `--exclude` kept the engine from that. */
  readonly isLeftOut: boolean;
  /** The stack holds it, so a later update may not know that it has yet to run. */
  readonly mustBeReplaced?: boolean;
  readonly hasRunAgain?: boolean;
}

type Choices = Pick<Request, "type" | "inputs"> & Partial<Request>;

/** `stored` is what the registration takes the place of. */
export function registerChild(
  { owner, suffix, previous }: Omit<Child, "provisioner" | "owner"> & { owner: Pick<Owner, "site" | "identity"> },
  stored: StoredProvisioner | undefined,
  choices: Choices,
): Promise<EndedStep> {
  const { site, identity: parent } = owner;
  const { run } = site.instance;
  const { version, downloadUrl } = run.program.packages.commandPackage();
  if (stored) run.state(History).claimed.add(stored.urn);
  return register(site, {
    name: parent.name + suffix,
    kind: "custom",
    parent,
    upstream: new Set(previous ? [parent, previous] : [parent]),
    version,
    pluginDownloadUrl: downloadUrl,
    // The engine moves a child with its parent only if it still has that parent.
    aliases: stored && stored.ownerUrn !== parent.urn ? [stored.urn] : undefined,
    ...choices,
  });
}

export function storedAs({ owner, suffix }: Child, type: string): StoredProvisioner | undefined {
  return owner.stored.find((each) => each.suffix === suffix && each.type === type);
}

/** An input that is never secret, as it was stored. The provider would take any other marks for a change. */
export function storedInput(stored: StoredProvisioner | undefined, name: string): Value | undefined {
  const value = stored?.outputs.get(name);
  return value && deepUnmarked(value);
}

/** Some providers make an ID up for a preview. */
export function idValue({ site, identity, isNew }: Owner): Value {
  return identity.id && !(isNew && site.instance.run.settings.preview)
    ? stringValue(identity.id)
    : unknownValue(STRING);
}

/** The command's inputs, with the shell that an earlier release stored, so that an upgrade changes nothing. */
export function withStoredShell(
  { inputs, shellInput }: ProvisionerCommand,
  stored: StoredProvisioner,
): Map<string, Value> {
  const kept = new Map(inputs);
  const shell = shellInput && storedInput(stored, shellInput);
  if (shell) kept.set(shellInput, shell);
  else if (shellInput === "interpreter") kept.delete(shellInput);
  return kept;
}

const EFFECTIVE_PATHS = [["create"], ["delete"], ["stdin"], ["environment"], ["remotePath"], ["connection", "host"]];

/** Whether the inputs or outputs of a resource would do what the command does. */
export function doesTheSame({ inputs, shellInput }: ProvisionerCommand, other: Properties): boolean {
  return EFFECTIVE_PATHS.every(([name = "", member]) => {
    const [ours, theirs] = [inputs, other].map((properties) => {
      const value = properties.get(name);
      return value && member ? memberAt(value, member) : value;
    });
    return name === shellInput || (ours && theirs ? areIdentical(ours, theirs) : ours === theirs);
  });
}

/** A provisioner's place in the stack, with no command in it. */
export function isBlank({ type, outputs }: StoredProvisioner, action: "create" | "delete"): boolean {
  return (action === "delete" || type === LOCAL_COMMAND) && !outputs.has(action);
}
