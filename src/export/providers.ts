// The Terraform providers that a stack's resources belong to.

import { RpcError } from "../../proto/service.ts";
import { isProvider } from "../adopt/replay.ts";
import { RunningProvider } from "../driver/running-provider.ts";
import { type CheckpointResource, propertiesIn } from "../engine/checkpoint.ts";
import { attributesIn, storedObjectIn, toOutputs } from "../engine/driver/outputs.ts";
import { isDriverForm, noteIn, toProperties } from "../engine/driver/properties.ts";
import type { InvokeRequest, Properties } from "../engine/monitor.ts";
import { openDrivenPackage } from "../packages/driven-package.ts";
import { drivenProvider, driverDescriptor, type ProviderRelease } from "../packages/driver.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import { parseProviderSource } from "../packages/provider-source.ts";
import { bridgedProvider } from "../packages/sdks.ts";
import type { TerraformPackage } from "../schema/terraform-package.ts";
import { textMember } from "../sources/json.ts";
import { currentObject, readDataSource } from "../terraform/change/read.ts";
import { PluginError } from "../terraform/plugin.ts";
import type { StoredObject } from "../terraform/provider.ts";
import { ProviderCalls, Refused } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { nullValue } from "../values/build.ts";

/** One configuration of a Terraform provider. Its process is started only to convert or to read something. */
export class StackProvider {
  readonly resource: CheckpointResource;
  readonly release: ProviderRelease;
  readonly package: TerraformPackage;
  readonly #place: ProjectPlace;
  #running: Promise<RunningProvider> | undefined;
  #configured: Promise<void> | undefined;

  constructor(resource: CheckpointResource, release: ProviderRelease, owner: TerraformPackage, place: ProjectPlace) {
    this.resource = resource;
    this.release = release;
    this.package = owner;
    this.#place = place;
  }

  /** The state of another type, as this type has it. Undefined if the provider refuses. */
  move(stored: StoredObject, schema: Schema): Promise<StoredObject | undefined> {
    return this.#attempt(schema, async (calls) => {
      const object = await currentObject(calls, stored, this.package.schemas.capabilities);
      return storedObjectIn(toOutputs(object, schema, this.release.source));
    });
  }

  /** Reads a data source with the settings that the stack has stored. Undefined if that fails. */
  async read({ token, arguments: given }: InvokeRequest): Promise<Properties | undefined> {
    const { schemas } = this.package;
    const schema = schemas.find("dataSources", this.package.dataSourceType(token) ?? "");
    const settings = propertiesIn(this.resource.inputs);
    if (!schema || !settings || !isDriverForm(settings) || noteIn(settings, "ephemeral")) return undefined;
    return this.#attempt(schema, async (calls, { plugin }) => {
      this.#configured ??= new ProviderCalls(plugin, schemas.settings, []).configure(
        attributesIn(settings, schemas.settings),
      );
      await this.#configured;
      return toProperties(await readDataSource(calls, attributesIn(given, schema)), schema.type);
    });
  }

  async close(): Promise<void> {
    (await this.#running?.catch(() => undefined))?.close();
  }

  async #attempt<Result>(
    schema: Schema,
    work: (calls: ProviderCalls, running: RunningProvider) => Promise<Result>,
  ): Promise<Result | undefined> {
    const { programDirectory: directory, environment } = this.#place;
    const surroundings = { directory, environment, findProject: async () => this.#place };
    const { providerMeta } = this.package.schemas;
    const meta = providerMeta && { type: providerMeta.type, value: nullValue(providerMeta.type) };
    this.#running ??= RunningProvider.start(this.package.name, this.release, surroundings);
    try {
      const running = await this.#running;
      return await work(new ProviderCalls(running.plugin, schema, [], meta), running);
    } catch (cause) {
      if (cause instanceof Refused || cause instanceof PluginError || cause instanceof RpcError) return undefined;
      throw cause;
    }
  }
}

/** Hands the work the stack's Terraform providers, by their references. Their schemas are open while it lasts. */
export async function withStackProviders<Result>(
  resources: readonly CheckpointResource[],
  place: ProjectPlace,
  work: (providers: ReadonlyMap<string, StackProvider>) => Promise<Result>,
): Promise<Result> {
  const packages = new Map<string, Awaited<ReturnType<typeof openDrivenPackage>>>();
  const providers = new Map<string, StackProvider>();
  try {
    for (const resource of resources.filter(isProvider)) {
      const release = releaseOf(resource);
      if (!release) continue;
      const key = `${release.source} ${release.version}`;
      const opened = packages.get(key) ?? (await openDrivenPackage(driverDescriptor(release), release, place));
      packages.set(key, opened);
      providers.set(`${resource.urn}::${resource.id}`, new StackProvider(resource, release, opened.package, place));
    }
    return await work(providers);
  } finally {
    for (const provider of providers.values()) await provider.close();
    for (const { close } of packages.values()) close();
  }
}

/** The Terraform provider behind a provider resource, whether the driver or the bridge runs it. */
function releaseOf({ inputs }: CheckpointResource): ProviderRelease | undefined {
  const version = textMember(inputs, "version") ?? "";
  const value = Buffer.from(textMember(inputs, "__internal", "parameterization") ?? "", "base64");
  const plugin = {
    name: textMember(inputs, "__internal", "name") ?? "",
    parameterization: { name: "", version, value },
  };
  const bridged = parseProviderSource(bridgedProvider(plugin)?.source ?? "", "hashicorp");
  return bridged ? { source: bridged.id, version } : drivenProvider(plugin);
}
