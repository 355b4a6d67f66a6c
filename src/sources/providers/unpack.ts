import { chmod } from "node:fs/promises";
import { join } from "node:path";
import { unpack } from "../archive.ts";
import { type FetchContext, SourceError } from "../fetch-context.ts";
import { digestOfFile } from "../files.ts";
import type { ArchiveLimits } from "../package-writer.ts";
import { partsOf } from "./address.ts";
import type { ProviderCache } from "./cache.ts";
import { executableIn } from "./directory.ts";
import { mergeHashes, overlap } from "./hashes.ts";
import { type Expected, IF_CHANGE_IS_EXPECTED, type Offer, type ProviderPackage } from "./origin.ts";

const LIMITS: ArchiveLimits = { bytes: 4096 * 1024 * 1024, entries: 100_000 };

export interface Wanted extends Pick<ProviderPackage, "address" | "platform" | "isFromRegistry"> {
  readonly version: string;
  readonly expected: Expected | undefined;
}

/** Brings a package into the cache, unless it differs from what its origin or the lock file says. */
export function unpackOffer(
  { archive, hashes }: Offer,
  { address, version, platform, isFromRegistry, expected }: Wanted,
  cache: ProviderCache,
  context: FetchContext,
): Promise<ProviderPackage> {
  return cache.add(address, version, platform, async (directory, scratch) => {
    const file = typeof archive === "string" ? archive : join(scratch, "package.zip");
    if (archive instanceof URL) {
      await (await import("./download.ts")).download(archive, file, `${address} ${version}`, context);
    }
    const promised = hashes[platform] ?? [];
    const ofZip = `zh:${await digestOfFile(file)}`;
    // A registry signs only the zip file's hash. Checking that first also spares unpacking what is not the package.
    const isKnownByZip = isFromRegistry || (promised.length > 0 && promised.every((hash) => hash.startsWith("zh:")));
    if (isKnownByZip && !promised.includes(ofZip)) throw notAsPromised(ofZip);
    await unpack(file, "zip", directory, context, LIMITS);
    const executable = executableIn(directory, address);
    if (executable === undefined) {
      const detail = `Its package has no file whose name starts with terraform-provider-${partsOf(address).type}.`;
      throw new SourceError("Invalid provider package", detail, "Tell the provider's author.");
    }
    // A zip file from Windows records no modes.
    await chmod(executable, 0o755);
    const actual = [await cache.hashOf(directory), ofZip];
    if (promised.length > 0 && !overlap(promised, actual)) throw notAsPromised(actual.join(" and "));
    if (expected && !overlap(expected.hashes, actual)) {
      const detail = `Its package for ${platform} has ${actual.join(" and ")}, and ${expected.file} has neither.`;
      throw new SourceError("Provider has changed", detail, IF_CHANGE_IS_EXPECTED);
    }
    return { hashes: mergeHashes({ ...hashes, [platform]: actual }, {}), isFromRegistry };
  });
}

function notAsPromised(actual: string): SourceError {
  const detail = `The download has ${actual}, which is not the checksum that was published for it.`;
  const hint = "Nothing of it was run. Try again, and if it stays so, tell whoever runs the server.";
  return new SourceError("Provider checksum mismatch", detail, hint);
}
