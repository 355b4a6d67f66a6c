// `pulumi-hcl migrate`: the whole of a stack's state, from Terraform's. Unlike `pulumi import`, that can say all that
// Terraform knows, and either everything is adopted or nothing.

import type { CheckedProgram } from "../check/checked-program.ts";
import { formatAddress } from "../config/instance-address.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import type { Properties } from "../engine/monitor.ts";
import { storable } from "../engine/storable.ts";
import { stackUrn } from "../runtime/core/urn.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError, error, warning } from "../syntax/diagnostic.ts";
import type { BackendState } from "../terraform/backends/read.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import { readStateFile, readStateSummary } from "../terraform/state-file.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { isSensitive } from "../values/marking.ts";
import { areIdentical, asSensitiveAs } from "../values/paths.ts";

import { checkpointEntries } from "./checkpoint-entries.ts";
import { inDependencyOrder } from "./dependency-order.ts";
import { isForgotten, Leftovers, withProvidersOf } from "./leftovers.ts";
import { type Declared, isProvider, type ReplaySettings, replay } from "./replay.ts";
import { withStackProgram } from "./stack-program.ts";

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
  const { declared, outputs, moduleOutputs } = await replay(program, instances, settings);
  const claimed = new Set(Array.from(declared.values(), ({ instance }) => instance));
  const unclaimed = instances.filter((instance) => !instance.isData && !claimed.has(instance));
  const forgotten = new Set(unclaimed.filter((instance) => isForgotten(instance, program)));
  const leftovers = await placeLeftovers(
    unclaimed.filter((instance) => !forgotten.has(instance)),
    program,
    declared,
    settings,
  );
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
    changedSecrets: [...outputs].flatMap(([name, value]) => {
      const before = storedOutputs.get(name);
      return before && isSensitive(value) && isWhollyKnown(value) && !areIdentical(storable(before), storable(value))
        ? name
        : [];
    }),
    warnings: [
      ...Array.from(forgotten, forgottenWarning),
      ...adopted.flatMap((each) => partlyKnownWarning(each) ?? []),
    ],
  };
}

async function placeLeftovers(
  instances: readonly StoredInstance[],
  program: CheckedProgram,
  declared: Map<string, Declared>,
  settings: ReplaySettings,
): Promise<Declared[]> {
  const leftovers = new Leftovers(program, declared, settings);
  const placed: Declared[] = [];
  try {
    for (const instance of instances) placed.push(await leftovers.place(instance));
    return placed;
  } finally {
    leftovers.close();
  }
}

function refusalOf(resource: Declared, declared: ReadonlyMap<string, Declared>): Diagnostic | undefined {
  const { urn, instance, stored, source } = resource;
  const refuse = (reason: string, hint: string): Diagnostic =>
    error("Resource cannot be adopted", `${formatAddress(instance?.address ?? [])} ${reason}.`, source, hint);
  if (!instance?.attributes)
    return refuse("is stored in the flat form of Terraform 0.11", "Run terraform apply -refresh-only first.");
  if (!stored?.isComplete)
    return refuse(
      "belongs to a Pulumi package or the bridge, which must read it by its ID",
      "Use pulumi import --from hcl for this stack.",
    );
  if (!instance.isDeposed && (declared.get(urn) ?? resource) !== resource)
    return refuse("is to be deleted, but the program gives its name to another resource", "Run terraform apply first.");
  return undefined;
}

/** The objects and their provisioners, the modules, and the providers. Those that are yet to be made are left out. */
function existingAmong(all: readonly Declared[]): Declared[] {
  const needed = new Set(all.map(({ stored, provider }) => stored && provider));
  const absent = new Set<string>();
  return all.filter((each) => {
    const isUsable = isProvider(each) ? needed.has(each.urn) || isKnown(each) : each.kind === "component";
    const exists = each.stored !== undefined || (isUsable && !absent.has(each.parent ?? ""));
    if (!exists) absent.add(each.urn);
    return exists;
  });
}

function isKnown({ inputs }: Declared): boolean {
  return [...inputs.values()].every(isWhollyKnown);
}

function forgottenWarning({ address }: StoredInstance): Diagnostic {
  return warning(
    "Resource left out",
    `A removed block says to forget ${formatAddress(address)}, so no stack manages it.`,
  );
}

function partlyKnownWarning(resource: Declared): Diagnostic | undefined {
  if (!isProvider(resource) || isKnown(resource)) return undefined;
  const detail = "These settings depend on a value that the state does not have, so the stack holds only some of them.";
  return warning(
    "Provider is not wholly known",
    detail,
    resource.source,
    "Run pulumi up before any refresh or destroy.",
  );
}
