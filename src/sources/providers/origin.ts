import type { PlatformHashes } from "./hashes.ts";

/** A zip file that an origin has for one release and platform. */
export interface Offer {
  /** A URL, or a path on this machine. */
  readonly archive: URL | string;
  /** What the origin says of the release's packages. This one must match, if its platform is there. */
  readonly hashes: PlatformHashes;
  /** How the origin has shown that, as words to follow the release's name. */
  readonly proof?: string;
}

/** A registry or a mirror. Its methods reject with a `SourceError`. */
export interface Origin {
  /** As a part of a sentence: "the mirror /srv/providers". */
  readonly name: string;
  /** None for a provider that it does not know. */
  versions(address: string): Promise<string[]>;
  /** Undefined when it has that version only for other platforms. */
  offer(address: string, version: string, platform: string): Promise<Offer | undefined>;
}

/** What a lock file wants of a package: it must have one of the hashes. */
export interface Expected {
  readonly hashes: readonly string[];
  readonly file: string;
}

/** What the lock files want of a package that is found under this address. Undefined when they want nothing. */
export type Expectation = (found: Pick<ProviderPackage, "address" | "isFromRegistry">) => Expected | undefined;

/** A provider that is ready to run. */
export interface ProviderPackage {
  readonly executable: string;
  /** What it was found under, which may be its address at the other public registry. */
  readonly address: string;
  readonly platform: string;
  /** Its own, and those that its origin gave for other platforms. */
  readonly hashes: PlatformHashes;
  readonly isFromRegistry: boolean;
}

export const IF_CHANGE_IS_EXPECTED =
  "Nothing of it was run. If you trust this package, run `pulumi-hcl upgrade --providers` to record it.";
