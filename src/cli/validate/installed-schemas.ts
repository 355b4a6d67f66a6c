import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { promisify } from "node:util";
import type { Channel } from "../../../proto/client.ts";
import { GetSchemaResponse } from "../../../proto/generated/loader.ts";
import { ResourceProvider } from "../../../proto/generated/provider.ts";
import { MissingSchema } from "../../check/missing-schemas.ts";
import { isUnimplemented } from "../../engine/rpc.ts";
import { findExecutable } from "../../packages/bridge.ts";
import { Plugins } from "../../packages/plugins.ts";
import { bridgedProvider } from "../../packages/sdks.ts";
import type { PackageDescriptor, SchemaSource } from "../../schema/descriptor.ts";
import type { Environment } from "../../sources/home.ts";
import { PLUGIN_TIMEOUT_MS, withProvider } from "./provider-process.ts";

const NO_DOWNLOADS = {
  PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
  PULUMI_DISABLE_REGISTRY_RESOLVE: "true",
  PULUMI_SKIP_UPDATE_CHECK: "true",
};

/** The same on the wire, but a large schema need not become a string first. */
const GET_SCHEMA = { ...ResourceProvider.getSchema, response: GetSchemaResponse };

/** Asks the plugins on this machine, with no engine. Rejects only with a `MissingSchema`. */
export class InstalledSchemas implements SchemaSource {
  readonly #plugins: Plugins;
  readonly #environment: Environment;

  private constructor(plugins: Plugins, environment: Environment) {
    this.#plugins = plugins;
    this.#environment = { ...environment, ...NO_DOWNLOADS };
  }

  static async open(projectDirectory: string, environment: Environment): Promise<InstalledSchemas> {
    return new InstalledSchemas(await Plugins.open(projectDirectory, environment), environment);
  }

  async getSchema(descriptor: PackageDescriptor): Promise<Uint8Array> {
    const path = this.#locate(descriptor);
    if (statSync(path).isDirectory()) return this.#schemaOfSource(path).catch(unanswered);
    const parameter = descriptor.extension ?? descriptor.parameterization;
    const request = { subpackageName: parameter?.name, subpackageVersion: parameter?.version };
    return this.#ask(path, descriptor, async (channel) => (await channel.call(GET_SCHEMA, request)).schema);
  }

  async getMapping(terraformName: string, descriptor: PackageDescriptor): Promise<Uint8Array | undefined> {
    const path = this.#locate(descriptor);
    if (statSync(path).isDirectory()) return undefined;
    return this.#ask(path, descriptor, (channel) => mappingOf(terraformName, channel));
  }

  #locate(descriptor: PackageDescriptor): string {
    const path = this.#plugins.locate(descriptor);
    // The bridge would download a Terraform provider that it does not have.
    const isWhole =
      !bridgedProvider(descriptor) || findExecutable(descriptor, this.#plugins.projectDirectory, this.#environment);
    if (path === undefined || !isWhole || !statSync(path, { throwIfNoEntry: false })) {
      throw new MissingSchema("its plugin is not installed");
    }
    return path;
  }

  #ask<Answer>(
    executable: string,
    { parameterization, extension }: PackageDescriptor,
    question: (channel: Channel) => Promise<Answer>,
  ): Promise<Answer> {
    const options = { cwd: this.#plugins.projectDirectory, env: this.#environment };
    return withProvider(executable, options, async (channel) => {
      for (const value of [parameterization, extension]) {
        if (value) await channel.call(ResourceProvider.parameterize, { value });
      }
      return question(channel);
    }).catch(unanswered);
  }

  /** Only the CLI can start a plugin that runs from source, such as a component, through its language's host. */
  async #schemaOfSource(directory: string): Promise<Uint8Array> {
    const { stdout } = await promisify(execFile)("pulumi", ["--non-interactive", "package", "get-schema", directory], {
      cwd: this.#plugins.projectDirectory,
      env: this.#environment,
      encoding: "buffer",
      maxBuffer: Infinity,
      timeout: PLUGIN_TIMEOUT_MS,
    });
    return stdout;
  }
}

/** As the engine asks: by name, unless the plugin is too old to list the providers that it maps. */
async function mappingOf(terraformName: string, channel: Channel): Promise<Uint8Array | undefined> {
  const key = "terraform";
  const listed = await channel.call(ResourceProvider.getMappings, { key }).catch(unlessUnimplemented);
  const provider = listed?.providers.find((name) => name === terraformName);
  const mapping = await channel.call(ResourceProvider.getMapping, { key, provider }).catch(unlessUnimplemented);
  return mapping?.provider === terraformName ? mapping.data : undefined;
}

function unlessUnimplemented(cause: unknown): undefined {
  if (!isUnimplemented(cause)) throw cause;
}

function unanswered(cause: Error): never {
  throw new MissingSchema(`its plugin gave no schema: ${cause.message.trim().replace(/\.$/, "")}`);
}
