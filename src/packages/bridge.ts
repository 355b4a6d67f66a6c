// The Terraform provider behind a descriptor of Pulumi's `terraform-provider` bridge.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import type { BridgedProvider } from "../schema/pulumi-package.ts";
import { TerraformFunctions } from "../schema/terraform-functions.ts";
import { printProviderSchema } from "../schema/terraform-mapping.ts";
import type { Environment } from "../sources/home.ts";
import { bridgeCache } from "../sources/providers/at-hand.ts";
import { executableIn } from "../sources/providers/directory.ts";
import { runnablePlatforms } from "../sources/providers/platform.ts";
import { describeProvider } from "../terraform/describe.ts";
import { Plugin } from "../terraform/plugin.ts";
import type { DocumentLoader } from "./loader.ts";
import type { ProjectPlace } from "./project-place.ts";
import { bridgedProvider } from "./sdks.ts";

/**
 * Asks the provider itself for what the bridge does not pass on: which of its lists are sets, and its functions.
 * Undefined until the bridge has put it where it is known to keep providers.
 */
export async function openBridgedProvider(
  descriptor: PackageDescriptor,
  loader: DocumentLoader,
  { projectDirectory, programDirectory, environment }: ProjectPlace,
): Promise<BridgedProvider | undefined> {
  const executable = findExecutable(descriptor, projectDirectory, environment);
  const launch = executable === undefined ? undefined : { executable, directory: programDirectory, environment };
  const schema = await loader.terraformSchema(descriptor, async () => {
    const plugin = launch && new Plugin(launch);
    return plugin && printProviderSchema(await describeProvider(plugin).finally(plugin.close));
  });
  return schema && { schema, functions: new TerraformFunctions(schema, launch) };
}

/** Where the bridge has put the provider, or was told to find it. */
export function findExecutable(
  descriptor: PackageDescriptor,
  directory: string,
  environment: Environment,
): string | undefined {
  const { source = "", path } = bridgedProvider(descriptor) ?? {};
  if (path !== undefined) return [resolve(directory, path)].find(existsSync);
  const version = descriptor.parameterization?.version ?? "";
  return runnablePlatforms()
    .map((platform) => executableIn(resolve(directory, bridgeCache(environment), source, version, platform), source))
    .find(Boolean);
}
