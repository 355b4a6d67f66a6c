import { join, resolve } from "node:path";
import type { CliConfig } from "../cli-config.ts";
import { type Environment, pulumiHome } from "../home.ts";
import { addressesOf, isVersion } from "./address.ts";
import type { ProviderCache } from "./cache.ts";
import { executableIn, ProviderDirectory } from "./directory.ts";
import type { Route } from "./methods.ts";
import type { Expectation, ProviderPackage } from "./origin.ts";

/** Where Pulumi's `terraform-provider` bridge keeps the providers that it has downloaded. */
export function bridgeCache(environment: Environment): string {
  return environment.PULUMI_DYNAMIC_TF_PLUGIN_CACHE_DIR || join(pulumiHome(environment), "dynamic_tf_plugins");
}

/** The providers on this machine: in filesystem mirrors, in our cache, and in those of Terraform and the bridge. */
export class ProvidersAtHand {
  readonly #cache: ProviderCache;
  readonly #platforms: readonly string[];
  readonly #otherCaches: readonly ProviderDirectory[];
  /** Runs of Terraform share its plugin cache with no care for one another, so it may hold half a package. */
  readonly #doubtedCaches: readonly ProviderDirectory[];

  constructor(
    cache: ProviderCache,
    platforms: readonly string[],
    { pluginCacheDirectory, trustsPluginCache }: CliConfig,
    { directory, environment }: { readonly directory: string; readonly environment: Environment },
  ) {
    const open = (root: string): ProviderDirectory => new ProviderDirectory(resolve(directory, root));
    const roots = [join(environment.TF_DATA_DIR || ".terraform", "providers"), bridgeCache(environment)];
    const pluginCaches = pluginCacheDirectory === undefined ? [] : [open(pluginCacheDirectory)];
    this.#cache = cache;
    this.#platforms = platforms;
    this.#otherCaches = [...roots.map(open), ...(trustsPluginCache ? pluginCaches : [])];
    this.#doubtedCaches = trustsPluginCache ? [] : pluginCaches;
  }

  versions(source: string, routes: readonly Route[]): string[] {
    const own = addressesOf(source).flatMap((address) =>
      this.#platforms.flatMap((platform) => this.#cache.versions(address, platform)),
    );
    const others = [...mirrorsAmong(routes), ...shelvesOf(source, this.#otherCaches)]
      .flatMap(({ directory, address }) => directory.packages(address))
      .filter(({ platform }) => this.#platforms.includes(platform));
    return [...own, ...others.map(({ version }) => version)].filter(isVersion);
  }

  /** Those that are unpacked, the likeliest first. Each is hashed only when it is reached. */
  async *packages(
    source: string,
    version: string,
    routes: readonly Route[],
    expect: Expectation,
  ): AsyncIterable<ProviderPackage> {
    const checkable = shelvesOf(source, this.#doubtedCaches).filter(({ address }) =>
      expect({ address, isFromRegistry: false }),
    );
    for (const platform of this.#platforms) {
      yield* this.#unpacked(mirrorsAmong(routes), version, platform);
      for (const address of addressesOf(source)) yield* await this.#cache.packages(address, version, platform);
      yield* this.#unpacked([...shelvesOf(source, this.#otherCaches), ...checkable], version, platform);
    }
  }

  async *#unpacked(shelves: readonly Shelf[], version: string, platform: string): AsyncIterable<ProviderPackage> {
    for (const { directory, address } of shelves) {
      const path = directory.unpacked(address, version, platform);
      const executable = path && executableIn(path, address);
      if (!executable) continue;
      const hashes = { [platform]: [await this.#cache.hashOf(path)] };
      yield { executable, address, platform, hashes, isFromRegistry: false };
    }
  }
}

/** Where a directory would have one provider. */
interface Shelf {
  readonly directory: ProviderDirectory;
  readonly address: string;
}

function shelvesOf(source: string, directories: readonly ProviderDirectory[]): Shelf[] {
  return directories.flatMap((directory) => addressesOf(source).map((address) => ({ directory, address })));
}

function mirrorsAmong(routes: readonly Route[]): Shelf[] {
  return routes.filter((route) => route.kind === "filesystem_mirror");
}
