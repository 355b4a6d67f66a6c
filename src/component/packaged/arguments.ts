// What `pulumi package add hcl-module` is told, and the name and version that follow from it.

import { posix } from "node:path";
import { parseArgs } from "node:util";
import cleanVersion from "semver/functions/clean.js";
import coerceVersion from "semver/functions/coerce.js";
import { MODULE_PLUGIN, OWN_PLUGINS } from "../../packages/own-plugins.ts";
import type { ModuleSource, PackageAddress } from "../../sources/address.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { PACKAGE_NAME } from "./parameter.ts";

const USAGE = `pulumi package add ${MODULE_PLUGIN.name} <source> [<version>] [-- --name NAME]`;
const NAME_HINT = 'Choose another with "-- --name NAME".';
const NO_VERSION = "0.0.0";

/** Tokens that start with these mean something else in a stack. */
const RESERVED_NAMES = ["pulumi", "hcl", "terraform", ...OWN_PLUGINS.map(({ name }) => name)];

export interface Wanted {
  readonly source: string;
  readonly constraint?: string;
  readonly name?: string;
}

export function badUsage(detail: string): DiagnosticError {
  return new DiagnosticError(error("Invalid arguments", detail, undefined, `Write: ${USAGE}`));
}

/** Throws a `DiagnosticError`. */
export function readArguments(args: readonly string[]): Wanted {
  const options = { name: { type: "string" } } as const;
  const { values, positionals } = parseArgs({ args: [...args], options, strict: false });
  const { name, ...others } = values;
  const [unknown] = Object.keys(others);
  const [source, constraint, extra] = positionals;
  if (unknown !== undefined) throw badUsage(`There is no option "${unknown}".`);
  if (typeof name === "boolean") throw badUsage("--name needs a value.");
  if (!source) throw badUsage("The module's source is missing.");
  if (extra !== undefined) throw badUsage("There are too many arguments.");
  if (name !== undefined) checkName(name, []);
  return { source, constraint, name };
}

/** `providers` are the packages of the module's own providers. Throws a `DiagnosticError`. */
export function checkName(name: string, providers: readonly string[]): void {
  const refuse = (problem: string): never => {
    throw new DiagnosticError(
      error("Invalid package name", `${JSON.stringify(name)} ${problem}`, undefined, NAME_HINT),
    );
  };
  if (!PACKAGE_NAME.test(name))
    refuse('cannot name a package. A name starts with a letter, and goes on with letters, digits, "-" and "_".');
  if (RESERVED_NAMES.includes(name.toLowerCase())) refuse("is reserved.");
  if (providers.includes(name.toLowerCase())) refuse("is the name of a provider that the module uses.");
}

/** `<name>-<system>` for a registry's module, as the official host has it, and otherwise the last part of the path. */
export function nameOfSource({ package: address, subdirectory }: ModuleSource): string {
  const path = subdirectory.split("/").findLast((part) => /\w/.test(part)) ?? pathOf(address);
  return posix
    .basename(path.replaceAll(/[\\:]/g, "/"))
    .replace(/\.(git|zip|tar(\.\w+)?|t\w?[gbx]z2?|tzst)$/i, "")
    .toLowerCase()
    .replaceAll(/[^a-z\d]+/g, "-")
    .replaceAll(/^-|-$/g, "");
}

function pathOf(address: PackageAddress): string {
  switch (address.kind) {
    case "registry":
      return address.module.split("/").slice(1).join("-");
    case "git":
      return address.url;
    case "http":
      return address.url.pathname;
    case "directory":
      return address.path;
  }
}

/** The registry's version, or else a git ref that is one, or else what the module's `package` block says. */
export function versionOf({ package: address }: ModuleSource, release?: string, declared?: string): string {
  if (release !== undefined) return cleanVersion(release) ?? coerceVersion(release)?.version ?? NO_VERSION;
  return (address.kind === "git" && cleanVersion(address.ref ?? "")) || (declared ?? NO_VERSION);
}
