import { randomUUID } from "node:crypto";
import { adoptedVersion } from "../adopt/adopted-version.ts";
import type { DataReader, Replayed, ReplaySettings } from "../adopt/replay.ts";
import { replay } from "../adopt/replay.ts";
import { withStackProgram } from "../adopt/stack-program.ts";
import type { CheckedProgram } from "../check/checked-program.ts";
import type { InstanceAddress } from "../config/instance-address.ts";
import { formatAddress } from "../config/instance-address.ts";
import type { Checkpoint, CheckpointResource } from "../engine/checkpoint.ts";
import { urnInReference } from "../engine/checkpoint.ts";
import { identityOf } from "../engine/decode.ts";
import type { InvokeRequest, Properties } from "../engine/monitor.ts";
import { readTerraformLock } from "../packages/terraform-lock.ts";
import { parseProvisionerUrn } from "../runtime/blocks/provisioners/names.ts";
import { logicalName } from "../runtime/core/logical-names.ts";
import { MODULE_TYPE, STACK_TYPE } from "../runtime/core/urn.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import type { StateVersion } from "../terraform/state-file.ts";
import { readStateFile } from "../terraform/state-file.ts";
import { writeStateFile } from "../terraform/state-writer.ts";
import { Addresses } from "./addresses.ts";
import { type Exportable, exportableAmong, instancesOf } from "./instances.ts";
import { exportedOutputs } from "./outputs.ts";
import type { StackProvider } from "./providers.ts";
import { withStackProviders } from "./providers.ts";
import { type Contents, interruptions, programFailed, shortfalls } from "./warnings.ts";

export interface Exported {
  /** The state file, with its secrets in the clear. */
  readonly text: string;
  /** What has no counterpart in it, and what Terraform may plan otherwise than Pulumi. */
  readonly warnings: readonly Diagnostic[];
}

/** The stack holds all that matters. The program only adds to it, so one that does not run is a warning. */
export function exportStack({ deployment }: Checkpoint, settings: ReplaySettings): Promise<Exported> {
  const resources = deployment?.resources ?? [];
  return withStackProviders(resources, settings, async (providers) => {
    const exportable = await exportableAmong(resources, providers, await readTerraformLock(settings.programDirectory));
    const stack = new ExportedStack(resources, exportable, providers, settings);
    const { result, diagnostics } = await withStackProgram(settings, "fetch", (program) => stack.withProgram(program));
    const contents = result ?? stack.withoutProgram();
    // The next version of the state that the stack came from, which `terraform state push` takes in its place.
    const { lineage = randomUUID(), serial = 0 } = adoptedVersion(settings.config) ?? {};
    const warnings = [
      ...(result ? [] : [programFailed(diagnostics)]),
      ...shortfalls(contents, resources),
      ...interruptions(deployment?.pending_operations ?? []),
    ];
    return { text: stateText(contents, { lineage, serial: serial + 1 }), warnings };
  });
}

function stateText({ instances, outputs }: Contents, version: StateVersion): string {
  return writeStateFile({ ...version, instances: [...instances.values()], outputs: outputs.values });
}

class ExportedStack {
  readonly #resources: readonly CheckpointResource[];
  readonly #exportable: readonly Exportable[];
  readonly #providers: ReadonlyMap<string, StackProvider>;
  readonly #settings: ReplaySettings;
  readonly #chosen = new Map<string, InstanceAddress>();

  constructor(
    resources: readonly CheckpointResource[],
    exportable: readonly Exportable[],
    providers: ReadonlyMap<string, StackProvider>,
    settings: ReplaySettings,
  ) {
    this.#resources = resources;
    this.#exportable = exportable;
    this.#providers = providers;
    this.#settings = settings;
  }

  withoutProgram(): Contents {
    return this.#contents(undefined, undefined);
  }

  /** Data sources are not in the stack, and are read only if an output's type is not known without them. */
  async withProgram(program: CheckedProgram): Promise<Contents> {
    let replayed = await this.#replay(program);
    while (this.#learnChosenNames(replayed)) replayed = await this.#replay(program);
    const contents = this.#contents(program, replayed);
    if (contents.outputs.untyped.length === 0) return contents;
    const withData = await this.#replay(program, (request) => this.#read(request)).catch((cause: unknown) => {
      if (cause instanceof DiagnosticError) return replayed;
      throw cause;
    });
    return this.#contents(program, withData);
  }

  #contents(program: CheckedProgram | undefined, replayed: Replayed | undefined): Contents {
    const resources = this.#resources;
    const stored = resources.find(({ type }) => type === STACK_TYPE)?.outputs ?? {};
    const instances = instancesOf(this.#exportable, resources, new Addresses(resources, this.#chosen), program);
    return {
      instances,
      outputs: exportedOutputs(stored, program?.root.tree.module, replayed?.outputs),
      unprovisioned: replayed && unprovisioned(replayed, resources, instances),
    };
  }

  /** Runs the program against the state as it stands so far. */
  #replay(program: CheckedProgram, read?: DataReader): Promise<Replayed> {
    const text = stateText(this.#contents(program, undefined), { lineage: "", serial: 0 });
    return replay(program, readStateFile(text, "the exported state"), this.#settings, read);
  }

  /**
   * Notes the address of each resource that an option puts elsewhere than its address says. Tells whether one is new.
   */
  #learnChosenNames({ declared }: Replayed): boolean {
    const known = this.#chosen.size;
    for (const { resource, object } of this.#exportable) {
      const { registration, parent = "" } = declared.get(resource.urn) ?? {};
      const address = registration?.address;
      if (!address || address.at(-1)?.type !== object.type) continue;
      const isUsual =
        registration.name === logicalName(address) && [STACK_TYPE, MODULE_TYPE].includes(identityOf(parent).type);
      if (!isUsual) this.#chosen.set(resource.urn, address);
    }
    return this.#chosen.size > known;
  }

  async #read(request: InvokeRequest): Promise<Properties | undefined> {
    const [packageName] = request.token.split(":", 1);
    const provider = [...this.#providers.values()].findLast(({ resource, package: owner }) =>
      request.provider
        ? resource.urn === urnInReference(request.provider)
        : owner.name === packageName && !resource.parent,
    );
    return provider?.read(request);
  }
}

/** Goes by addresses, since a provisioner is named after its resource, which may have the name of a sibling. */
function unprovisioned(
  { declared }: Replayed,
  resources: readonly CheckpointResource[],
  instances: Contents["instances"],
): string[] {
  const addressOf = new Map(Array.from(instances, ([{ urn }, { address }]) => [urn, formatAddress(address)]));
  const present = new Set(
    resources.flatMap(({ urn, pendingReplacement }) => {
      const provisioner = pendingReplacement ? undefined : parseProvisionerUrn(urn);
      return provisioner ? addressOf.get(provisioner.ownerUrn) + provisioner.suffix : [];
    }),
  );
  const missing = [...declared.values()].flatMap(({ urn, stored, registration }) => {
    const address = formatAddress(registration?.address ?? []);
    const provisioner = stored && parseProvisionerUrn(urn);
    return provisioner && !provisioner.isDestroy && !present.has(address + provisioner.suffix) ? address : [];
  });
  return [...new Set(missing)];
}
