import type { RemoteModuleResolver } from "../config/module-source.ts";
import type { Installer } from "./installer.ts";
import type { ResolverOptions, SaveOptions } from "./resolver-options.ts";

export interface ModuleResolver {
  readonly resolve: RemoteModuleResolver;
  /** Records what was resolved, and writes only if that is news. Rejects with a `DiagnosticError`. */
  saveLock(options?: SaveOptions): Promise<void>;
}

/** Loads and reads nothing until the first remote module is asked for. */
export function openModuleResolver(options: ResolverOptions): ModuleResolver {
  let installer: Promise<Installer> | undefined;
  const open = (): Promise<Installer> => {
    installer ??= import("./installer.ts").then(({ Installer }) => new Installer(options));
    return installer;
  };
  return {
    resolve: async (request) => (await open()).resolve(request),
    saveLock: async (saving = {}) => {
      if (installer !== undefined || saving.prune) await (await open()).saveLock(saving);
    },
  };
}
