// Which components a package directory holds, and what they are called. Nothing is evaluated or fetched here.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { openDirectory } from "../config/files.ts";
import type { Settings } from "../config/model.ts";
import { loadModule } from "../config/module.ts";
import { findProgramFiles } from "../config/program-files.ts";
import type { ParameterizationSpec } from "../schema/spec.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors } from "../syntax/diagnostic.ts";

export const PLUGIN_FILE_NAME = "PulumiPlugin.yaml";

const DEFAULT_VERSION = "0.0.0-dev";
export const ROOT_COMPONENT: ComponentName = { module: "index", name: "Module" };
const NAME = /^[A-Za-z_][\w-]*$/;
/** How Pulumi names a directory of its plugin cache. One from git has the repository's address for a name. */
const CACHED_PLUGIN = /^resource-(?:.*\..*_)?(.+?)(?:\.git)?-v(\d+\.\d+\.\d+.*)$/;

export interface PackageIdentity {
  readonly name: string;
  readonly version: string;
  readonly description?: string;
  /** For a packaged module: the plugin, and what it is told. */
  readonly parameterization?: ParameterizationSpec;
}

/** The last two parts of a component's token. */
export interface ComponentName {
  readonly module: string;
  readonly name: string;
}

export interface ComponentPlace extends ComponentName {
  readonly directory: string;
}

export interface PackageLayout<Component = ComponentName> extends PackageIdentity {
  readonly components: readonly Component[];
}

/** Throws a `DiagnosticError` for a mistake in the root module's files. */
export function readLayout(directory: string): PackageLayout<ComponentPlace> {
  const diagnostics: Diagnostic[] = [];
  const { settings } = loadModule(openDirectory(directory, directory), diagnostics).module;
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  const root = {
    module: settings.component?.module ?? ROOT_COMPONENT.module,
    name: settings.component?.name ?? ROOT_COMPONENT.name,
  };
  return { ...identityOf(settings, directory), components: componentsIn(directory, root) };
}

/** The components of a package's directory. `names` are those of its root module. */
export function componentsIn(directory: string, names: ComponentName = ROOT_COMPONENT): ComponentPlace[] {
  const places = componentDirectories(directory).map((each) =>
    each === directory ? { ...names, directory } : submodule(each),
  );
  // Of two with one token the first is kept, so the root always is.
  return places.filter((place, index) => places.findIndex((other) => isSame(other, place)) === index);
}

export function isSame(a: ComponentName, b: ComponentName): boolean {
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
  return { module: basename(directory).toLowerCase().replace(/[_. ]/g, "-"), name: ROOT_COMPONENT.name, directory };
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
