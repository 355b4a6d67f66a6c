// `pulumi-hcl migrate`: the whole of a stack's state, from Terraform's. Unlike `pulumi import`, that can say all that
// Terraform knows, and either everything is adopted or nothing.

import type { CheckedProgram } from "../check/checked-program.ts";
import { formatAddress } from "../config/instance-address.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import type { Properties } from "../engine/monitor.ts";
import { storable } from "../engine/storable.ts";
import { stackUrn } from "../runtime/core/urn.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import type { BackendState } from "../terraform/backends/read.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import { readStateFile, readStateSummary } from "../terraform/state-file.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { isSensitive } from "../values/marking.ts";
import { areIdentical, asSensitiveAs } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import { checkpointEntries } from "./checkpoint-entries.ts";
import { inDependencyOrder } from "./dependency-order.ts";
import { forgottenWarning, lostProvisionerWarning, partlyKnownWarning, refusalOf } from "./findings.ts";
import { placeLeftovers, removalsOf, withProvidersOf } from "./leftovers.ts";
import { type Declared, isProvider, type ReplaySettings, replay } from "./replay.ts";
import { withStackProgram } from "./stack-program.ts";
import { areWhollyKnown } from "./stored-properties.ts";

export interface AdoptedStack {
  readonly resources: readonly CheckpointResource[];
  /** How many of Terraform's objects they hold. */
  readonly objectCount: number;
  /** What Terraform calls each resource, by URN. Those that are yet to be created are here too. */
  readonly addresses: ReadonlyMap<string, string>;
  /** The sensitive outputs to which the program gives another value than the state. A preview cannot show those. */
  readonly changedSecrets: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

/** Throws a `DiagnosticError` if the program has errors, or if any object cannot be adopted. */
export async function adoptStack(state: BackendState, settings: ReplaySettings): Promise<AdoptedStack> {
  const instances = readStateFile(state.text, state.name);
  const { outputs } = readStateSummary(state.text);
  const { result, diagnostics } = await withStackProgram(settings, "record", async (program) =>
    adopt(await withProvidersOf(instances, program), instances, outputs, settings),
  );
  if (result) return result;
  throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
}

async function adopt(
  program: CheckedProgram,
  instances: readonly StoredInstance[],
  storedOutputs: Properties,
  settings: ReplaySettings,
): Promise<AdoptedStack> {
  const { declared, outputs, moduleOutputs } = await replay(program, instances, settings).catch(withReplayHint);
  const claimed = new Set(Array.from(declared.values(), ({ instance }) => instance));
  const unclaimed = instances.filter((instance) => !instance.isData && !claimed.has(instance));
  const isForgotten = (instance: StoredInstance): boolean =>
    removalsOf(instance, program).some(({ destroy }) => !destroy);
  const unwanted = unclaimed.filter((instance) => !isForgotten(instance));
  const leftovers = await placeLeftovers(unwanted, program, declared, settings);
  const all = [...declared.values(), ...leftovers];
  const objects = all.filter(({ instance }) => instance);
  const refusals = objects.flatMap((resource) => refusalOf(resource, declared) ?? []);
  if (refusals.length > 0) throw new DiagnosticError(refusals);

  const { module } = program.root.tree;
  const stackOutputs = new Map(
    Array.from(storedOutputs, ([name, value]) => [
      module.outputs.get(name)?.logicalName ?? name,
      asSensitiveAs(outputs.get(name), value),
    ]),
  );
  const adopted = existingAmong(all);
  const containerOutputs = new Map(moduleOutputs).set(stackUrn(settings.project, settings.stack), stackOutputs);
  return {
    resources: checkpointEntries(inDependencyOrder(adopted), containerOutputs, settings),
    objectCount: objects.length,
    addresses: new Map(
      all.flatMap((each) => {
        const address = each.registration?.address ?? each.instance?.address;
        return address?.at(-1)?.type ? [[each.urn, formatAddress(address)]] : [];
      }),
    ),
    changedSecrets: [...outputs.keys()].filter((name) => isChangedSecret(storedOutputs.get(name), outputs.get(name))),
    warnings: [
      ...unclaimed.filter(isForgotten).map(forgottenWarning),
      ...unwanted.flatMap((instance) => lostProvisionerWarning(instance, program) ?? []),
      ...adopted.flatMap((each) => partlyKnownWarning(each) ?? []),
    ],
  };
}

/** The objects and their provisioners, the modules, and the providers. Those that are yet to be made are left out. */
function existingAmong(all: readonly Declared[]): Declared[] {
  const needed = new Set(all.map(({ stored, provider }) => stored && provider));
  const absent = new Set<string>();
  return all.filter((each) => {
    const isUsable = isProvider(each) ? needed.has(each.urn) || areWhollyKnown(each.inputs) : each.kind === "component";
    const exists = each.stored !== undefined || (isUsable && !absent.has(each.parent ?? ""));
    if (!exists) absent.add(each.urn);
    return exists;
  });
}

/** A condition can fail against the state, and pass against a plan. */
function withReplayHint(cause: unknown): never {
  if (!(cause instanceof DiagnosticError)) throw cause;
  const hint =
    "This was evaluated with the values in Terraform's state. If the code has changed since, apply it with Terraform first.";
  throw new DiagnosticError(cause.diagnostics.map((each) => ({ ...each, hint: each.hint ?? hint })));
}

function isChangedSecret(before: Value | undefined, after: Value | undefined): boolean {
  if (!before || !after || !isSensitive(after) || !isWhollyKnown(after)) return false;
  return !areIdentical(storable(before), storable(after));
}
