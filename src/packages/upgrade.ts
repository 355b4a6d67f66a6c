import type { ModuleTree } from "../config/model.ts";
import { mergeHashes, overlap } from "../sources/providers/hashes.ts";
import { type Diagnostic, DiagnosticError, hasErrors } from "../syntax/diagnostic.ts";
import { Installation } from "./installation.ts";
import { EMPTY_LOCK, type LockedPackages, type ProviderLock, readProviderLock, writeProviderLock } from "./lock.ts";
import type { ProjectPlace } from "./project-place.ts";

export interface Upgraded {
  /** Versions by provider identity. */
  readonly before: ReadonlyMap<string, string>;
  readonly after: ReadonlyMap<string, string>;
  /** Whether a provider that runs through the bridge is to move, which only `pulumi install` can make it do. */
  readonly needsInstall: boolean;
}

/**
 * Chooses every version afresh, fetches what the driver runs, and writes the lock file. What `pulumi package add` added
 * stays. Throws a `DiagnosticError`, and then changes nothing.
 */
export async function upgradeProviders(
  programs: readonly { readonly directory: string; readonly tree: ModuleTree }[],
  place: ProjectPlace,
): Promise<Upgraded> {
  const old = (await readProviderLock(place.projectDirectory)) ?? EMPTY_LOCK;
  let lock = EMPTY_LOCK;
  let needsInstall = false;
  for (const { directory, tree } of programs) {
    const diagnostics: Diagnostic[] = [];
    const installation = await Installation.read(tree, { ...place, programDirectory: directory }, diagnostics, lock);
    await installation.obtain("upgrade");
    diagnostics.push(...installation.problems);
    if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
    lock = installation.updatedLock();
    needsInstall ||= installation.bridgeParameters.length > 0;
  }
  await writeProviderLock(place.projectDirectory, { ...lock, packages: keepingHashes(old, lock) });
  return { before: old.pins, after: lock.pins, needsInstall };
}

/** Other machines have recorded hashes too, which stay true for as long as the packages are the same. */
function keepingHashes(old: ProviderLock, { packages }: ProviderLock): Map<string, LockedPackages> {
  const kept = new Map(packages);
  for (const [address, { version, hashes }] of packages) {
    const before = old.packages.get(address)?.hashes ?? {};
    const isSame = Object.entries(hashes).some(([platform, list]) => overlap(list, before[platform] ?? []));
    if (isSame) kept.set(address, { version, hashes: mergeHashes(hashes, before) });
  }
  return kept;
}
