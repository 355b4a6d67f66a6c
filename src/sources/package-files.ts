// The files of a module's package: listing them, copying them, and comparing a copy. A package has many small files,
// for which the synchronous calls are the faster ones.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { errorCode } from "../functions/files/error-code.ts";
import { memoize } from "../values/memoize.ts";

export interface PackageEntry {
  /** From the package's root. */
  readonly path: string;
  readonly kind: "directory" | "file" | "link";
}

export interface PackageFiles {
  readonly root: string;
  /** A directory comes before what it holds. */
  readonly entries: readonly PackageEntry[];
}

export function listEntries(root: string, directory = ""): PackageEntry[] {
  return fs.readdirSync(join(root, directory), { withFileTypes: true }).flatMap((entry): PackageEntry[] => {
    const path = join(directory, entry.name);
    if (entry.isDirectory()) return [{ path, kind: "directory" }, ...listEntries(root, path)];
    if (entry.isSymbolicLink()) return [{ path, kind: "link" }];
    return entry.isFile() ? [{ path, kind: "file" }] : [];
  });
}

export function copyFiles({ root, entries }: PackageFiles, copy: string): void {
  for (const { path, kind } of entries) copyEntry(kind, join(root, path), join(copy, path));
}

/** Each file appears whole or not at all. Every run does this, so it lists directories and looks at no file. */
export function restoreMissingFiles({ root, entries }: PackageFiles, copy: string): void {
  const namesIn = memoize((directory: string) => new Set(fs.readdirSync(join(copy, directory))));
  for (const { path, kind } of entries) {
    if (namesIn(dirname(path)).has(basename(path))) continue;
    const target = join(copy, path);
    const aside = kind === "directory" ? target : join(dirname(copy), `.${randomUUID()}.tmp`);
    copyEntry(kind, join(root, path), aside);
    fs.renameSync(aside, target);
  }
}

/** Copies what a directory has besides the files of its package, where that is in the way of nothing in `copy`. */
export function copyAddedFiles(directory: string, packagePaths: readonly unknown[], copy: string): void {
  const own = new Set(packagePaths);
  const statsOf = (path: string): fs.Stats | undefined => fs.lstatSync(join(copy, path), { throwIfNoEntry: false });
  /** No write may follow a link of the new package. */
  const hasDirectory = (path: string): boolean => {
    if (path === ".") return true;
    if (!hasDirectory(dirname(path))) return false;
    if (!statsOf(path)) fs.mkdirSync(join(copy, path));
    return statsOf(path)?.isDirectory() === true;
  };
  for (const { path, kind } of listEntries(directory)) {
    if (own.has(path) || path.split(sep).includes(".git")) continue;
    if (hasDirectory(dirname(path)) && !statsOf(path)) copyEntry(kind, join(directory, path), join(copy, path));
  }
}

/** Whether a directory has every file of the package as it is. It may have others too. */
export function holdsFiles({ root, entries }: PackageFiles, copy: string): boolean {
  try {
    return entries.every(({ path, kind }) => isSame(kind, join(root, path), join(copy, path)));
  } catch (cause) {
    if (errorCode(cause) === "ENOENT") return false;
    throw cause;
  }
}

function copyEntry(kind: PackageEntry["kind"], from: string, to: string): void {
  if (kind === "directory") fs.mkdirSync(to, { recursive: true });
  else if (kind === "link") fs.symlinkSync(fs.readlinkSync(from), to);
  else fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
}

function isSame(kind: PackageEntry["kind"], original: string, copy: string): boolean {
  const stats = fs.lstatSync(copy);
  if (kind === "directory") return stats.isDirectory();
  if (kind === "link") return stats.isSymbolicLink() && fs.readlinkSync(copy) === fs.readlinkSync(original);
  const { size, mode } = fs.statSync(original);
  const runsAlike = ((stats.mode ^ mode) & fs.constants.S_IXUSR) === 0;
  return stats.isFile() && stats.size === size && runsAlike && fs.readFileSync(copy).equals(fs.readFileSync(original));
}
