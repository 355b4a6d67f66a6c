import { errorCode } from "../functions/files/error-code.ts";
import { SourceError } from "../sources/fetch-context.ts";
import { addressesOf } from "../sources/providers/address.ts";
import { ProviderInstaller } from "../sources/providers/installer.ts";
import type { Expectation, Expected, ProviderPackage } from "../sources/providers/origin.ts";
import { runnablePlatforms } from "../sources/providers/platform.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { ProviderRelease } from "./driver.ts";
import { PROVIDER_LOCK_FILE_NAME, type ProviderLock } from "./lock.ts";
import type { ProjectPlace } from "./project-place.ts";
import { providerIdentity } from "./provider-source.ts";
import { TERRAFORM_LOCK_FILE_NAME, type TerraformLock } from "./terraform-lock.ts";

/** Terraform providers as a project's two lock files allow them. Its methods reject with a `SourceError`. */
export class LockedProviders {
  readonly #place: ProjectPlace;
  readonly #lock: ProviderLock;
  readonly #terraformLock: TerraformLock;
  readonly #offline: boolean;
  #installer: Promise<ProviderInstaller> | undefined;

  constructor(place: ProjectPlace, lock: ProviderLock, terraformLock: TerraformLock, offline = false) {
    this.#place = place;
    this.#lock = lock;
    this.#terraformLock = terraformLock;
    this.#offline = offline;
  }

  /** The version in our lock file, or else in Terraform's. */
  version(source: string): string | undefined {
    const theirs = addressesOf(source).map((address) => this.#terraformLock.get(address)?.version);
    return this.#lock.pins.get(providerIdentity(source)) ?? theirs.find(Boolean);
  }

  installer(): Promise<ProviderInstaller> {
    const { programDirectory: directory, environment, progress, signal = new AbortController().signal } = this.#place;
    this.#installer ??= ProviderInstaller.open({ directory, environment, progress, signal, offline: this.#offline });
    return this.#installer;
  }

  async obtain(release: ProviderRelease): Promise<ProviderPackage> {
    return (await this.installer()).obtain(release.source, release.version, this.#expectation(release));
  }

  #expectation({ version }: ProviderRelease): Expectation {
    const platforms = runnablePlatforms();
    const ours = (address: string): Expected => {
      const entry = this.#lock.packages.get(address);
      const hashes = entry?.version === version ? platforms.flatMap((platform) => entry.hashes[platform] ?? []) : [];
      return { hashes, file: this.#place.providerLock ? "the module's package" : PROVIDER_LOCK_FILE_NAME };
    };
    return ({ address, isFromRegistry }) => {
      const entry = this.#terraformLock.get(address);
      const theirs = { hashes: entry?.version === version ? entry.hashes : [], file: TERRAFORM_LOCK_FILE_NAME };
      // Or else a mirror could get round the lock file by giving a package the other public registry's name.
      const ofTwin = isFromRegistry ? [] : addressesOf(address).map(ours);
      return [ours(address), theirs, ...ofTwin].find(({ hashes }) => hashes.length > 0);
    };
  }
}

/** Says why a provider cannot be had. `title` names it. Throws anything that is a bug of ours again. */
export function notInstalled(title: string, cause: unknown, { signal }: ProjectPlace, range?: Range): Diagnostic {
  const say = (summary: string, reason: string, hint?: string): Diagnostic =>
    error(summary, `Cannot install the Terraform provider ${title}. ${reason}`, range, hint);
  if (signal?.aborted) return say("Provider download cancelled", "The run was cancelled.");
  if (cause instanceof SourceError) {
    // Downloads and archives are worded for modules, which share them.
    const summary = cause.summary.replace("Module", "Provider").replace("module", "provider");
    return say(summary, cause.message, cause.hint ?? "Check its source, or tell whoever runs the registry or mirror.");
  }
  if (!(cause instanceof Error) || !/^E[A-Z]+$/.test(errorCode(cause) ?? "")) throw cause;
  return say("Provider installation failed", `${cause.message}.`, "PULUMI_HOME moves the cache of providers.");
}
