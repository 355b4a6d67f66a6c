import { realpathSync } from "node:fs";
import { loadProgram } from "../../config/load.ts";
import type { ModuleTree } from "../../config/model.ts";
import type { FetchedModule, RemoteModuleRequest } from "../../config/module-source.ts";
import { Installation } from "../../packages/installation.ts";
import type { ProviderLock } from "../../packages/lock.ts";
import { providerIdentity } from "../../packages/provider-source.ts";
import type { PackagedModule } from "../../runtime/core/run-settings.ts";
import { type InspectSettings, loadRoot } from "../../runtime/load.ts";
import type { Installer } from "../../sources/installer.ts";
import { DiagnosticError, error, hasErrors } from "../../syntax/diagnostic.ts";
import type { ComponentPlace } from "../layout.ts";
import { signatureOf } from "../signature.ts";

/** A module that is not reached by a relative path, with the real directories of those that are reached from it. */
export interface GatheredCall {
  readonly key: string;
  readonly source: string;
  readonly constraint?: string;
  /** Its real path. Absent for a local root module, whose relative sources may lead anywhere. */
  readonly download?: string;
  /** Its own comes first. */
  readonly directories: string[];
}

export interface GatheredComponent {
  readonly tree: ModuleTree;
  readonly calls: readonly GatheredCall[];
  readonly providerLock: ProviderLock;
  /** The packages of its providers. */
  readonly providerNames: readonly string[];
}

export interface Gathering extends InspectSettings {
  readonly installer: Installer;
  readonly root: Pick<GatheredCall, "source" | "constraint" | "download">;
  /** Takes the source of every call, also in a component that fails. */
  readonly sources: Set<string>;
}

/**
 * Fetches all the modules and providers that one component needs, and checks it. A provider keeps its version in
 * `settings.providerLock` if that fits. Rejects with a `DiagnosticError`.
 */
export async function gatherComponent(place: ComponentPlace, settings: Gathering): Promise<GatheredComponent> {
  const { root, installer, sources } = settings;
  const resolved = new Map<string, Gathering["root"]>([["", root]]);
  const resolveRemote = async (request: RemoteModuleRequest): Promise<FetchedModule> => {
    const { path, source, version: constraint } = request;
    sources.add(source);
    const fetched = await installer.resolve(request);
    resolved.set(path.join("."), { source, constraint, download: realpathSync(fetched.packageDirectory) });
    return fetched;
  };
  const fetched = { source: root.source, packageDirectory: root.download };
  const packaged: PackagedModule = {
    load: (loading) => loadProgram({ ...loading, directory: place.directory, fetched, resolveRemote }),
  };
  const { tree, diagnostics } = await loadRoot({ ...settings, packaged }, "fetch", {
    mode: "inspect",
    inputs: new Map(),
  });
  const installation = await Installation.read(tree, settings, diagnostics);
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics.filter(({ severity }) => severity === "error"));
  const calls = callsIn(tree, place.module, resolved);

  const failures = await installation.obtain("fetch");
  if (failures.length > 0) throw new DiagnosticError(failures);
  const required = installation.requirements.all.map(({ source }) => source);
  const providerLock = lockOf(new Set(required.map(({ id }) => providerIdentity(id))), installation.updatedLock());
  await signatureOf({ ...settings, packaged, providerLock });
  return { tree, calls, providerLock, providerNames: required.map(({ name }) => name) };
}

function callsIn(
  root: ModuleTree,
  component: string,
  resolved: ReadonlyMap<string, Gathering["root"]>,
): GatheredCall[] {
  const calls: GatheredCall[] = [];
  const pending: [ModuleTree, GatheredCall?][] = [[root]];
  for (const [{ module, path, children }, outer] of pending) {
    const own = resolved.get(path.join("."));
    const call = own ? { ...own, key: [component, ...path].join("."), directories: [] } : outer;
    if (own && call) calls.push(call);
    call?.directories.push(realpathSync(module.directory));
    for (const { name, source } of module.moduleCalls.values()) {
      const child = children.get(name);
      if (child) pending.push([child, call]);
      else {
        const detail = `The source or version of the module "${name}" depends on an input that has no default.`;
        const hint = "A package holds all its modules, so each must be known when the package is made.";
        throw new DiagnosticError(error("Module cannot be packaged", detail, source.range, hint));
      }
    }
  }
  return calls;
}

function lockOf(identities: ReadonlySet<string>, { pins, packages }: ProviderLock): ProviderLock {
  return {
    pins: new Map([...pins].filter(([identity]) => identities.has(identity))),
    packages: new Map([...packages].filter(([address]) => identities.has(providerIdentity(address)))),
  };
}
