// The driver as a plugin: how a Terraform provider becomes a package, and how the engine comes to find the driver.

import type { PackageDescriptor } from "../schema/descriptor.ts";
import type { Environment } from "../sources/home.ts";
import { parseJson, textMember } from "../sources/json.ts";
import { DRIVER_PLUGIN, linkPlugin } from "./own-plugins.ts";

export const DRIVER = DRIVER_PLUGIN.name;
export const DRIVER_VERSION = DRIVER_PLUGIN.version;

/**
 * One exact Terraform provider. As JSON it is the driver's parameter, and so a stored format. Its hashes stay in the
 * lock file: they grow as platforms are added, and each change of the parameter is a change of every provider in state.
 */
export interface ProviderRelease {
  /** With its host: `registry.opentofu.org/hashicorp/aws`. */
  readonly source: string;
  readonly version: string;
}

/**
 * The package of a provider is named after its type. The engine tells default providers apart by name and version
 * alone, so the second provider of one type has its namespace in its package's version.
 */
export function driverDescriptor(release: ProviderRelease, sharesName = false): PackageDescriptor {
  const [name = "", namespace = ""] = release.source.split("/").reverse();
  const qualifier = sharesName ? `${release.version.includes("+") ? "." : "+"}${namespace.replaceAll("_", "-")}` : "";
  const parameterization = { name, version: release.version + qualifier, value: Buffer.from(JSON.stringify(release)) };
  return { name: DRIVER, version: DRIVER_VERSION, parameterization };
}

/** The provider that a descriptor has the driver run. Undefined for any other package. */
export function drivenProvider({ name, parameterization }: PackageDescriptor): ProviderRelease | undefined {
  return name === DRIVER && parameterization ? readRelease(parameterization.value) : undefined;
}

/** Undefined when the bytes are not the driver's parameter. */
export function readRelease(parameter: Uint8Array): ProviderRelease | undefined {
  const document = parseJson(Buffer.from(parameter).toString());
  const [source, version] = [textMember(document, "source"), textMember(document, "version")];
  return source && version ? { source, version } : undefined;
}

export function linkDriver(installDirectory: string, environment: Environment): void {
  linkPlugin(DRIVER_PLUGIN, installDirectory, environment);
}
