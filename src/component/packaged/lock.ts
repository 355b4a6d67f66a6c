// `pulumi install` makes each package anew from its address in Pulumi.yaml. This file has it make the same one.

import { join } from "node:path";
import { readOptionalText, writeAtomically } from "../../sources/files.ts";
import { entriesOf, member, parseJson, textMember } from "../../sources/json.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { type PackagePins, readPackagePins } from "./pins.ts";

export const PACKAGE_LOCK_FILE_NAME = "pulumi-hcl.packages.json";

const FORMAT_VERSION = 1;

export interface LockedPackage extends PackagePins {
  /** As it was written, but without credentials. */
  readonly source: string;
  readonly constraint?: string;
}

/** By package name. Throws a `DiagnosticError` for a damaged file, or one of a later format. */
export async function readPackageLock(projectDirectory: string): Promise<Map<string, LockedPackage>> {
  const text = await readOptionalText(join(projectDirectory, PACKAGE_LOCK_FILE_NAME));
  if (text === undefined) return new Map();
  const document = parseJson(text);
  const format = member(document, "formatVersion");
  if (typeof format === "number" && format > FORMAT_VERSION) {
    const detail = `${PACKAGE_LOCK_FILE_NAME} has format ${format}, and this release reads up to format ${FORMAT_VERSION}.`;
    throw new DiagnosticError(
      error("Lock file from a newer release", detail, undefined, "Install a newer pulumi-hcl."),
    );
  }
  if (format !== FORMAT_VERSION) throw damaged();
  return new Map(
    entriesOf(document, "packages").map(([name, entry]) => {
      const [source, pins] = [textMember(entry, "source"), readPackagePins(entry)];
      if (source === undefined || !pins) throw damaged();
      return [name, { source, constraint: textMember(entry, "constraint"), ...pins }];
    }),
  );
}

function damaged(): DiagnosticError {
  return new DiagnosticError(
    error(
      "Damaged lock file",
      `${PACKAGE_LOCK_FILE_NAME} is not a valid lock file. A merge conflict is the usual cause.`,
      undefined,
      "Restore it from version control, or delete it to have every version chosen afresh.",
    ),
  );
}

/** Reads the file again first, since `pulumi install` makes packages side by side. */
export async function recordPackage(projectDirectory: string, name: string, locked: LockedPackage): Promise<void> {
  const path = join(projectDirectory, PACKAGE_LOCK_FILE_NAME);
  const packages = await readPackageLock(projectDirectory);
  const before = print(packages);
  const text = print(packages.set(name, locked));
  if (text !== before) await writeAtomically(path, text);
}

function print(packages: ReadonlyMap<string, LockedPackage>): string {
  const sorted = Object.fromEntries([...packages].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ formatVersion: FORMAT_VERSION, packages: sorted }, null, 2)}\n`;
}
