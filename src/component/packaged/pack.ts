// From a module's address to the plugin's parameter.

import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { LOCAL_SOURCE } from "../../config/tree-loader.ts";
import { relativeFrom } from "../../functions/files/paths.ts";
import { type ProviderLock, readIntactProviderLock } from "../../packages/lock.ts";
import type { InspectSettings } from "../../runtime/load.ts";
import { parseSource } from "../../sources/address.ts";
import { Installer } from "../../sources/installer.ts";
import { type Pin, pinKey } from "../../sources/lock-file.ts";
import { redact } from "../../sources/redact.ts";
import { DiagnosticError, warning } from "../../syntax/diagnostic.ts";
import { renderDiagnostic } from "../../syntax/render.ts";
import { groupedBy } from "../../values/memoize.ts";
import { type ComponentPlace, componentsIn, isSame, ROOT_COMPONENT } from "../layout.ts";
import { checkName, nameOfSource, versionOf, type Wanted } from "./arguments.ts";
import { readFileSet } from "./file-set.ts";
import { type GatheredCall, type GatheredComponent, type Gathering, gatherComponent } from "./gather.ts";
import type { PackedCall, PackedFile, Parameter } from "./parameter.ts";
import { hasComponent, type PackagePins, packagePins, providerLockOf } from "./pins.ts";

/** With `pins`, gives the very same modules and providers or fails. Rejects with a `DiagnosticError`. */
export async function packModule(
  wanted: Wanted,
  pins: PackagePins | undefined,
  settings: InspectSettings,
): Promise<Parameter> {
  const { projectDirectory } = settings;
  const installer = new Installer({ ...settings, pins: new Map(pins?.modules.map((pin) => [pinKey(pin), pin])) });
  const source = absoluteSource(wanted.source, projectDirectory);
  const { constraint } = wanted;
  const fetched = await installer.resolve({ path: [], rootDirectory: projectDirectory, source, version: constraint });
  const [release]: Iterable<Pin | undefined> = installer.pins.values();
  const parsed = parseSource(source);
  const isLocal = parsed.package.kind === "directory" && parsed.package.path === fetched.packageDirectory;
  const download = isLocal ? undefined : realpathSync(fetched.packageDirectory);
  const gathering = {
    ...settings,
    installer,
    root: { source: wanted.source, constraint, download },
    sources: new Set<string>(),
  };
  const components = await gatherAll(componentsIn(fetched.directory), pins, gathering);

  const all = [...components.values()];
  const declared = components.get(ROOT_COMPONENT.module)?.tree.module.settings.package;
  const name = wanted.name ?? declared?.name ?? nameOfSource(parsed);
  checkName(
    name,
    all.flatMap(({ providerNames }) => providerNames),
  );
  const locks = new Map(Array.from(components, ([component, { providerLock }]) => [component, providerLock]));
  return {
    name,
    version: versionOf(parsed, release?.version, declared?.version),
    ...packagePins(installer.pins.values(), locks),
    ...packFiles(
      all.flatMap(({ calls }) => calls),
      [...gathering.sources],
    ),
  };
}

/** A relative path starts at the project, so that it means the same to `pulumi install`. */
function absoluteSource(source: string, projectDirectory: string): string {
  return LOCAL_SOURCE.test(source)
    ? source.replace(/^.*?(?=\/\/|$)/, (path) => resolve(projectDirectory, path))
    : source;
}

/**
 * One after another, so that the components share a provider's version where they can. That is the caller's own if it
 * has one, since its providers may then be passed to the module.
 */
async function gatherAll(
  places: readonly ComponentPlace[],
  pins: PackagePins | undefined,
  gathering: Gathering,
): Promise<Map<string, GatheredComponent>> {
  const components = new Map<string, GatheredComponent>();
  let shared = await readIntactProviderLock(gathering.projectDirectory);
  for (const place of places) {
    const isPinned = pins !== undefined && hasComponent(pins, place.module);
    const providerLock = isPinned ? providerLockOf(pins, place.module) : shared;
    try {
      const component = await gatherComponent(place, { ...gathering, providerLock });
      components.set(place.module, component);
      shared = combined(shared, component.providerLock);
    } catch (cause) {
      const isLastChance = components.size === 0 && place === places.at(-1);
      if (!(cause instanceof DiagnosticError) || isPinned || isLastChance || isSame(place, ROOT_COMPONENT)) throw cause;
      const [first] = cause.diagnostics;
      const leftOut = warning(
        `The submodule ${place.module} is left out`,
        `${first?.summary}. ${first?.detail}`,
        first?.range,
        first?.hint,
      );
      gathering.progress?.(renderDiagnostic(leftOut, {}));
    }
  }
  return components;
}

function combined(earlier: ProviderLock, later: ProviderLock): ProviderLock {
  return {
    pins: new Map([...later.pins, ...earlier.pins]),
    packages: new Map([...later.packages, ...earlier.packages]),
  };
}

/** The calls into one download share its file set. */
function packFiles(
  gathered: readonly GatheredCall[],
  sources: readonly string[],
): Pick<Parameter, "calls" | "fileSets"> {
  const calls: PackedCall[] = [];
  const fileSets: PackedFile[][] = [];
  for (const [download, group] of groupedBy(gathered, (call) => call.download)) {
    const modules = new Set(group.flatMap(({ directories }) => directories));
    const { root, files } = readFileSet({ modules, download, sources });
    for (const { key, source, constraint, directories } of group) {
      const directory = relativeFrom(root, directories[0] ?? root);
      calls.push({ key, source: redact(source), constraint, fileSet: fileSets.length, directory });
    }
    fileSets.push(files);
  }
  return { calls, fileSets };
}
