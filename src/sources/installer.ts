import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { FetchedModule, RemoteModuleRequest } from "../config/module-source.ts";
import { errorCode } from "../functions/files/error-code.ts";
import { isIdentifier } from "../syntax/characters.ts";
import { DiagnosticError, error, warning } from "../syntax/diagnostic.ts";
import { remembered } from "../values/memoize.ts";
import { joinSubdirectories, type PackageAddress, packageName, parseSource } from "./address.ts";
import { ModuleCache } from "./cache.ts";
import { ModuleCopy } from "./copies.ts";
import type { Downloader, RemoteAddress } from "./downloader.ts";
import { SourceError } from "./fetch-context.ts";
import {
  EMPTY_LOCK,
  type Lock,
  type Pin,
  type Pins,
  pinKey,
  readIntactLock,
  readLock,
  writeLock,
} from "./lock-file.ts";
import type { PackageFiles } from "./package-files.ts";
import { redactRange } from "./redact.ts";
import type { ResolverOptions, SaveOptions } from "./resolver-options.ts";
import { findSubdirectory } from "./subdirectory.ts";
import { terraformChoice } from "./terraform-modules.ts";
import { parseModuleConstraint, printVersionConstraint, type VersionConstraint } from "./version-constraint.ts";

class NotCached extends Error {}

/** Answers a module call from the lock file and the cache, and downloads only what they lack. */
export class Installer {
  readonly #options: ResolverOptions;
  readonly #cache: ModuleCache;
  /** By `pinKey`, so that all the calls of one package share one download and one answer. */
  readonly #requests = new Map<string, Promise<Pin>>();
  readonly #used = new Map<string, Pin>();
  /** By content. */
  readonly #files = new Map<string, Promise<PackageFiles>>();
  #lock: Promise<Lock> | undefined;
  #downloader: Promise<Downloader> | undefined;

  constructor(options: ResolverOptions) {
    this.#options = options;
    this.#cache = new ModuleCache(options.environment);
  }

  async resolve(request: RemoteModuleRequest): Promise<FetchedModule> {
    try {
      return await this.#resolve(request);
    } catch (cause) {
      const range = request.range && redactRange(request.range);
      if (cause instanceof NotCached) {
        const detail = `The module "${request.path.at(-1)}" is left out: it has not been fetched.`;
        throw new DiagnosticError(warning("Module left out", detail, range, "Run `pulumi install`."));
      }
      const { summary, message, hint } = this.#explain(cause);
      const call = request.path.map((name) => `module.${name}`).join(".") || "the module";
      const detail = `Cannot install ${call}. ${message}`;
      throw new DiagnosticError(error(summary, detail, range, hint));
    }
  }

  /** What the calls so far have resolved to. */
  get pins(): Pins {
    return this.#used;
  }

  async saveLock({ prune = false }: SaveOptions): Promise<void> {
    if (this.#used.size === 0 && !prune) return;
    const { projectDirectory, upgrade } = this.#options;
    // Read again, since a run of another stack may have added to it.
    const current = await (upgrade ? readLock(projectDirectory) : readIntactLock(projectDirectory));
    const others = prune ? [] : (current?.pins ?? []);
    const { format } = upgrade || !current ? EMPTY_LOCK : current;
    await writeLock(projectDirectory, { format, pins: new Map([...others, ...this.#used]) });
  }

  async #resolve(request: RemoteModuleRequest): Promise<FetchedModule> {
    const { package: address, subdirectory } = parseSource(request.source);
    const constraint = readConstraint(request.version, address);
    if (address.kind === "directory") {
      const { path } = address;
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) throw new SourceError("Module not found", `There is no directory or archive ${path}.`);
      if (stats.isDirectory()) return { packageDirectory: path, directory: findSubdirectory(path, subdirectory) };
      const { unpackLocalArchive } = await import("./local-archive.ts");
      return this.#fromCache(
        request,
        { content: await unpackLocalArchive(path, this.#cache, this.#options) },
        subdirectory,
      );
    }
    const wanted = { source: packageName(address), constraint: printVersionConstraint(constraint) || undefined };
    const key = pinKey(wanted);
    const pending = this.#requests.get(key) ?? this.#install(request, address, constraint, wanted);
    this.#requests.set(key, pending);
    const pin = await pending;
    this.#used.set(key, pin);
    return this.#fromCache(request, pin, subdirectory);
  }

  async #fromCache(
    request: RemoteModuleRequest,
    pin: Omit<Pin, "source">,
    subdirectory: string,
  ): Promise<FetchedModule> {
    const packageDirectory = this.#cache.directoryOf(pin.content);
    const directory = findSubdirectory(packageDirectory, joinSubdirectories(pin.directory ?? "", subdirectory));
    return { packageDirectory, directory, packageCopy: await this.#copyFor(request, pin) };
  }

  async #copyFor(
    { path, rootDirectory, source }: RemoteModuleRequest,
    { content, version }: Omit<Pin, "source">,
  ): Promise<string | undefined> {
    const { copies } = this.#options;
    // An invalid name has been reported, and could lead to any directory.
    if (!copies || !path.every(isIdentifier) || (await this.#readLock()).format === 1) return undefined;
    const root = this.#copiesRoot;
    const key = path.join(".");
    const files = await remembered(this.#files, content, () => this.#cache.filesOf(content));
    const copy = new ModuleCopy(resolve(rootDirectory, root), key, { source, version, content, files });
    try {
      if (copies === "make") await copy.update();
      return copies === "make" || (await copy.isCurrent()) ? join(root, key) : undefined;
    } catch (cause) {
      if (!isSystemError(cause)) throw cause;
      const hint = `Each call of a fetched module has a copy in ${root}. Make that a directory that can be written to.`;
      throw new SourceError("Cannot copy the module", `${cause.message}.`, hint);
    }
  }

  /** From the root module's directory, or absolute. */
  get #copiesRoot(): string {
    const { environment, isPackage } = this.#options;
    return join((!isPackage && environment.TF_DATA_DIR) || ".terraform", "modules");
  }

  #readLock(): Promise<Lock> {
    const { upgrade, pins, projectDirectory } = this.#options;
    if (pins) return Promise.resolve({ ...EMPTY_LOCK, pins });
    this.#lock ??= upgrade ? Promise.resolve(EMPTY_LOCK) : readIntactLock(projectDirectory);
    return this.#lock;
  }

  async #install(
    { path, rootDirectory, source }: RemoteModuleRequest,
    address: RemoteAddress,
    constraint: VersionConstraint,
    wanted: Pick<Pin, "source" | "constraint">,
  ): Promise<Pin> {
    const commit = address.kind === "git" && /^[\da-f]{40}$/.test(address.ref ?? "") ? address.ref : undefined;
    const locked = (await this.#readLock()).pins.get(pinKey(wanted));
    const known = commit === undefined || locked ? locked : { ...wanted, content: `git:${commit}` };
    if (known && (await this.#cache.has(known.content))) return known;
    if (this.#options.offline) throw new NotCached();
    this.#downloader ??= import("./downloader.ts").then(({ Downloader }) => new Downloader(this.#cache, this.#options));
    // A project that comes from Terraform is to go on with the code that it ran there.
    const isFirst = !locked && !this.#options.upgrade;
    const choice = isFirst
      ? await terraformChoice(resolve(rootDirectory, this.#copiesRoot), path.join("."), source)
      : {};
    const downloaded = await (await this.#downloader).download(address, constraint, locked, choice);
    return locked ?? { ...wanted, ...downloaded };
  }

  #explain(cause: unknown): SourceError {
    if (this.#options.signal.aborted) return new SourceError("Module download cancelled", "The run was cancelled.");
    if (cause instanceof SourceError) return cause;
    const [diagnostic] = cause instanceof DiagnosticError ? cause.diagnostics : [];
    if (diagnostic) return new SourceError(diagnostic.summary, diagnostic.detail, diagnostic.hint);
    if (!isSystemError(cause)) throw cause;
    return new SourceError("Module installation failed", `${cause.message}.`, "PULUMI_HOME moves the module cache.");
  }
}

function isSystemError(cause: unknown): cause is Error {
  return cause instanceof Error && /^E[A-Z]+$/.test(errorCode(cause) ?? "");
}

function readConstraint(text: string | undefined, address: PackageAddress): VersionConstraint {
  if (text === undefined) return [];
  if (address.kind !== "registry") {
    const hint = address.kind === "git" ? 'Choose a tag, a branch or a commit with "?ref=" in the source.' : undefined;
    throw new SourceError("Invalid version constraint", 'Only a module from a registry takes a "version".', hint);
  }
  const constraint = parseModuleConstraint(text);
  if (constraint !== undefined) return constraint;
  throw new SourceError(
    "Invalid version constraint",
    `${JSON.stringify(text)} is not a version constraint.`,
    'Write a version such as "1.2.0", or bounds such as "~> 1.2" or ">= 1.2, < 2.0".',
  );
}
