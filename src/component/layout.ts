// Which components a package directory holds, and what they are called. Nothing is evaluated or fetched here.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { openDirectory } from "../config/files.ts";
import type { Settings } from "../config/model.ts";
import { loadModule } from "../config/module.ts";
import { findProgramFiles } from "../config/program-files.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";

export const PLUGIN_FILE_NAME = "PulumiPlugin.yaml";

const DEFAULT_VERSION = "0.0.0-dev";
const DEFAULT_COMPONENT = "Module";
const DEFAULT_MODULE = "index";
const NAME = /^[A-Za-z_][\w-]*$/;
/** How Pulumi names a directory of its plugin cache. One from git has the repository's address for a name. */
const CACHED_PLUGIN = /^resource-(?:.*\..*_)?(.+?)(?:\.git)?-v(\d+\.\d+\.\d+.*)$/;

export interface PackageIdentity {
  readonly name: string;
  readonly version: string;
}

export interface ComponentPlace {
  /** The last two parts of its token. */
  readonly module: string;
  readonly name: string;
  readonly directory: string;
}

export interface PackageLayout extends PackageIdentity {
  readonly components: readonly ComponentPlace[];
}

/** Throws a `DiagnosticError` for a mistake in the root module's files. */
export function readLayout(directory: string): PackageLayout {
  const diagnostics: Diagnostic[] = [];
  const { settings } = loadModule(openDirectory(directory, directory), diagnostics).module;
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  const root = {
    module: settings.component?.module ?? DEFAULT_MODULE,
    name: settings.component?.name ?? DEFAULT_COMPONENT,
    directory,
  };
  const places = componentDirectories(directory).map((each) => (each === directory ? root : submodule(each)));
  // Of two with one token the first is kept, so the root always is.
  const components = places.filter((place, index) => places.findIndex((other) => isSame(other, place)) === index);
  return { ...identityOf(settings, directory), components };
}

export function isSame(a: Omit<ComponentPlace, "directory">, b: Omit<ComponentPlace, "directory">): boolean {
  return a.module === b.module && a.name === b.name;
}

/** The root module, unless it is only a home for others, and each module in `modules/`. */
export function componentDirectories(directory: string): string[] {
  const parent = join(directory, "modules");
  const names = existsSync(parent) && statSync(parent).isDirectory() ? readdirSync(parent).sort() : [];
  const submodules = names
    .map((name) => join(parent, name))
    .filter((path) => NAME.test(submodule(path).module) && hasProgram(path));
  return submodules.length > 0 && !hasProgram(directory) ? submodules : [directory, ...submodules];
}

function submodule(directory: string): ComponentPlace {
  return { module: basename(directory).toLowerCase().replace(/[_. ]/g, "-"), name: DEFAULT_COMPONENT, directory };
}

function hasProgram(directory: string): boolean {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return false;
  return findProgramFiles(openDirectory(directory, directory), []).files.length > 0;
}

function identityOf(settings: Settings, directory: string): PackageIdentity {
  const [, directoryName = basename(directory), installedVersion] = CACHED_PLUGIN.exec(basename(directory)) ?? [];
  const name = settings.package?.name ?? directoryName;
  if (NAME.test(name)) return { name, version: settings.package?.version ?? installedVersion ?? DEFAULT_VERSION };
  throw new DiagnosticError(
    error(
      "Invalid package name",
      `The package would be named after its directory, but ${JSON.stringify(name)} cannot name a package.`,
      (settings.package ?? settings.component)?.range,
      'Give it a name: pulumi { package { name = "my-package" } }.',
    ),
  );
}
