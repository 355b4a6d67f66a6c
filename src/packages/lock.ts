import { rm } from "node:fs/promises";
import { join } from "node:path";
import { readOptionalText, writeAtomically } from "../sources/files.ts";
import { entriesOf, member, parseJson, textMember } from "../sources/json.ts";
import { type PlatformHashes, readPlatformHashes } from "../sources/providers/hashes.ts";
import { sortVersions } from "../sources/version-constraint.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";

export const PROVIDER_LOCK_FILE_NAME = "pulumi-hcl.providers.json";

/** Format 1 has no such number and no hashes. Its readers pass over both. */
const FORMAT_VERSION = 2;

export interface LockedPackages {
  readonly version: string;
  readonly hashes: PlatformHashes;
}

export interface ProviderLock {
  /** Exact versions by provider identity. */
  readonly pins: ReadonlyMap<string, string>;
  /** By the address that they were found under, since the two public registries may serve different builds. */
  readonly packages: ReadonlyMap<string, LockedPackages>;
}

export const EMPTY_LOCK: ProviderLock = { pins: new Map(), packages: new Map() };

/** Undefined when the file is damaged. Throws a `DiagnosticError` for one of a later format. */
export async function readProviderLock(projectDirectory: string): Promise<ProviderLock | undefined> {
  const text = await readOptionalText(join(projectDirectory, PROVIDER_LOCK_FILE_NAME));
  if (text === undefined) return EMPTY_LOCK;
  const document = parseJson(text);
  const format = member(document, "formatVersion");
  if (typeof format === "number" && format > FORMAT_VERSION) {
    const detail = `${PROVIDER_LOCK_FILE_NAME} has format ${format}, and this release reads up to format ${FORMAT_VERSION}.`;
    throw new DiagnosticError(
      error("Lock file from a newer release", detail, undefined, "Install a newer pulumi-hcl."),
    );
  }
  const providers = member(document, "providers");
  if (typeof providers !== "object" || providers === null) return undefined;
  const pins = new Map<string, string>();
  for (const [source, version] of entriesOf(document, "providers")) {
    if (typeof version !== "string" || sortVersions([version]).length === 0) return undefined;
    pins.set(source, version);
  }
  const packages = new Map<string, LockedPackages>();
  for (const [address, entry] of entriesOf(document, "packages")) {
    const [version, hashes] = [textMember(entry, "version"), readPlatformHashes(member(entry, "hashes"))];
    if (!version || !hashes) return undefined;
    packages.set(address, { version, hashes });
  }
  return { pins, packages };
}

export async function readIntactProviderLock(projectDirectory: string): Promise<ProviderLock> {
  const lock = await readProviderLock(projectDirectory);
  if (lock) return lock;
  throw new DiagnosticError(
    error(
      "Damaged lock file",
      `${PROVIDER_LOCK_FILE_NAME} is not a list of provider versions and hashes. A merge conflict is the usual cause.`,
      undefined,
      "Restore it from version control, or run `pulumi-hcl upgrade` to choose every provider's version afresh.",
    ),
  );
}

/** Without hashes it is a file of format 1, so that such a project sees no change. */
export function printProviderLock({ pins, packages }: ProviderLock): string {
  const sorted = (entries: ReadonlyMap<string, unknown>): object =>
    Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
  const providers = sorted(pins);
  const document =
    packages.size === 0 ? { providers } : { formatVersion: FORMAT_VERSION, providers, packages: sorted(packages) };
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** With nothing to record, there is no file. */
export async function writeProviderLock(projectDirectory: string, lock: ProviderLock): Promise<void> {
  const path = join(projectDirectory, PROVIDER_LOCK_FILE_NAME);
  const isEmpty = lock.pins.size === 0 && lock.packages.size === 0;
  await (isEmpty ? rm(path, { force: true }) : writeAtomically(path, printProviderLock(lock)));
}
