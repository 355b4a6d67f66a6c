import { existsSync } from "node:fs";
import { cp } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { remembered } from "../../values/memoize.ts";
import { type CliConfig, readCliConfig } from "../cli-config.ts";
import { type FetchContext, SourceError } from "../fetch-context.ts";
import { addEntry, type Build } from "../staging.ts";
import { newestMatch, printVersionConstraint, sortVersions, type VersionConstraint } from "../version-constraint.ts";
import { isAddress, isVersion, partsOf } from "./address.ts";
import { ProvidersAtHand } from "./at-hand.ts";
import { ProviderCache } from "./cache.ts";
import { executableIn } from "./directory.ts";
import { overlap } from "./hashes.ts";
import { InstallationMethods, type Route } from "./methods.ts";
import { type Expectation, IF_CHANGE_IS_EXPECTED, type Origin, type ProviderPackage } from "./origin.ts";
import { runnablePlatforms } from "./platform.ts";

const VERSIONS_SHOWN = 5;

export interface InstallerOptions extends FetchContext {
  /** The program's. Relative paths start here. */
  readonly directory: string;
  /** Asks no server. */
  readonly offline?: boolean;
}

/** Every place has been tried, and none has the provider or the version. */
export class NotOfferedError extends SourceError {}

/** Finds and fetches Terraform providers. It rejects with a `SourceError`, and loads network code only to use it. */
export class ProviderInstaller {
  readonly #options: InstallerOptions;
  readonly #config: CliConfig;
  readonly #methods: InstallationMethods;
  readonly #cache: ProviderCache;
  readonly #atHand: ProvidersAtHand;
  readonly #platforms = runnablePlatforms();
  readonly #origins = new Map<string, Promise<Origin>>();
  readonly #listings = new Map<string, Promise<string[]>>();

  private constructor(options: InstallerOptions, config: CliConfig) {
    this.#options = options;
    this.#config = config;
    this.#methods = new InstallationMethods(config, options.directory, options.environment);
    this.#cache = new ProviderCache(options.environment);
    this.#atHand = new ProvidersAtHand(this.#cache, this.#platforms, config, options);
  }

  static async open(options: InstallerOptions): Promise<ProviderInstaller> {
    return new ProviderInstaller(options, await readCliConfig(options.environment));
  }

  /** The executable that `dev_overrides` puts in the place of every version. */
  override(source: string): string | undefined {
    const directory = this.#methods.override(source);
    const executable = directory && executableIn(directory, source);
    if (directory === undefined || executable) return executable;
    const detail = `The dev_overrides in ${this.#methods.file} name ${directory}, which has no terraform-provider-${partsOf(source).type}.`;
    throw new SourceError("Provider not built", detail, "Build it there, or remove the override.");
  }

  newestAtHand(source: string, constraint: VersionConstraint): string | undefined {
    return newestMatch(this.#atHand.versions(source, this.#routes(source)), constraint);
  }

  /** The newest version that any of the mirrors or the registry has. */
  async newestOffered(source: string, constraint: VersionConstraint): Promise<string> {
    const routes = this.#routes(source);
    const version = newestMatch((await Promise.all(routes.map((route) => this.#versions(route)))).flat(), constraint);
    if (version !== undefined) return version;
    const wanted = constraint.length === 0 ? "release" : `version that matches "${printVersionConstraint(constraint)}"`;
    throw await this.#notOffered(source, `There is no ${wanted}.`, routes);
  }

  /** Gives a package that has passed every check, and fetches it if none is at hand. */
  async obtain(source: string, version: string, expect: Expectation): Promise<ProviderPackage> {
    if (!isVersion(version)) throw new SourceError("Invalid provider version", "That is not a whole version.");
    const routes = this.#routes(source);
    const refusals: string[] = [];
    for await (const found of this.#atHand.packages(source, version, routes, expect)) {
      const expected = expect(found);
      if (!expected || overlap(expected.hashes, found.hashes[found.platform] ?? [])) return found;
      refusals.push(`The package in ${dirname(found.executable)} matches no hash in ${expected.file}.`);
    }
    let isListed = false;
    for (const route of routes) {
      if (!(await this.#versions(route).catch(after(refusals))).includes(version)) continue;
      isListed = true;
      const fetched = await this.#fetch(route, version, expect).catch(after(refusals));
      if (fetched) return fetched;
    }
    // Offline, the right package may only be waiting to be fetched.
    if (refusals.length > 0 && !this.#options.offline)
      throw new SourceError("Provider has changed", refusals.join(" "), IF_CHANGE_IS_EXPECTED);
    if (!isListed) throw await this.#notOffered(source, "There is no such version.", routes);
    const { message } = await this.#notOffered(
      source,
      `It has no package for ${this.#platforms.join(" or ")}.`,
      routes,
    );
    const hint = "Choose a version that has one, or build the provider and put it into a filesystem_mirror.";
    throw new NotOfferedError("Provider not available for this platform", message, hint);
  }

  #routes(source: string): Route[] {
    if (!isAddress(source)) throw new SourceError("Invalid provider source", "That is not a provider's address.");
    return this.#methods.routes(source).filter(({ kind }) => !this.#options.offline || kind === "filesystem_mirror");
  }

  async #origin(route: Route): Promise<Origin> {
    if (route.kind === "filesystem_mirror") return route.directory;
    const { host } = partsOf(route.address);
    return remembered(this.#origins, route.kind === "direct" ? host : route.url.href, async () =>
      route.kind === "direct"
        ? new (await import("./registry.ts")).ProviderRegistry(host, this.#config, this.#options)
        : new (await import("./network-mirror.ts")).NetworkMirror(route.url, this.#config, this.#options),
    );
  }

  async #versions(route: Route): Promise<string[]> {
    const origin = await this.#origin(route);
    return remembered(this.#listings, `${origin.name} ${route.address}`, async () =>
      (await origin.versions(route.address)).filter(isVersion),
    );
  }

  async #fetch(route: Route, version: string, expect: Expectation): Promise<ProviderPackage | undefined> {
    const origin = await this.#origin(route);
    const found = { address: route.address, isFromRegistry: route.kind === "direct" };
    for (const platform of this.#platforms) {
      const offer = await origin.offer(route.address, version, platform);
      if (!offer) continue;
      this.#options.progress?.(`Fetching ${route.address} ${version} from ${origin.name}`);
      const wanted = { ...found, version, platform, expected: expect(found) };
      const added = await (await import("./unpack.ts")).unpackOffer(offer, wanted, this.#cache, this.#options);
      await this.#share(added, version);
      this.#options.progress?.(`Installed ${route.address} ${version}${offer.proof ? `, ${offer.proof}` : ""}`);
      return added;
    }
    return undefined;
  }

  /** Puts a copy into Terraform's plugin cache, which may be all that a CI job keeps. The run does not need it. */
  async #share({ executable, address, platform }: ProviderPackage, version: string): Promise<void> {
    const { pluginCacheDirectory } = this.#config;
    if (pluginCacheDirectory === undefined) return;
    const root = resolve(this.#options.directory, pluginCacheDirectory);
    const name = join(address, version, platform);
    if (!existsSync(root) || existsSync(join(root, name))) return;
    const copy: Build = (entry) =>
      cp(dirname(executable), entry, { recursive: true, verbatimSymlinks: true }).then(() => name);
    await addEntry(root, copy, async () => true).catch(() => {});
  }

  async #notOffered(source: string, problem: string, routes: readonly Route[]): Promise<NotOfferedError> {
    const byPlace = new Map<string, string[]>();
    for (const route of routes) {
      const { name } = await this.#origin(route);
      byPlace.set(name, [...(byPlace.get(name) ?? []), ...(await this.#versions(route))]);
    }
    const places = Array.from(byPlace, ([name, versions]) => {
      const newest = sortVersions([...new Set(versions)]).slice(0, VERSIONS_SHOWN);
      return `${name}, ${newest.length > 0 ? `whose newest versions are ${newest.join(", ")}` : "which does not have it"}`;
    });
    const unsupported = this.#methods.unsupported(source).map((kind) => `an ${kind}, which is not supported`);
    const tried = [...places, ...unsupported].join("; ") || "none, since no installation method includes it";
    const { file } = this.#methods;
    const hint = `Check its source and version${file ? `, and the provider_installation block in ${file}` : ""}.`;
    return new NotOfferedError("Provider not found", `${problem} Places tried: ${tried}.`, hint);
  }
}

/** For a `catch`: says first why the packages at hand would not do. */
function after(refusals: readonly string[]): (cause: unknown) => never {
  return (cause) => {
    if (!(cause instanceof SourceError) || refusals.length === 0) throw cause;
    throw new SourceError(cause.summary, [...refusals, cause.message].join(" "), cause.hint);
  };
}
