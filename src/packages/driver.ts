// The driver as a plugin: how a Terraform provider becomes a package, and how the engine comes to find the driver.

import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, realpathSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import type { Environment } from "../sources/home.ts";
import { pulumiHome } from "../sources/home.ts";
import { parseJson, textMember } from "../sources/json.ts";

export const DRIVER = "hcl-provider";
/** State names it, and the engine would look online for any other. It changes only with the stored format. */
export const DRIVER_VERSION = "1.0.0";
export const DRIVER_EXECUTABLE = `pulumi-resource-${DRIVER}`;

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

/** Where the engine looks for the driver, unless it is on PATH. */
export function driverCacheEntry(environment: Environment): string {
  return join(pulumiHome(environment), "plugins", `resource-${DRIVER}-v${DRIVER_VERSION}`);
}

/** Points the driver's entry in Pulumi's plugin cache at the copy in `installDirectory`, unless it does already. */
export function linkDriver(installDirectory: string, environment: Environment): void {
  const entry = driverCacheEntry(environment);
  const target = join(installDirectory, `${DRIVER_EXECUTABLE}.cjs`);
  const isWindows = process.platform === "win32";
  const link = join(entry, isWindows ? `${DRIVER_EXECUTABLE}.cmd` : DRIVER_EXECUTABLE);
  if (!isWindows && existsSync(link) && realpathSync(link) === realpathSync(target)) return;
  const temporary = `${link}.${randomUUID()}`;
  mkdirSync(entry, { recursive: true });
  if (isWindows) writeFileSync(temporary, `@node "${target}" %*\r\n`);
  else symlinkSync(target, temporary);
  renameSync(temporary, link);
}
