import { realpathSync } from "node:fs";
import path from "node:path";
import { relativeFrom, resolveFrom } from "../functions/files/paths.ts";
import { type Diagnostic, DiagnosticError, error, hasErrors, warning } from "../syntax/diagnostic.ts";
import { placeOf } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import type { EarlyScope } from "./early-scope.ts";
import { earlyText, type Surroundings, scopeOfCall, variablesOfCall } from "./early-values.ts";
import { openDirectory, reasonOf, type UnsavedFiles } from "./files.ts";
import type { Located, ModuleCall, ModuleTree } from "./model.ts";
import { type LoadedModule, loadModule } from "./module.ts";
import type { RemoteModuleResolver } from "./module-source.ts";
import type { RootValue } from "./root-values.ts";

/** Far above real use. A few modules that each call the next twice would otherwise fill memory. */
const MAX_MODULE_CALLS = 100_000;
export const LOCAL_SOURCE = /^\.\.?([/\\]|$)/;

export interface TreeOptions extends Surroundings {
  readonly resolveRemote?: RemoteModuleResolver;
  readonly unsaved?: UnsavedFiles;
  /** Takes the place of `loadModule`, for a process that keeps the modules it has read. */
  readonly readModule?: typeof loadModule;
}

/** A node of the tree, with what only the static checks need. */
export interface LoadedTree extends Omit<ModuleTree, "module" | "children"> {
  readonly loaded: LoadedModule;
  readonly children: ReadonlyMap<string, LoadedTree>;
  /** Knows what follows from the root's values alone. */
  readonly scope: EarlyScope;
}

interface Caller extends Omit<LoadedTree, "children"> {
  readonly parent?: Caller;
  /** The fetched package that the module is part of. */
  readonly packageDirectory?: string;
  readonly packageCopy?: string;
}

type Location = Pick<Caller, "packageDirectory" | "packageCopy"> & { source: string; directory: string };

export function publicTree({ loaded, scope: _, children, ...call }: LoadedTree): ModuleTree {
  const entries = [...children].map(([name, child]) => [name, publicTree(child)] as const);
  return { ...call, module: loaded.module, children: new Map(entries) };
}

/** Follows the module calls down from the root. A call that cannot be followed is reported and has no node. */
export class TreeLoader {
  readonly #root: LoadedModule;
  readonly #options: TreeOptions;
  readonly #tolerant: boolean;
  readonly #diagnostics: Diagnostic[];
  /** By real path. */
  readonly #modules = new Map<string, LoadedModule>();
  readonly #realRoot: string;
  /** A source that is unknown may then follow from an error that is already reported. */
  readonly #rootHasErrors: boolean;
  #calls = 0;

  /** When `tolerant`, a module that cannot be found for want of a value or a resolver is only a warning. */
  constructor(root: LoadedModule, options: TreeOptions, tolerant: boolean, diagnostics: Diagnostic[]) {
    this.#root = root;
    this.#options = options;
    this.#tolerant = tolerant;
    this.#diagnostics = diagnostics;
    this.#rootHasErrors = hasErrors(diagnostics);
    this.#realRoot = root.module.moduleCalls.size > 0 ? realpathSync(root.module.directory) : root.module.directory;
    this.#modules.set(this.#realRoot, root);
  }

  load(rootValues: ReadonlyMap<string, RootValue>): Promise<LoadedTree> {
    const { module } = this.#root;
    const { fetched } = this.#options;
    const copy = fetched && directoryInCopy({ ...fetched, directory: module.directory });
    const scope = scopeOfCall({ module, copy }, module, (name) => rootValues.get(name)?.value, this.#options);
    return this.#loadCalls({ ...fetched, loaded: this.#root, path: [], scope, copy });
  }

  async #loadCalls(caller: Caller): Promise<LoadedTree> {
    const calls = [...caller.loaded.module.moduleCalls.values()];
    const trees = await Promise.all(calls.map((call) => this.#loadCall(call, caller)));
    const children = new Map<string, LoadedTree>();
    for (const tree of trees) if (tree) children.set(tree.path.at(-1) ?? "", tree);
    const { loaded, source, copy, scope } = caller;
    return {
      loaded,
      path: caller.path,
      source,
      copy,
      scope,
      children,
      requiredVersionRange: this.#requiredVersionRange(caller),
    };
  }

  async #loadCall(call: ModuleCall, parent: Caller): Promise<LoadedTree | undefined> {
    if (++this.#calls > MAX_MODULE_CALLS + 1) return undefined;
    try {
      if (this.#calls > MAX_MODULE_CALLS) {
        const detail = `A program may have ${MAX_MODULE_CALLS} module calls, counting those inside each call of a module.`;
        throw new DiagnosticError(error("Too many module calls", detail, call.range));
      }
      const callPath = [...parent.path, call.name];
      const location = await this.#locate(call, callPath, parent);
      const { source, directory, packageDirectory, packageCopy } = location;
      const loaded = this.#moduleIn(directory, call, packageDirectory);
      rejectRecursion(loaded, call, parent);
      const variables = variablesOfCall(call, loaded.module, parent.scope);
      const copy = directoryInCopy(location);
      const scope = scopeOfCall({ module: loaded.module, copy }, this.#root.module, variables, this.#options);
      return await this.#loadCalls({
        loaded,
        path: callPath,
        source,
        copy,
        scope,
        parent,
        packageDirectory,
        packageCopy,
      });
    } catch (cause) {
      return this.#report(cause);
    }
  }

  async #locate(call: ModuleCall, callPath: readonly string[], parent: Caller): Promise<Location> {
    const source = this.#textOf("source", call, parent.scope);
    const version = this.#textOf("version", call, parent.scope);
    const { range } = call.source;
    if (!source) throw new DiagnosticError(error("Invalid module source", "The source is null or empty.", range));
    if (!LOCAL_SOURCE.test(source)) {
      const { resolveRemote } = this.#options;
      const request = { path: callPath, rootDirectory: this.#root.module.directory, source, version, range };
      if (resolveRemote) return { source, ...(await resolveRemote(request)) };
      throw this.#leftOut(call, "its source is remote, and this command fetches nothing", call.source);
    }
    if (call.version && version !== undefined) {
      const detail = `The source on ${placeOf(range)} is a local directory, which has no versions.`;
      this.#diagnostics.push(error("Invalid module version", detail, call.version.range, "Remove the version."));
    }
    const directory = resolveFrom(parent.loaded.module.directory, source.replaceAll("\\", "/"));
    return { source, directory, packageDirectory: parent.packageDirectory, packageCopy: parent.packageCopy };
  }

  #requiredVersionRange({ loaded, scope }: Caller): Located<string> | undefined {
    const expression = loaded.module.settings.requiredVersionRange;
    if (!expression) return undefined;
    try {
      const value = earlyText(expression, "required_version_range", scope);
      if (value === undefined && !this.#tolerant && !this.#rootHasErrors) {
        const detail = "The range may use variables and locals, but nothing that is known only when the program runs.";
        this.#diagnostics.push(error("Invalid required_version_range", detail, expression.range));
      }
      return value ? { value, range: expression.range } : undefined;
    } catch (cause) {
      return this.#report(cause);
    }
  }

  #report(cause: unknown): undefined {
    if (!(cause instanceof DiagnosticError)) throw cause;
    for (const problem of cause.diagnostics) this.#diagnostics.push(problem);
  }

  /** Undefined for null. */
  #textOf(name: "source" | "version", call: ModuleCall, scope: EarlyScope): string | undefined {
    const expression = call[name];
    if (!expression) return undefined;
    const text = earlyText(expression, `module ${name}`, scope);
    if (text !== undefined) return text ?? undefined;
    if (this.#rootHasErrors) throw new DiagnosticError([]);
    throw this.#leftOut(call, `its ${name} is not known before the program runs`, expression);
  }

  #leftOut({ name }: ModuleCall, reason: string, { range }: Expression): DiagnosticError {
    if (this.#tolerant) {
      return new DiagnosticError(warning("Module left out", `The module "${name}" is left out: ${reason}.`, range));
    }
    const hint = "A source and a version may use variables and locals, but no resource, data source or module output.";
    return new DiagnosticError(
      error("Module not found", `The module "${name}" cannot be loaded: ${reason}.`, range, hint),
    );
  }

  #moduleIn(directory: string, call: ModuleCall, packageDirectory: string | undefined): LoadedModule {
    const root = this.#root.module.directory;
    const attempt = <T>(action: () => T): T => {
      try {
        return action();
      } catch (cause) {
        const detail = `The directory ${relativeFrom(root, directory)} of the module "${call.name}" cannot be read: ${reasonOf(cause)}.`;
        const hint = "A local source starts from the directory of the file that holds it.";
        throw new DiagnosticError(error("Unreadable module directory", detail, call.source.range, hint));
      }
    };
    const real = attempt(() => realpathSync(directory));
    if (packageDirectory !== undefined && !isInside(realpathSync(packageDirectory), real)) {
      const detail = `The source of the module "${call.name}" leads out of the package that was fetched.`;
      throw new DiagnosticError(error("Module source leaves its package", detail, call.source.range));
    }
    const known = this.#modules.get(real);
    if (known) return known;
    // Under the root's own spelling, which may pass through a symbolic link, so that relative paths stay short.
    const shown = isInside(this.#realRoot, real) ? path.join(root, path.relative(this.#realRoot, real)) : real;
    const loaded = (this.#options.readModule ?? loadModule)(
      attempt(() => openDirectory(shown, root, this.#options.unsaved)),
      this.#diagnostics,
    );
    this.#modules.set(real, loaded);
    if (!loaded.hasFiles && loaded.isComplete) {
      const detail = `The directory of the module "${call.name}" has no .hcl or .tf file, so the module declares nothing.`;
      this.#diagnostics.push(warning("Empty module", detail, call.source.range, "Check the source."));
    }
    return loaded;
  }
}

/** As in Terraform, links are followed in a local source, but not in the path after `//`. */
function directoryInCopy({ source, directory, packageDirectory, packageCopy }: Location): string | undefined {
  if (packageDirectory === undefined || packageCopy === undefined) return undefined;
  const inside = LOCAL_SOURCE.test(source)
    ? path.relative(realpathSync(packageDirectory), realpathSync(directory))
    : path.relative(packageDirectory, directory);
  return path.join(packageCopy, inside).split(path.sep).join("/");
}

function rejectRecursion(loaded: LoadedModule, call: ModuleCall, parent: Caller): void {
  for (let caller: Caller | undefined = parent; caller; caller = caller.parent) {
    if (caller.loaded !== loaded) continue;
    const outer = caller.path.length === 0 ? "the root module" : caller.path.map((name) => `module.${name}`).join(".");
    const detail = `The source of the module "${call.name}" is the directory of ${outer}, so the calls would never end.`;
    throw new DiagnosticError(error("Module calls itself", detail, call.source.range));
  }
}

export function isInside(parent: string, directory: string): boolean {
  const relative = path.relative(parent, directory);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}
