import { openPackagesAtHand } from "../../check/missing-schemas.ts";
import { openDirectory } from "../../config/files.ts";
import type { ModuleTree } from "../../config/model.ts";
import type { LoadedModule } from "../../config/module.ts";
import { readRootValues } from "../../config/root-values.ts";
import { type LoadedTree, publicTree, TreeLoader } from "../../config/tree-loader.ts";
import type { Packages } from "../../packages/packages.ts";
import type { ValidateSettings } from "../../runtime/validate.ts";
import { openModuleResolver } from "../../sources/resolver.ts";
import { DiagnosticError } from "../../syntax/diagnostic.ts";
import type { MendedModule, Modules } from "./modules.ts";

/** A module where it is called. */
export interface ModuleNode extends Pick<LoadedTree, "scope"> {
  readonly loaded: MendedModule;
  readonly children: ReadonlyMap<string, ModuleNode>;
  readonly caller?: { readonly node: ModuleNode; readonly name: string };
  /** It is part of a package that was fetched. */
  readonly isRemote: boolean;
}

/** A root module and all that it calls, mended and not checked. */
export interface Program {
  readonly settings: ValidateSettings;
  readonly tree: ModuleTree;
  readonly root: ModuleNode;
  /** The root comes first. */
  readonly nodes: readonly ModuleNode[];
  /** Undefined if a lock file or the like is damaged, which the diagnostics tell. */
  packages(): Promise<Packages | undefined>;
}

/** Throws what the file system throws if the root cannot be read. */
export async function readProgram(settings: ValidateSettings, modules: Modules): Promise<Program> {
  const { programDirectory, unsaved, environment } = settings;
  const directory = openDirectory(programDirectory, programDirectory, unsaved);
  const loaded = modules.load(directory);
  const read = new Map<LoadedModule, MendedModule>([[loaded, loaded]]);
  const resolver = openModuleResolver({ ...settings, offline: true });
  const remoteCalls = new Set<string>();
  const loader = new TreeLoader(
    loaded,
    {
      unsaved,
      context: { baseDirectory: programDirectory, preview: true, startedAt: new Date() },
      resolveRemote(request) {
        remoteCalls.add(request.path.join("."));
        return resolver.resolve(request);
      },
      readModule(called) {
        const module = modules.load(called);
        read.set(module, module);
        return module;
      },
    },
    true,
    [],
  );
  const tree = await loader.load(readRootValues(loaded, directory, { environment }, "unknown", []));

  const nodes: ModuleNode[] = [];
  const addNode = (from: LoadedTree, caller?: ModuleNode["caller"]): ModuleNode => {
    const children = new Map<string, ModuleNode>();
    const isRemote = caller?.node.isRemote || remoteCalls.has(from.path.join("."));
    const node = { loaded: read.get(from.loaded) ?? loaded, scope: from.scope, children, caller, isRemote };
    nodes.push(node);
    for (const [name, child] of from.children) children.set(name, addNode(child, { node, name }));
    return node;
  };
  return reopened({ settings, root: addNode(tree), nodes, tree: publicTree(tree) });
}

/** The program for another request, by which time the schemas that it had may have been closed. */
export function reopened(program: Omit<Program, "packages">): Program {
  const { settings, tree } = program;
  let packages: Promise<Packages | undefined> | undefined;
  return {
    ...program,
    packages() {
      packages ??= openPackagesAtHand({ ...settings, tree, source: settings.schemas, readOnly: true }, []).catch(
        unlessMistake,
      );
      return packages;
    },
  };
}

export function directoryOf({ loaded }: ModuleNode): string {
  return loaded.module.directory;
}

/** For a `catch`: a user's mistake gives nothing, since the diagnostics tell of it. */
export function unlessMistake(cause: unknown): undefined {
  if (!(cause instanceof DiagnosticError)) throw cause;
}
