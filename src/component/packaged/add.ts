// `pulumi package add`, `pulumi install` and `pulumi package get-schema` all give the plugin the same arguments.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_FILE_NAMES } from "../../packages/project-file.ts";
import type { InspectSettings } from "../../runtime/load.ts";
import { redact } from "../../sources/redact.ts";
import { DiagnosticError, error, warning } from "../../syntax/diagnostic.ts";
import { renderDiagnostic } from "../../syntax/render.ts";
import { readArguments } from "./arguments.ts";
import { type LockedPackage, PACKAGE_LOCK_FILE_NAME, readPackageLock, recordPackage } from "./lock.ts";
import { packModule } from "./pack.ts";
import type { Parameter } from "./parameter.ts";
import type { PackagePins } from "./pins.ts";

const IF_EXPECTED = `If you expect the change, remove the package from ${PACKAGE_LOCK_FILE_NAME} and add it again.`;

/**
 * Makes the package that the arguments ask for. Only `pulumi package add` chooses versions afresh; every other command
 * keeps to the lock file. `command` is the CLI's command line, or empty. Rejects with a `DiagnosticError`.
 */
export async function packageFor(
  args: readonly string[],
  command: readonly string[],
  settings: InspectSettings,
): Promise<Parameter> {
  const { projectDirectory } = settings;
  const wanted = readArguments(args);
  const { constraint } = wanted;
  const source = redact(wanted.source);
  const subcommand = command.includes("package") ? command[command.indexOf("package") + 1] : undefined;
  const isAdding = subcommand === "add";
  if (isAdding && source !== wanted.source) settings.progress?.(renderDiagnostic(CREDENTIAL_IN_SOURCE, {}));

  const lock = await readPackageLock(projectDirectory);
  const isFor = ([name, each]: [string, LockedPackage]): boolean =>
    name === (wanted.name ?? name) && each.source === source && each.constraint === constraint;
  const [, locked] = [...lock].find(isFor) ?? [];
  const parameter = await packModule(wanted, isAdding ? undefined : locked, settings).catch(withOwnHints);
  const { name, modules, providers, hashes } = parameter;
  refuseChangedReleases(lock.get(name), parameter);

  const isProject = PROJECT_FILE_NAMES.some((file) => existsSync(join(projectDirectory, file)));
  if (isProject && (isAdding || subcommand === undefined))
    await recordPackage(projectDirectory, name, { source, constraint, modules, providers, hashes });
  return parameter;
}

const CREDENTIAL_IN_SOURCE = warning(
  "The source may hold a credential",
  "It stays out of the package, but the Pulumi CLI writes the whole source into Pulumi.yaml.",
  undefined,
  "Give a credential to git's credential helper, or put it in .netrc.",
);

/** A branch may move, but a registry's release never should. */
function refuseChangedReleases(before: PackagePins | undefined, after: PackagePins): void {
  for (const { source, version, content } of after.modules) {
    const earlier = before?.modules.find((pin) => pin.source === source && pin.version === version);
    if (version === undefined || !earlier || earlier.content === content) continue;
    const detail = `The lock file has ${earlier.content} for ${source} ${version}, but the download is ${content}.`;
    throw new DiagnosticError(error("Module has changed", detail, undefined, IF_EXPECTED));
  }
}

/** Downloads are worded for an HCL program, whose lock files `pulumi-hcl upgrade` renews. */
function withOwnHints(cause: unknown): never {
  if (!(cause instanceof DiagnosticError)) throw cause;
  throw new DiagnosticError(
    cause.diagnostics.map((each) =>
      each.hint?.includes("pulumi-hcl upgrade") ? { ...each, hint: IF_EXPECTED } : each,
    ),
  );
}
