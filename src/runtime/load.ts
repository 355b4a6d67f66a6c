// The one way from a directory to a checked program, for every way in.

import { checkProgram } from "../check/check.ts";
import type { CheckedProgram } from "../check/checked-program.ts";
import { openPackagesAtHand, PackagesAtHand } from "../check/missing-schemas.ts";
import type { LoadedProgram, LoadOptions } from "../config/load.ts";
import { loadProgram, withEveryCall } from "../config/load.ts";
import type { Packages, PackagesOptions } from "../packages/packages.ts";
import { openPackages } from "../packages/packages.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import { openModuleResolver } from "../sources/resolver.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { collectThrown, hasErrors } from "../syntax/diagnostic.ts";
import type { RunSettings } from "./core/run-settings.ts";

/** What loading and checking take from their surroundings. None of it needs a stack. */
export type InspectSettings = Pick<
  RunSettings,
  | "projectDirectory"
  | "programDirectory"
  | "packaged"
  | "providerLock"
  | "environment"
  | "installDirectory"
  | "schemas"
  | "signal"
> &
  Pick<ProjectPlace, "progress"> &
  Pick<PackagesOptions, "keepLibrary"> &
  Pick<LoadOptions, "unsaved" | "readModule">;

/**
 * What a way in may do for the modules and providers that a program needs.
 * - `record`: fetch them, give each call of a module its copy, and write both lock files.
 * - `record modules`: the same, but leave the providers' lock file as it is.
 * - `copy modules`: the same, but write neither lock file.
 * - `fetch`: fetch them, and write nothing into the project.
 * - `offline`: make do with what is on this machine. What is missing is a warning.
 */
export type Access = "record" | "record modules" | "copy modules" | "fetch" | "offline";

export type Loading = Omit<LoadOptions, "directory" | "resolveRemote">;

/** Reads the root module and all that it calls. */
export async function loadRoot(
  settings: Omit<InspectSettings, "schemas">,
  access: Access,
  loading: Loading,
): Promise<LoadedProgram> {
  const { projectDirectory, programDirectory: directory, environment, signal, unsaved, readModule } = settings;
  if (settings.packaged) {
    const context = loading.context ?? { baseDirectory: directory, preview: true, startedAt: new Date() };
    return settings.packaged.load({ ...loading, context });
  }
  const records = access === "record" || access === "record modules";
  const resolver = openModuleResolver({
    projectDirectory,
    environment,
    signal,
    offline: access === "offline",
    copies: records || access === "copy modules" ? "make" : "use",
    isPackage: loading.mode === "component",
  });
  const loaded = await loadProgram({ ...loading, directory, unsaved, readModule, resolveRemote: resolver.resolve });
  if (records && !hasErrors(loaded.diagnostics)) await resolver.saveLock();
  return access === "offline" ? { ...loaded, tree: withEveryCall(loaded.tree) } : loaded;
}

export interface Checking<Result> {
  readonly access: Access;
  /** Set when the root module runs as a component. */
  readonly componentName?: string;
  /** Further checks, which are made even if the program has errors. */
  alsoCheck?(diagnostics: Diagnostic[]): Promise<void>;
  /** Is called only for a program without errors, while its packages are open. */
  work(program: CheckedProgram): Promise<Result>;
}

/**
 * Checks a loaded program against its providers' schemas, and hands it to the work. Every problem is added to the
 * diagnostics of `loaded`. Gives undefined if the work was not done, and rejects only for a bug of ours.
 */
export async function withCheckedProgram<Result>(
  loaded: LoadedProgram,
  settings: InspectSettings,
  { access, componentName, alsoCheck, work }: Checking<Result>,
): Promise<Result | undefined> {
  const { tree, diagnostics } = loaded;
  // The providers of a program that was read only in part would give errors that are not the user's, and are not
  // fetched.
  const isWhole = !hasErrors(diagnostics);
  const found = isWhole ? diagnostics : [];
  const options = { ...settings, tree, source: settings.schemas, readOnly: access !== "record" };
  let packages: Packages | undefined;
  try {
    packages = await (access === "offline" || !isWhole ? openPackagesAtHand : openPackages)(options, found);
    const program = await checkProgram(loaded, packages, diagnostics, componentName);
    await alsoCheck?.(diagnostics);
    return hasErrors(diagnostics) ? undefined : await work(program);
  } catch (cause) {
    collectThrown(cause, diagnostics);
    return undefined;
  } finally {
    if (packages instanceof PackagesAtHand) diagnostics.push(...packages.warnings.values());
    packages?.close();
  }
}
