import type { PackageDescriptor } from "../schema/descriptor.ts";
import { TerraformFunctions } from "../schema/terraform-functions.ts";
import { TerraformPackage } from "../schema/terraform-package.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Launch } from "../terraform/plugin.ts";
import { PluginError } from "../terraform/plugin.ts";
import type { ProviderRelease } from "./driver.ts";
import { LocalProviders } from "./local-providers.ts";
import type { ProjectPlace } from "./project-place.ts";
import { readProviderSchemas } from "./provider-index.ts";

/** How to run a provider for the program in this place. Throws a `DiagnosticError` if it is not on this machine. */
export async function launchOf(
  release: ProviderRelease,
  { programDirectory, environment }: ProjectPlace,
): Promise<Launch> {
  const executable = (await LocalProviders.open(programDirectory, environment)).executable(release);
  if (executable !== undefined) return { executable, directory: programDirectory, environment };
  const detail = `Version ${release.version} of the Terraform provider ${release.source} is not on this machine.`;
  throw new DiagnosticError(error("Provider not installed", detail, undefined, "Run `pulumi install`."));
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
