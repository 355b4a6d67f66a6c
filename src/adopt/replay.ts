// Runs the program against the state file in the engine's place. So each resource is adopted under whichever name,
// parent and provider the program gives it, and no provider is configured.

import type { BlockType, ManagedBlockType } from "../check/block-type.ts";
import type { CheckedProgram } from "../check/checked-program.ts";
import type { ModuleGraph } from "../check/graph/node.ts";
import { formatAddress, type InstanceAddress } from "../config/instance-address.ts";
import { urnInReference } from "../engine/checkpoint.ts";
import type { InvokeRequest, InvokeResult, Monitor, Properties, Registered, Registration } from "../engine/monitor.ts";
import { drivenProvider } from "../packages/driver.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import { packageKey } from "../packages/sdks.ts";
import { ADOPTED_ID, outputsOfUnrun } from "../runtime/blocks/provisioners/command.ts";
import { Moves } from "../runtime/blocks/refactoring/moves.ts";
import { PROVIDER_TYPE } from "../runtime/blocks/registration/plugin.ts";
import { READ_STACK_OUTPUTS } from "../runtime/blocks/resource-types/remote-stacks.ts";
import { offlineMonitor } from "../runtime/core/offline-monitor.ts";
import { Run } from "../runtime/core/run.ts";
import type { RunSettings } from "../runtime/core/run-settings.ts";
import { performPass } from "../runtime/pass.ts";
import { stackRegistration } from "../runtime/program.ts";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import { objectValue } from "../values/build.ts";
import type { Value } from "../values/value.ts";
import { drivenSettings } from "./driven-properties.ts";
import {
  canTakeOver,
  knownAmong,
  type StoredProperties,
  storedProperties,
  storedResult,
  withoutSecrets,
} from "./stored-properties.ts";

/** Something that the program registers. */
export interface Declared extends Pick<Registration, "type" | "name" | "kind" | "parent" | "inputs" | "source"> {
  readonly urn: string;
  /** The URN of its explicit provider. */
  readonly provider?: string;
  readonly plugin?: Omit<PackageDescriptor, "name"> & { readonly name?: string };
  /** Present when the resource exists already. */
  readonly stored?: StoredProperties;
  /** Absent for a provisioner, of which Terraform keeps nothing. */
  readonly instance?: StoredInstance;
  /** Absent for what the state has and the program does not make. */
  readonly registration?: Registration;
}

export interface Replayed {
  /** What the program registers, by URN, parents first. */
  readonly declared: Map<string, Declared>;
  /** The root module's outputs, by their names in it. */
  readonly outputs: ReadonlyMap<string, Value>;
  /** The outputs of each module instance, by URN. */
  readonly moduleOutputs: ReadonlyMap<string, Properties>;
}

export interface ReplaySettings extends Omit<RunSettings, "monitor">, Pick<ProjectPlace, "progress"> {
  /** The outputs of a stack that the config puts in the place of a remote state. */
  outputsOfStack?(name: string): Promise<Properties>;
}

/** Reads a data source that the state lacks. Undefined leaves it unknown. */
export type DataReader = (request: InvokeRequest) => Promise<Properties | undefined>;

const PROVIDER_ID = "imported";

export function isProvider({ type }: Pick<Registration, "type">): boolean {
  return type.startsWith(PROVIDER_TYPE);
}

/** The module that holds the resource at an address. */
export function graphAt(root: ModuleGraph, address: InstanceAddress): ModuleGraph | undefined {
  return address.slice(0, -1).reduce<ModuleGraph | undefined>((graph, { name }) => graph?.children.get(name), root);
}

/** The type of the block at an address. Undefined if the program has no block there. */
export function typeAt({ root, bindings }: CheckedProgram, address: InstanceAddress): BlockType | undefined {
  const last = address.at(-1);
  const node = graphAt(root, address)?.byLabel.get(`${last?.type}.${last?.name}`);
  return node && bindings.get(node)?.type;
}

/** Throws a `DiagnosticError` if the program fails. */
export async function replay(
  program: CheckedProgram,
  instances: readonly StoredInstance[],
  settings: ReplaySettings,
  read?: DataReader,
): Promise<Replayed> {
  const { run, declared, moduleOutputs } = new Replay(program, instances, settings, read);
  const { outputs = [] } = await performPass(run, stackRegistration(settings));
  if (run.failed) throw new DiagnosticError(run.diagnostics.filter(({ severity }) => severity === "error"));
  return { declared, moduleOutputs, outputs: new Map(Array.from(outputs, ([name, { value }]) => [name, value])) };
}

class Replay {
  readonly run: Run;
  readonly declared = new Map<string, Declared>();
  readonly moduleOutputs = new Map<string, Properties>();
  readonly #offline: Monitor;
  /** By the address in the state file. */
  readonly #unclaimed: Map<string, StoredInstance>;
  /** By the address in the program. */
  readonly #resources = new Map<string, Pick<Declared, "stored" | "instance">>();
  readonly #packages = new Map<string, PackageDescriptor>();

  constructor(
    program: CheckedProgram,
    instances: readonly StoredInstance[],
    settings: ReplaySettings,
    read?: DataReader,
  ) {
    this.#offline = offlineMonitor(settings);
    this.#unclaimed = new Map(
      instances.filter(({ isDeposed }) => !isDeposed).map((each) => [formatAddress(each.address), each]),
    );
    const monitor: Monitor = {
      ...this.#offline,
      registerPackage: async (descriptor) => this.#registerPackage(descriptor),
      registerResource: (registration) => this.#register(registration),
      registerOutputs: async (urn, outputs) => void this.moduleOutputs.set(urn, outputs),
      invoke: (request) => this.#invoke(request, settings, read),
    };
    this.run = new Run(program, "deploy", { ...settings, monitor });
  }

  #registerPackage(descriptor: PackageDescriptor): string {
    const reference = packageKey(descriptor);
    this.#packages.set(reference, descriptor);
    return reference;
  }

  async #register(registration: Registration): Promise<Registered> {
    const answer = await this.#offline.registerResource(registration);
    const { urn } = answer;
    const { type, name, kind, parent, source, packageRef, version, pluginDownloadUrl } = registration;
    const descriptor = this.#packages.get(packageRef ?? "");
    const plugin = descriptor ?? { version, downloadUrl: pluginDownloadUrl };
    const release = descriptor && isProvider(registration) && drivenProvider(descriptor);
    const inputs = release ? drivenSettings(registration.inputs, release) : registration.inputs;
    const provider = registration.provider && urnInReference(registration.provider);
    const found = this.#find(registration);
    this.declared.set(urn, { urn, type, name, kind, parent, inputs, source, plugin, provider, registration, ...found });
    if (isProvider(registration)) return { ...answer, id: PROVIDER_ID, outputs: inputs, unknown: false };
    if (found.stored)
      return { ...answer, id: found.stored.id, outputs: found.stored.seen ?? found.stored.outputs, unknown: false };
    return { ...answer, unknown: kind !== "component" };
  }

  /** What follows a resource at its own address is one of its provisioners. */
  #find(registration: Registration): Pick<Declared, "stored" | "instance"> {
    const { address, inputs } = registration;
    const type = address && typeAt(this.run.program, address);
    if (!address || type?.role !== "managed") return {};
    const owner = this.#resources.get(formatAddress(address));
    if (owner) return { stored: ranAlready(owner, registration) };
    const instance = this.#claim(address, type);
    const found = { instance, stored: instance && storedProperties(instance, type, inputs) };
    this.#resources.set(formatAddress(address), found);
    return found;
  }

  /** The instance at this address, or at one that it has moved from. Adding or removing `count` is such a move. */
  #claim(address: InstanceAddress, type: ManagedBlockType): StoredInstance | undefined {
    const last = address.at(-1) ?? { name: "" };
    const moved = this.run
      .state(Moves)
      .formerAddresses(address)
      .map((each) => each.address);
    const recounted = (last.key ?? 0) === 0 ? [address.with(-1, { ...last, key: last.key === 0 ? undefined : 0 })] : [];
    const candidates = [address, ...moved, ...recounted].filter((each) => {
      const former = each.at(-1)?.type;
      return former === last.type || canTakeOver(type, former);
    });
    const key = candidates.map(formatAddress).find((each) => this.#unclaimed.has(each)) ?? "";
    const instance = this.#unclaimed.get(key);
    this.#unclaimed.delete(key);
    return instance;
  }

  async #invoke(request: InvokeRequest, settings: ReplaySettings, read: DataReader | undefined): Promise<InvokeResult> {
    const stack = request.token === READ_STACK_OUTPUTS ? request.arguments.get("name") : undefined;
    const others = stack?.kind === "string" && (await settings.outputsOfStack?.(stack.value));
    const outputs = others ? new Map([["outputs", objectValue(others)]]) : await this.#dataSource(request, read);
    return outputs ? { outputs, failures: [], unknown: false } : this.#offline.invoke(request);
  }

  /** Its module may be one that is being moved. */
  async #dataSource(request: InvokeRequest, read: DataReader | undefined): Promise<Properties | undefined> {
    const { address } = request;
    const type = address && typeAt(this.run.program, address);
    if (!address || type?.category !== "data source") return undefined;
    const places = [{ address }, ...this.run.state(Moves).formerAddresses(address)];
    const instance = places.map((each) => this.#unclaimed.get(formatAddress(each.address))).find(Boolean);
    return instance ? storedResult(instance, type) : read?.(request);
  }
}

/** A provisioner is a resource here. Terraform has run it, so it is adopted too, or it would run again. */
function ranAlready(
  { stored, instance }: Pick<Declared, "stored" | "instance">,
  { type, inputs }: Registration,
): StoredProperties | undefined {
  if (!stored || instance?.isTainted) return undefined;
  const known = knownAmong(inputs);
  const outputs = new Map([...known, ...outputsOfUnrun(type)]);
  return { id: ADOPTED_ID, inputs: withoutSecrets(known), outputs, isComplete: true };
}
