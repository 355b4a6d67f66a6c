import type { Sent } from "../../proto/codec.ts";
import { type ConstructRequest, type ConstructResponse, ResourceProvider } from "../../proto/generated/provider.ts";
import { type Server, type ServerOptions, serve } from "../../proto/server.ts";
import { RpcError, Status } from "../../proto/service.ts";
import { GrpcMonitor } from "../engine/grpc-monitor.ts";
import { GrpcSchemas, type SchemaAddresses } from "../engine/grpc-schemas.ts";
import { describeModule } from "../runtime/inspect.ts";
import type { InspectSettings } from "../runtime/load.ts";
import type { Environment } from "../sources/home.ts";
import { DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { remembered } from "../values/memoize.ts";
import { construct } from "./construct.ts";
import { type ComponentPlace, isSame, type PackageLayout, readLayout } from "./layout.ts";
import { packageSchema } from "./package-schema.ts";
import { type Signature, signatureOf } from "./signature.ts";

export interface ProviderOptions extends ServerOptions {
  /** Where `PulumiPlugin.yaml` is. Absolute. */
  readonly directory: string;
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

/**
 * Serves a directory's components as a Pulumi provider. It has no configuration, so the engine's checks of that pass.
 */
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
      getPluginInfo: () => ({ version: provider.version() }),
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
  readonly #signatures = new Map<ComponentPlace, Promise<Signature>>();
  /** By address. They outlast a Construct, because the engine calls hooks after it has returned. */
  readonly #monitors = new Map<string, GrpcMonitor>();
  #layout: PackageLayout | undefined;
  #schemas: GrpcSchemas | undefined;

  constructor(options: ProviderOptions) {
    this.#options = options;
    this.schemaAddresses = { loaderTarget: options.loaderTarget };
  }

  /** A mistake in the files is left for a call that uses them, whose error the engine shows in full. */
  version(): string | undefined {
    try {
      return this.#readLayout().version;
    } catch (cause) {
      if (cause instanceof DiagnosticError) return undefined;
      throw cause;
    }
  }

  async schema(): Promise<string> {
    const layout = this.#readLayout();
    const components = layout.components.map(async (place) => ({ ...place, ...(await this.#signatureOf(place)) }));
    return packageSchema(layout, await Promise.all(components));
  }

  async construct(request: ConstructRequest): Promise<Sent<typeof ConstructResponse>> {
    const place = this.#find(request.type);
    const { monitorEndpoint: monitorAddress, parallel } = request;
    const addresses = { monitorAddress, engineAddress: this.#options.engineAddress, parallel };
    return construct(request, await this.#signatureOf(place), {
      ...this.#surroundings(place),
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

  #readLayout(): PackageLayout {
    this.#layout ??= readLayout(this.#options.directory);
    return this.#layout;
  }

  /** The engine has chosen the package already, perhaps under a name that the project gave it. */
  #find(token: string): ComponentPlace {
    const [, module = "", name = ""] = token.split(":");
    const layout = this.#readLayout();
    const place = layout.components.find((each) => isSame(each, { module, name }));
    if (place) return place;
    const tokens = layout.components.map((each) => `${layout.name}:${each.module}:${each.name}`);
    throw new RpcError(
      Status.INVALID_ARGUMENT,
      `There is no component ${token}. The package has ${tokens.join(", ")}.`,
    );
  }

  #signatureOf(place: ComponentPlace): Promise<Signature> {
    return remembered(this.#signatures, place, async () => {
      const { tree, outputs, diagnostics } = await describeModule(this.#surroundings(place));
      if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
      return signatureOf(tree.module, outputs);
    });
  }

  #surroundings(place: ComponentPlace): InspectSettings {
    const { directory, environment, installDirectory } = this.#options;
    this.#schemas ??= new GrpcSchemas(this.schemaAddresses);
    return {
      projectDirectory: directory,
      programDirectory: place.directory,
      environment,
      installDirectory,
      schemas: this.#schemas,
      signal: this.#cancellation.signal,
    };
  }
}
