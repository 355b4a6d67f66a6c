import { RpcError, Status } from "../../proto/service.ts";
import { launchOf } from "../packages/driven-package.ts";
import type { ProviderRelease } from "../packages/driver.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import { askForSchemas, indexedProviderSchemas } from "../packages/provider-index.ts";
import type { ProviderSchemas, SchemaKind } from "../schema/provider-schemas.ts";
import { TerraformTokens } from "../schema/terraform-tokens.ts";
import type { Environment } from "../sources/home.ts";
import { Plugin, PluginError } from "../terraform/plugin.ts";
import type { Schema } from "../terraform/schema.ts";

/** Where the engine has started the driver. */
export interface Surroundings {
  readonly environment: Environment;
  /** The program's directory. */
  readonly directory: string;
  /** Tells the user how the download of the provider is going. */
  readonly progress?: ProjectPlace["progress"];
  /** The nearest project at or above it. */
  findProject(): Promise<Pick<ProjectPlace, "projectDirectory" | "programDirectory"> | undefined>;
}

/** The Terraform provider that a driver runs, with its schemas and the tokens of its types. */
export class RunningProvider {
  readonly release: ProviderRelease;
  readonly plugin: Plugin;
  readonly schemas: ProviderSchemas;
  readonly #tokens: TerraformTokens;
  readonly #work = new Set<Promise<unknown>>();

  private constructor(packageName: string, release: ProviderRelease, plugin: Plugin, schemas: ProviderSchemas) {
    this.release = release;
    this.plugin = plugin;
    this.schemas = schemas;
    this.#tokens = new TerraformTokens(packageName, schemas);
  }

  static async start(
    packageName: string,
    release: ProviderRelease,
    { directory, environment, progress }: Surroundings,
  ): Promise<RunningProvider> {
    const place = { projectDirectory: directory, programDirectory: directory, environment, progress };
    const launch = await launchOf(release, place);
    const plugin = new Plugin(launch);
    try {
      const indexed = indexedProviderSchemas(launch);
      // Some providers set themselves up only while they answer this.
      if (indexed && !indexed.capabilities.schemaIsOptional) await plugin.call(({ skipSchema }) => skipSchema, {});
      return new RunningProvider(packageName, release, plugin, indexed ?? (await askForSchemas(plugin, launch)));
    } catch (cause) {
      plugin.close();
      if (!(cause instanceof PluginError)) throw cause;
      throw new RpcError(
        Status.UNKNOWN,
        `The provider ${release.source} did not start: ${cause.message}.\n${cause.output}`.trimEnd(),
      );
    }
  }

  /** The schema of the resource type or data source that has this token. */
  schemaOfToken(kind: "resources" | "dataSources", token: string): Schema {
    return this.schemaNamed(kind, this.#tokens.typeOf(kind, token) ?? token);
  }

  schemaNamed(kind: SchemaKind, name: string): Schema {
    const schema = this.schemas.find(kind, name);
    if (schema) return schema;
    const { source, version } = this.release;
    throw new RpcError(Status.INVALID_ARGUMENT, `Version ${version} of the provider ${source} has no type ${name}.`);
  }

  /** Notes that the work is under way, so that `stop` can end it. */
  track<Result>(work: Promise<Result>): Promise<Result> {
    this.#work.add(work);
    return work.finally(() => this.#work.delete(work));
  }

  /** Asks the provider to give up the work that is under way, and waits until it has. */
  async stop(): Promise<void> {
    if (this.#work.size === 0) return;
    await Promise.allSettled([this.plugin.call(({ stop }) => stop, {}), ...this.#work]);
  }

  close(): void {
    this.plugin.close();
    this.schemas.document.close();
  }
}
