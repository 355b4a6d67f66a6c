// A create provisioner runs when the engine creates its resource, so it is replaced exactly once for each new object.

import type { HookEvent, Properties } from "../../../engine/monitor.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { placeOf } from "../../../syntax/source.ts";
import { FALSE, nullValue, numberValue, tupleValue, unknownValue } from "../../../values/build.ts";
import { membersOf } from "../../../values/inspect.ts";
import { isSensitive } from "../../../values/marking.ts";
import { toDouble } from "../../../values/number.ts";
import { areIdentical } from "../../../values/paths.ts";
import { shellQuoted } from "../../../values/text.ts";
import type { Value } from "../../../values/value.ts";
import { addressAt, reportAt } from "../../core/site.ts";
import { comingFromAll, originsOf } from "../../core/upstream.ts";
import { urnUnder } from "../../core/urn.ts";
import type { EndedStep, Request } from "../registration/register.ts";
import {
  type Child,
  doesTheSame,
  type EndedChild,
  idValue,
  isBlank,
  type Owner,
  registerChild,
  storedAs,
  storedInput,
  withStoredShell,
} from "./child.ts";
import { COPY_TO_REMOTE, LOCAL_COMMAND, REMOTE_COMMAND } from "./command.ts";
import { Creations } from "./creations.ts";
import type { StoredProvisioner } from "./history.ts";
import { incompleteImport, isDamaged } from "./incomplete-import.ts";
import { needsHelp, withConnectionHelp } from "./ssh/help.ts";
import type { ProvisionerCommand } from "./to-command.ts";

/** `followsRerun` says that an earlier provisioner of the resource has just run again, as after a failure. */
export async function registerCreateProvisioner(
  child: Child,
  command: ProvisionerCommand,
  followsRerun: boolean,
): Promise<EndedChild> {
  const { owner } = child;
  const local = storedAs(child, LOCAL_COMMAND);
  const blank = local && isBlank(local, "create") ? local : undefined;
  const stored = storedAs(child, command.type);
  // An edit of the provisioner's type changes its URN, but not that it has run.
  const earlier = stored ?? blank ?? owner.stored.find(({ suffix }) => suffix === child.suffix);
  // An object that was neither created nor in the stack comes from an import, for which Terraform runs nothing.
  const isAdopted = !owner.isNew && (!owner.wasStored || (owner.isImported && !earlier));
  if (!isAdopted && (!earlier || isDue(owner, earlier, followsRerun))) return run(child, command, stored);
  // The engine deleted it ahead of an object that then stayed, and would run it again.
  const isStranded = stored?.isPendingReplacement;
  if (isAdopted || !stored || stored === blank || isStranded)
    return { ...(await keepBlank(child, local)), isLeftOut: false };
  return keep(child, command, stored);
}

/**
 * `triggers` holds the object's ID and counts the runs. The first release stored only the ID, and could skip an object
 * that had its predecessor's. An upgrade must not make up for that.
 */
function isDue(owner: Owner, stored: StoredProvisioner, followsRerun: boolean): boolean {
  if (owner.isNew || (stored.isPendingReplacement && stored.predatesOwner !== false)) return true;
  const [id, runs] = triggersOf(stored);
  const hasOtherId = id !== undefined && !areIdentical(id, idValue(owner));
  if (stored.predatesOwner === undefined) return hasOtherId || followsRerun;
  return stored.predatesOwner && (hasOtherId || runs !== undefined);
}

function triggersOf(stored: StoredProvisioner | undefined): Value[] {
  const triggers = storedInput(stored, "triggers");
  return triggers ? [...membersOf(triggers)] : [];
}

function nextTriggers(owner: Owner, stored: StoredProvisioner | undefined): Value {
  if (idValue(owner).kind === "unknown") return unknownValue();
  const [, runs] = triggersOf(stored);
  return tupleValue([idValue(owner), numberValue(runs?.kind === "number" ? toDouble(runs.value) + 1 : 1)]);
}

async function run(
  child: Child,
  command: ProvisionerCommand,
  stored: StoredProvisioner | undefined,
): Promise<EndedChild> {
  const { owner, provisioner } = child;
  const { site, identity } = owner;
  const { run } = site.instance;
  const triggers = nextTriggers(owner, stored);
  const ended = await withConnectionHelp(run.settings, command, (helped) => {
    const inputs = new Map(helped.inputs).set("triggers", tiedTo(owner, command, triggers));
    return registerCommand(child, helped, stored, { inputs });
  });

  const hasRun = run.state(Creations).includes(ended);
  const hasTriggers = (outputs: Properties): boolean => areIdentical(triggers, outputs.get("triggers") ?? triggers);
  const ranAsStored = hasRun && stored !== undefined && doesTheSame(command, stored.outputs);
  if (hasRun && !owner.isNew) {
    const detail =
      "This provisioner runs on a resource that exists already. If it failed before, Terraform would replace the " +
      "resource. If the block has gained a provisioner, Terraform would not run that.";
    const hint =
      `To start afresh: pulumi up --replace ${shellQuoted(identity.urn)}\n` +
      "To skip it, give it a command that does nothing for one update.";
    reportAt(site, [warning("Provisioner runs on an existing resource", detail, provisioner.range, hint)]);
  }
  const isLeftOut = !ranAsStored && run.state(Creations).wasPassedOver(ended, hasTriggers);
  return { ...ended, isLeftOut, mustBeReplaced: stored !== undefined, hasRunAgain: hasRun && stored !== undefined };
}

/**
 * When a step fails the engine stops without waiting for the program, so this is the only time to say where in the
 * source the provisioner is.
 */
async function announce({ owner, provisioner }: Child, command: ProvisionerCommand, event: HookEvent): Promise<void> {
  const subject = `the ${provisioner.type} provisioner of ${addressAt(owner.site)}, from ${placeOf(provisioner.range)}`;
  if (event.newInputs && !doesTheSame(command, event.newInputs)) {
    throw new Error(`The update does not target ${subject}, so it would run with old values. Run pulumi up to finish.`);
  }
  await owner.site.instance.run.monitor.log("info", `Running ${subject}\n`, event.urn);
}

/** A provisioner that has run for this object. */
async function keep(child: Child, command: ProvisionerCommand, stored: StoredProvisioner): Promise<EndedChild> {
  if (isDamaged(stored) && command.type === REMOTE_COMMAND)
    reportAt(child.owner.site, [incompleteImport(child, "error")]);
  const inputs = withStoredShell(command, stored);
  const ignoreChanges = unchangeable(command, stored);
  const triggers = tupleValue(triggersOf(stored));
  const isStale = ignoreChanges !== undefined && !doesTheSame(command, stored.outputs);
  const ended = await registerCommand(child, command, stored, {
    inputs: inputs.set("triggers", isStale ? triggers : tiedTo(child.owner, command, triggers)),
    ignoreChanges,
    retainOnDelete: isDamaged(stored) || undefined,
  });
  return { ...ended, isLeftOut: false, hasRunAgain: child.owner.site.instance.run.state(Creations).includes(ended) };
}

/** The inputs whose update would copy again, log in to the host, or fail. A text that became secret must be updated. */
function unchangeable({ type, inputs }: ProvisionerCommand, stored: StoredProvisioner): string[] | undefined {
  if (type === COPY_TO_REMOTE) return ["remotePath"];
  const [before, now] = [stored.outputs, inputs].map((each) => isSensitive(each.get("stdin") ?? nullValue()));
  return isDamaged(stored) || (type === REMOTE_COMMAND && (before || !now)) ? ["*"] : undefined;
}

/** Records that the provisioner is not to run for this object. Without `create`, the provider runs nothing. */
function keepBlank(child: Child, stored: StoredProvisioner | undefined): Promise<EndedStep> {
  const isKept = stored && isBlank(stored, "create") && child.owner.wasStored;
  const inputs = new Map<string, Value>([
    ["triggers", tupleValue(isKept ? triggersOf(stored) : [idValue(child.owner)])],
    ["addPreviousOutputInEnv", FALSE],
  ]);
  return registerChild(child, stored, { type: LOCAL_COMMAND, inputs, protect: false, source: child.provisioner.range });
}

async function registerCommand(
  child: Child,
  command: ProvisionerCommand,
  stored: StoredProvisioner | undefined,
  choices: Pick<Request, "inputs" | "ignoreChanges" | "retainOnDelete">,
): Promise<EndedStep> {
  const { site, identity } = child.owner;
  const creations = site.instance.run.state(Creations);
  const urn = urnUnder(identity.urn, [command.type], identity.name + child.suffix);
  creations.before(urn, (event) => announce(child, command, event));
  return registerChild(child, stored, {
    additionalSecretOutputs: command.secretOutputs,
    // The provider only updates when an element of `triggers` changes; its own SDKs send this option too.
    replaceOnChanges: ["triggers"],
    ...choices,
    type: command.type,
    // Deleting it does nothing. That goes first, so that the stack remembers a replacement which then fails.
    protect: false,
    deleteBeforeReplace: true,
    hooks: await creations.watch(site),
    source: child.provisioner.range,
  });
}

/**
 * With its resource as an origin, a provisioner is replaced along with it even if the update targets only that. The
 * engine then runs it with the inputs in state, which is right only for one that reads no resource.
 */
function tiedTo({ site, identity }: Owner, command: ProvisionerCommand, triggers: Value): Value {
  const isFixed = originsOf(command.inputs.values()).size === 0 && !needsHelp(site.instance.run.settings, command);
  return isFixed ? comingFromAll(triggers, [identity]) : triggers;
}
