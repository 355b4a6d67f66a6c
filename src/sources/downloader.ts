import {
  type GitAddress,
  type HttpAddress,
  joinSubdirectories,
  type ModuleSource,
  packageName,
  parseSource,
  type RegistryAddress,
} from "./address.ts";
import type { ModuleCache } from "./cache.ts";
import { type CliConfig, readCliConfig } from "./cli-config.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { checkOut } from "./git.ts";
import type { Authorizer } from "./http.ts";
import { downloadHttpPackage } from "./http-package.ts";
import type { Pin } from "./lock-file.ts";
import { Registry } from "./registry.ts";
import type { Choice } from "./terraform-modules.ts";
import type { VersionConstraint } from "./version-constraint.ts";
import { satisfies } from "./version-constraint.ts";

const MAX_INDIRECTIONS = 10;
/** An SSH server commonly drops connections beyond ten that have yet to sign in. */
const DOWNLOADS_AT_ONCE = 8;

export type RemoteAddress = GitAddress | HttpAddress | RegistryAddress;
export type Downloaded = Pick<Pin, "version" | "content" | "directory">;

/** Brings packages into the cache. Only a run that misses the cache loads this file and the network code. */
export class Downloader {
  readonly #cache: ModuleCache;
  readonly #context: FetchContext;
  readonly #registries = new Map<string, Registry>();
  readonly #lanes: Promise<unknown>[] = [];
  #started = 0;
  #config: Promise<CliConfig> | undefined;

  constructor(cache: ModuleCache, context: FetchContext) {
    this.#cache = cache;
    this.#context = context;
  }

  /**
   * Brings a package into the cache. With a pin, gives that very content or fails. Otherwise `choice` comes before the
   * newest.
   */
  download(
    address: RemoteAddress,
    constraint: VersionConstraint,
    pin: Pin | undefined,
    choice: Choice,
  ): Promise<Downloaded> {
    const lane = this.#started++ % DOWNLOADS_AT_ONCE;
    const start = (): Promise<Downloaded> => this.#download(address, constraint, pin, choice);
    const result = (this.#lanes[lane] ?? Promise.resolve()).then(start, start);
    this.#lanes[lane] = result;
    return result;
  }

  async #download(
    address: RemoteAddress,
    constraint: VersionConstraint,
    pin: Pin | undefined,
    choice: Choice,
  ): Promise<Downloaded> {
    if (address.kind !== "registry") {
      this.#context.progress?.(`Fetching ${packageName(address)}`);
      return this.#fetch({ package: address, subdirectory: "" }, pin, undefined, choice.commit);
    }
    const registry = await this.#registry(address.host);
    const chosen = choice.version !== undefined && satisfies(choice.version, constraint) ? choice.version : undefined;
    const version = pin?.version ?? chosen ?? (await registry.chooseVersion(address, constraint));
    this.#context.progress?.(`Fetching ${packageName(address)} ${version}`);
    const source = parseLocation(await registry.locate(address, version));
    return { version, ...(await this.#fetch(source, pin, registry.service.authorize)) };
  }

  async #registry(host: string): Promise<Registry> {
    this.#config ??= readCliConfig(this.#context.environment);
    const config = await this.#config;
    const registry = this.#registries.get(host) ?? new Registry(host, config, this.#context);
    this.#registries.set(host, registry);
    return registry;
  }

  async #fetch(
    first: ModuleSource,
    pin: Pin | undefined,
    token: Authorizer | undefined,
    commit?: string,
  ): Promise<Downloaded> {
    let { package: address, subdirectory } = first;
    const content = await this.#cache.add(async (directory, scratch) => {
      for (let hops = 0; address.kind === "http" && hops < MAX_INDIRECTIONS; hops++) {
        const outcome = await downloadHttpPackage(address, directory, scratch, token, this.#context);
        if ("digest" in outcome) return verified(`sha256:${outcome.digest}`, pin);
        const next = parseLocation(outcome.source);
        address = next.package;
        subdirectory = joinSubdirectories(next.subdirectory, subdirectory);
      }
      if (address.kind !== "git") {
        throw new SourceError("Invalid download location", "The server points to neither git nor an archive.");
      }
      const pinnedCommit = /^git:(.*)/.exec(pin?.content ?? "")?.[1] ?? commit;
      return verified(`git:${await checkOut(address, pinnedCommit, directory, this.#context)}`, pin);
    });
    return { content, directory: subdirectory || undefined };
  }
}

function parseLocation(location: string): ModuleSource {
  try {
    return parseSource(location);
  } catch (cause) {
    if (!(cause instanceof SourceError)) throw cause;
    throw new SourceError("Invalid download location", `The server points to another source. ${cause.message}`);
  }
}

function verified(content: string, pin: Pin | undefined): string {
  if (pin === undefined || pin.content === content) return content;
  throw new SourceError(
    "Module has changed",
    `The lock file has ${pin.content} for ${pin.source}, but the download is ${content}.`,
    "If you expect the change, run `pulumi-hcl upgrade`.",
  );
}
