// What a packaged module has resolved to. The plugin's parameter and the project's lock file both hold it.

import type { LockedPackages, ProviderLock } from "../../packages/lock.ts";
import { providerIdentity } from "../../packages/provider-source.ts";
import { entriesOf, itemsOf, member, textMember } from "../../sources/json.ts";
import { type Pin, readPin } from "../../sources/lock-file.ts";
import { readPlatformHashes } from "../../sources/providers/hashes.ts";

export interface PackagePins {
  readonly modules: readonly Pin[];
  /** By the middle part of each component's token: the versions of its providers, by identity. */
  readonly providers: Readonly<Record<string, Readonly<Record<string, string>>>>;
  readonly hashes: readonly (LockedPackages & { readonly address: string })[];
}

/** Undefined when the document is damaged. */
export function readPackagePins(document: unknown): PackagePins | undefined {
  const modules = itemsOf(document, "modules").map(readPin);
  const hashes = itemsOf(document, "hashes").map((entry) => {
    const [address, version] = [textMember(entry, "address"), textMember(entry, "version")];
    const byPlatform = readPlatformHashes(member(entry, "hashes"));
    return address && version && byPlatform ? { address, version, hashes: byPlatform } : undefined;
  });
  const providers = entriesOf(document, "providers").map(([component, versions]): [string, Record<string, string>] => [
    component,
    Object.fromEntries(Object.entries(versions ?? {}).map(([source, version]) => [source, String(version)])),
  ]);
  if (providers.length === 0 || !modules.every((pin) => pin !== undefined)) return undefined;
  if (!hashes.every((entry) => entry !== undefined)) return undefined;
  return { modules, providers: Object.fromEntries(providers), hashes };
}

export function hasComponent({ providers }: PackagePins, component: string): boolean {
  return Object.hasOwn(providers, component);
}

export function providerLockOf({ providers, hashes }: PackagePins, component: string): ProviderLock {
  const pins = new Map(Object.entries(providers[component] ?? {}));
  const used = hashes.filter(({ address, version }) => pins.get(providerIdentity(address)) === version);
  return { pins, packages: new Map(used.map(({ address, ...locked }) => [address, locked])) };
}

/** `locks` are by component. */
export function packagePins(modules: Iterable<Pin>, locks: ReadonlyMap<string, ProviderLock>): PackagePins {
  const hashes = [...locks.values()].flatMap(({ packages }) =>
    Array.from(packages, ([address, locked]) => ({ address, ...locked })),
  );
  return {
    modules: distinctInOrder(modules, ({ source, constraint }) => `${source} ${constraint}`),
    providers: Object.fromEntries(
      Array.from(locks, ([name, { pins }]) => [name, Object.fromEntries([...pins].sort())]),
    ),
    hashes: distinctInOrder(hashes, ({ address, version }) => `${address} ${version}`),
  };
}

function distinctInOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
  const byKey = new Map(Array.from(items, (item) => [keyOf(item), item]));
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, item]) => item);
}
