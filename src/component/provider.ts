import type { Sent } from "../../proto/codec.ts";
import {
  type ConstructRequest,
  type ConstructResponse,
  type ParameterizeRequest,
  ResourceProvider,
} from "../../proto/generated/provider.ts";
import { type Server, type ServerOptions, serve } from "../../proto/server.ts";
import { RpcError, Status } from "../../proto/service.ts";
import { GrpcMonitor } from "../engine/grpc-monitor.ts";
import { GrpcSchemas, type SchemaAddresses } from "../engine/grpc-schemas.ts";
import type { InspectSettings } from "../runtime/load.ts";
import type { Environment } from "../sources/home.ts";
import { remembered } from "../values/memoize.ts";
import { construct } from "./construct.ts";
import { type ComponentName, isSame, type PackageIdentity } from "./layout.ts";
import { packageSchema } from "./package-schema.ts";
import type { ComponentPlugin, Services } from "./plugin.ts";
import { type Signature, signatureOf } from "./signature.ts";

export interface ProviderOptions extends ServerOptions {
  readonly plugin: ComponentPlugin;
  readonly environment: Environment;
  /** Where our executables are. */
  readonly installDirectory?: string;
  readonly engineAddress: string;
  /** The address of the schema loader, unless the handshake names another. */
  readonly loaderTarget: string;
}

export interface ProviderServer extends Server {
  /** Stops the work at once, and closes when the engine has called Cancel. */
  retire(): Promise<void>;
}

/** Lets the answer to Cancel leave before its connection is dropped. */
const LINGER_MS = 1000;
const ACCEPTED_VALUES = { acceptSecrets: true, acceptResources: true, acceptOutputs: true };

/** Serves components as a Pulumi provider. It has no configuration, so the engine's checks of that pass. */
export async function serveProvider(options: ProviderOptions): Promise<ProviderServer> {
  const provider = new ComponentProvider(options);
  const cancelCalled = new AbortController();
  const server = await serve(
    ResourceProvider,
    {
      handshake({ loaderTarget, mapperTarget }) {
        provider.schemaAddresses = { loaderTarget: loaderTarget || options.loaderTarget, mapperTarget };
        return { ...ACCEPTED_VALUES, acceptsByteString: true };
      },
      getPluginInfo: () => ({ version: options.plugin.version() }),
      parameterize: (request) => provider.parameterize(request),
      getSchema: async () => ({ schema: await provider.schema() }),
      checkConfig: ({ news }) => ({ inputs: news }),
      diffConfig: () => ({}),
      configure: () => ({ ...ACCEPTED_VALUES, supportsPreview: true }),
      construct: (request) => provider.construct(request),
      cancel() {
        provider.cancel();
        cancelCalled.abort();
        return {};
      },
    },
    options,
  );
  return {
    ...server,
    async close() {
      await Promise.all([server.close(), provider.close()]);
    },
    // `pulumi install` ends a plugin first and calls Cancel later, and reports a crash if that goes unanswered.
    retire() {
      const closeSoon = (): void => void setTimeout(server.close, LINGER_MS).unref();
      if (cancelCalled.signal.aborted) closeSoon();
      else cancelCalled.signal.addEventListener("abort", closeSoon);
      return provider.close();
    },
  };
}

class ComponentProvider {
  schemaAddresses: SchemaAddresses;
  readonly #options: ProviderOptions;
  readonly #cancellation = new AbortController();
  readonly #signatures = new Map<ComponentName, Promise<Signature>>();
  /** By address. They outlast a Construct, because the engine calls hooks after it has returned. */
  readonly #monitors = new Map<string, GrpcMonitor>();
  #schemas: GrpcSchemas | undefined;

  constructor(options: ProviderOptions) {
    this.#options = options;
    this.schemaAddresses = { loaderTarget: options.loaderTarget };
  }

  async parameterize(request: ParameterizeRequest): Promise<PackageIdentity> {
    const { plugin } = this.#options;
    if (!plugin.parameterize) throw new RpcError(Status.INVALID_ARGUMENT, "This package takes no parameters.");
    await plugin.parameterize(request, this.#services());
    const { name, version } = plugin.layout();
    return { name, version };
  }

  async schema(): Promise<string> {
    const layout = this.#options.plugin.layout();
    const components = layout.components.map(async (each) => ({ ...each, ...(await this.#signatureOf(each)) }));
    return packageSchema(layout, await Promise.all(components));
  }

  async construct(request: ConstructRequest): Promise<Sent<typeof ConstructResponse>> {
    const component = this.#find(request.type);
    const { monitorEndpoint: monitorAddress, parallel } = request;
    const addresses = { monitorAddress, engineAddress: this.#options.engineAddress, parallel };
    return construct(request, await this.#signatureOf(component), {
      ...this.#settingsOf(component),
      project: request.project,
      stack: request.stack,
      organization: request.organization,
      config: request.config,
      secretConfigKeys: new Set(request.configSecretKeys),
      preview: request.dryRun,
      parallel: Math.max(1, parallel),
      engineAddress: addresses.engineAddress,
      monitor: remembered(this.#monitors, monitorAddress, () => new GrpcMonitor(addresses)),
    });
  }

  cancel(): void {
    this.#cancellation.abort();
  }

  async close(): Promise<void> {
    this.cancel();
    this.#schemas?.close();
    await Promise.all(Array.from(this.#monitors.values(), (monitor) => monitor.close()));
  }

  /** The engine has chosen the package already, perhaps under a name that the project gave it. */
  #find(token: string): ComponentName {
    const [, module = "", name = ""] = token.split(":");
    const layout = this.#options.plugin.layout();
    const component = layout.components.find((each) => isSame(each, { module, name }));
    if (component) return component;
    const tokens = layout.components.map((each) => `${layout.name}:${each.module}:${each.name}`);
    throw new RpcError(
      Status.INVALID_ARGUMENT,
      `There is no component ${token}. The package has ${tokens.join(", ")}.`,
    );
  }

  #signatureOf(component: ComponentName): Promise<Signature> {
    return remembered(this.#signatures, component, () => signatureOf(this.#settingsOf(component)));
  }

  #settingsOf(component: ComponentName): InspectSettings {
    return { ...this.#services(), ...this.#options.plugin.placeOf(component) };
  }

  #services(): Services {
    const { environment, installDirectory } = this.#options;
    this.#schemas ??= new GrpcSchemas(this.schemaAddresses);
    return { environment, installDirectory, schemas: this.#schemas, signal: this.#cancellation.signal };
  }
}
