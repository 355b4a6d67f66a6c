// A destroy provisioner runs whenever the engine deletes its resource. So no input of ours may ever replace it: only
// the engine does, when it is about to delete the object. For any other new object it is updated, which runs nothing.
import { type Diagnostic, warning } from "../../../syntax/diagnostic.ts";
import { tupleValue } from "../../../values/build.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import { reportAt } from "../../core/site.ts";
import { comingFromAll, originsOf } from "../../core/upstream.ts";
import type { EndedStep } from "../registration/register.ts";
import {
  type Child,
  doesTheSame,
  type EndedChild,
  idValue,
  isBlank,
  registerChild,
  storedAs,
  storedInput,
  withStoredShell,
} from "./child.ts";
import { ADOPTED_ID } from "./command.ts";
import { Creations } from "./creations.ts";
import type { StoredProvisioner } from "./history.ts";
import { incompleteImport, isDamaged } from "./incomplete-import.ts";
import { ReplacementCauses } from "./replacement-causes.ts";
import type { ProvisionerCommand } from "./to-command.ts";

export async function registerDestroyProvisioner(child: Child, command: ProvisionerCommand): Promise<EndedChild> {
  const { owner, provisioner } = child;
  const { site, identity, request } = owner;
  const { run } = site.instance;
  const { deleteBeforeReplace } = request;
  const stored = storedAs(child, command.type);
  const isUnchanged = stored && !owner.isNew && !isBlank(stored, "delete") && doesTheSame(command, stored.outputs);
  const inputs = isUnchanged ? withStoredShell(command, stored) : new Map(command.inputs);
  // The engine deletes it ahead of any delete-first replacement of the origins of its triggers.
  const origins = deleteBeforeReplace ? run.state(ReplacementCauses).of(identity) : [identity];
  inputs.set("triggers", comingFromAll(storedInput(stored, "triggers") ?? tupleValue([idValue(owner)]), origins));
  if (stored && isDamaged(stored)) reportAt(site, [incompleteImport(child, "warning")]);

  const ended = await registerChild(child, stored, {
    additionalSecretOutputs: command.secretOutputs,
    type: command.type,
    inputs,
    deleteBeforeReplace,
    // As in Terraform, it does not run under create_before_destroy. Where the order is left to the provider, it does.
    replaceWith: deleteBeforeReplace === undefined ? [identity.urn] : undefined,
    hooks: await run.state(Creations).watch(site),
    source: provisioner.range,
  });
  const isLeftOut = run.state(Creations).wasPassedOver(ended, (outputs) => doesTheSame(command, outputs));
  if (run.settings.preview && owner.wasStored) reportAt(site, differencesOf(child, command, stored, ended));
  return { ...ended, isLeftOut };
}

/** Where a preview finds that the provisioner will not run as under Terraform. */
function differencesOf(
  { owner, provisioner }: Child,
  command: ProvisionerCommand,
  stored: StoredProvisioner | undefined,
  ended: EndedStep,
): Diagnostic[] {
  const warn = (summary: string, detail: string, hint: string): Diagnostic[] => [
    warning(summary, detail, provisioner.range, hint),
  ];
  const runs = stored && !stored.isPendingReplacement && owner.site.instance.run.state(Creations).includes(ended);
  if (!owner.isNew) {
    if (!runs || stored.isPendingReplacement === undefined) return [];
    const detail = "This provisioner is replaced, which runs it, although its resource stays.";
    return warn("Destroy provisioner runs on a live resource", detail, "Target the resource too, or nothing at all.");
  }
  const { deleteBeforeReplace } = owner.request;
  if (deleteBeforeReplace === false) return [];

  const deployFirst = "Run pulumi up once without the change that replaces the resource.";
  // A resource whose create provisioners never finished counts as tainted, and Terraform then runs none either.
  const isProvisioned = owner.stored.filter(({ isDestroy }) => !isDestroy).length >= createProvisionersOf(owner.site);
  if (stored ? ended.registered.id === ADOPTED_ID : isProvisioned) {
    const detail = "The resource is replaced before an update has tied this provisioner to it.";
    return warn("Destroy provisioner does not run for the old object", detail, deployFirst);
  }
  if (!runs) return [];
  const isSame = doesTheSame(command, stored.outputs);
  if (!isSame && originsOf(command.inputs.values()).size === 0 && [...command.inputs.values()].every(isWhollyKnown)) {
    const detail = "The resource is replaced, and the provisioner runs as the last update stored it.";
    return warn("Destroy provisioner runs without its edit", detail, deployFirst);
  }
  if (!isSame || deleteBeforeReplace) return [];
  return warn(
    "Destroy provisioner may act on the replacement",
    "Unless the provider deletes first, this runs once the new object exists, and its command is the same for both.",
    "Set create_before_destroy = false to run it first, or true to skip it.",
  );
}

function createProvisionersOf({ node }: Child["owner"]["site"]): number {
  return node.resource.provisioners.filter(({ when }) => when === "create").length;
}
