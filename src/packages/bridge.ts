import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { printProviderSchema } from "../schema/terraform-mapping.ts";
import { TerraformProvider } from "../schema/terraform-provider.ts";
import type { Environment } from "../sources/home.ts";
import { pulumiHome } from "../sources/home.ts";
import { TerraformPlugin } from "../terraform/plugin.ts";
import type { DocumentLoader } from "./loader.ts";
import { bridgedProvider } from "./sdks.ts";

/** The provider behind a bridge descriptor. Undefined until the bridge has put it where it is known to keep them. */
export async function openBridgedProvider(
  descriptor: PackageDescriptor,
  loader: DocumentLoader,
  directory: string,
  environment: Environment,
): Promise<TerraformProvider | undefined> {
  const executable = findExecutable(descriptor, directory, environment);
  const plugin = executable === undefined ? undefined : new TerraformPlugin(executable, environment);
  try {
    const schema = await loader.terraformSchema(descriptor, async () =>
      plugin?.use(async ({ channel, protocol }) => printProviderSchema(await channel.call(protocol.getSchema, {}))),
    );
    return schema && new TerraformProvider(schema, plugin);
  } finally {
    plugin?.close();
  }
}

/** Where the bridge has put the provider, or was told to find it. */
export function findExecutable(
  descriptor: PackageDescriptor,
  directory: string,
  environment: Environment,
): string | undefined {
  const { source = "", path } = bridgedProvider(descriptor) ?? {};
  if (path !== undefined) return [resolve(directory, path)].find(existsSync);
  const cache = environment.PULUMI_DYNAMIC_TF_PLUGIN_CACHE_DIR || join(pulumiHome(environment), "dynamic_tf_plugins");
  const system = process.platform === "win32" ? "windows" : process.platform;
  const platform = `${system}_${process.arch === "x64" ? "amd64" : process.arch}`;
  const installed = resolve(directory, cache, source, descriptor.parameterization?.version ?? "", platform);
  try {
    const name = readdirSync(installed).find((each) => each.startsWith("terraform-provider-"));
    return name && join(installed, name);
  } catch {
    return undefined;
  }
}
