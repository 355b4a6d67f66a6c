// Packages are known by Terraform's two kinds of hash: `zh:` is of a zip file, and `h1:` of the files in it.

import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { digestOfFile, readOptionalText, writeAtomically } from "../files.ts";

/** The hashes of one release's packages, by platform. */
export type PlatformHashes = Readonly<Record<string, readonly string[]>>;

const HASH = /^(?:zh:[\da-f]{64}|h1:[A-Za-z\d+/]{43}=)$/;

/** The items of a list that are hashes of a kind that we can check. */
export function knownHashes(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === "string" && HASH.test(item)) : [];
}

/** Undefined unless the JSON is an object with a list of hashes for each platform. */
export function readPlatformHashes(document: unknown): PlatformHashes | undefined {
  if (typeof document !== "object" || document === null || Array.isArray(document)) return undefined;
  const entries = Object.entries(document);
  const isWhole = entries.every(([, list]) => Array.isArray(list) && knownHashes(list).length === list.length);
  return isWhole ? Object.fromEntries(entries) : undefined;
}

export function overlap(some: readonly string[], others: readonly string[]): boolean {
  return some.some((hash) => others.includes(hash));
}

/** Adds hashes, and sorts all. A platform that has some gets more only if they are shown to be of the same package. */
export function mergeHashes(known: PlatformHashes, added: PlatformHashes): PlatformHashes {
  const platforms = [...new Set([...Object.keys(known), ...Object.keys(added)])].sort();
  const merged = platforms.map((platform): [string, string[]] => {
    const [old = [], more = []] = [known[platform], added[platform]];
    return [platform, [...new Set(old.length === 0 || overlap(old, more) ? [...old, ...more] : old)].sort()];
  });
  return Object.fromEntries(merged.filter(([, hashes]) => hashes.length > 0));
}

/**
 * The `h1:` hash of an unpacked package. A provider can be hundreds of megabytes, so the answer is kept in
 * `memoDirectory` for as long as no file's identity, size or times change.
 */
export async function hashOfDirectory(directory: string, memoDirectory: string): Promise<string> {
  const names = filesUnder(directory, "").sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  const stamps = names.map((name) => {
    const { dev, ino, size, mtimeNs, ctimeNs } = statSync(join(directory, name), { bigint: true });
    return [name, dev, ino, size, mtimeNs, ctimeNs].join(" ");
  });
  const memo = join(memoDirectory, createHash("sha256").update(stamps.join("\n")).digest("hex"));
  const [remembered] = knownHashes([await readOptionalText(memo).catch(() => undefined)]);
  if (remembered !== undefined) return remembered;
  const listing = createHash("sha256");
  for (const name of names) listing.update(`${await digestOfFile(join(directory, name))}  ${name}\n`);
  const hash = `h1:${listing.digest("base64")}`;
  // A home that cannot be written only costs time.
  await mkdir(memoDirectory, { recursive: true })
    .then(() => writeAtomically(memo, hash))
    .catch(() => {});
  return hash;
}

function filesUnder(root: string, prefix: string): string[] {
  return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
    const name = prefix + entry.name;
    if (entry.isDirectory()) return filesUnder(root, `${name}/`);
    return statSync(join(root, name), { throwIfNoEntry: false })?.isFile() ? [name] : [];
  });
}
