import type { PackageDescriptor } from "../schema/descriptor.ts";
import { TerraformFunctions } from "../schema/terraform-functions.ts";
import { TerraformPackage } from "../schema/terraform-package.ts";
import { DiagnosticError } from "../syntax/diagnostic.ts";
import type { Launch } from "../terraform/plugin.ts";
import { PluginError } from "../terraform/plugin.ts";
import type { ProviderRelease } from "./driver.ts";
import { notInstalled } from "./locked-providers.ts";
import type { ProjectPlace } from "./project-place.ts";
import { readProviderSchemas } from "./provider-index.ts";
import { providersOfProject } from "./resolve-release.ts";

/**
 * How to run a provider for the program in this place. It is fetched if it is not on this machine, and checked against
 * the lock files if they have that version. Throws a `DiagnosticError`.
 */
export async function launchOf(release: ProviderRelease, place: ProjectPlace): Promise<Launch> {
  const providers = await providersOfProject(place);
  try {
    const override = (await providers.installer()).override(release.source);
    const executable = override ?? (await providers.obtain(release)).executable;
    return { executable, directory: place.programDirectory, environment: place.environment };
  } catch (cause) {
    throw new DiagnosticError(notInstalled(`${release.source} ${release.version}`, cause, place));
  }
}

/** The package of a provider that the driver runs, and what to call when it is no longer needed. */
export async function openDrivenPackage(
  descriptor: PackageDescriptor,
  release: ProviderRelease,
  place: ProjectPlace,
): Promise<{ package: TerraformPackage; close(): void }> {
  const launch = await launchOf(release, place);
  const schemas = await readProviderSchemas(launch).catch((cause: unknown) => {
    throw cause instanceof PluginError ? new Error(`${cause.message}.\n${cause.output}`.trimEnd()) : cause;
  });
  const functions = new TerraformFunctions(schemas.document, launch);
  const close = (): void => {
    functions.close();
    schemas.document.close();
  };
  return {
    package: new TerraformPackage(
      descriptor,
      descriptor.parameterization?.name ?? "",
      release.version,
      schemas,
      functions,
    ),
    close,
  };
}
