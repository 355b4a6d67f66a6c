// Our resource plugins, and how the engine comes to find them.

import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, realpathSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Environment, pulumiHome } from "../sources/home.ts";

export interface OwnPlugin {
  readonly name: string;
  /** State names it, and the engine would look online for any other. It changes only with the stored format. */
  readonly version: string;
}

export const DRIVER_PLUGIN: OwnPlugin = { name: "hcl-provider", version: "1.0.0" };
export const MODULE_PLUGIN: OwnPlugin = { name: "hcl-module", version: "1.0.0" };
export const OWN_PLUGINS = [DRIVER_PLUGIN, MODULE_PLUGIN];

export function executableOf({ name }: OwnPlugin): string {
  return `pulumi-resource-${name}`;
}

/** Where the engine looks for a plugin, unless it is on PATH. */
export function cacheEntryOf({ name, version }: OwnPlugin, environment: Environment): string {
  return join(pulumiHome(environment), "plugins", `resource-${name}-v${version}`);
}

/** Points a plugin's entry in Pulumi's plugin cache at the copy in `installDirectory`, unless it does already. */
export function linkPlugin(plugin: OwnPlugin, installDirectory: string, environment: Environment): void {
  const entry = cacheEntryOf(plugin, environment);
  const executable = executableOf(plugin);
  const target = join(installDirectory, `${executable}.cjs`);
  const isWindows = process.platform === "win32";
  const link = join(entry, isWindows ? `${executable}.cmd` : executable);
  if (!isWindows && existsSync(link) && realpathSync(link) === realpathSync(target)) return;
  const temporary = `${link}.${randomUUID()}`;
  mkdirSync(entry, { recursive: true });
  if (isWindows) writeFileSync(temporary, `@node "${target}" %*\r\n`);
  else symlinkSync(target, temporary);
  renameSync(temporary, link);
}
