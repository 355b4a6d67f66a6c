// Which files of a module go into its package. Every SDK and every stack holds them, so what is of no use to a run
// stays out, and so does what may be a secret of whoever makes the package.

import { isUtf8 } from "node:buffer";
import { constants, existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isProgramFileName } from "../../config/program-files.ts";
import { isInside } from "../../config/tree-loader.ts";
import { relativeFrom } from "../../functions/files/paths.ts";
import { redact } from "../../sources/redact.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import type { PackedFile } from "./parameter.ts";

const MAX_MEGABYTES = 32;

/** At any depth. */
const PRIVATE = /^\.(git|terraform|terraformrc|netrc|env(\..*)?)$|\.tfstate(\.|$)|\.tfvars(\.json)?$/;
/** In a module's own directory. */
const UNUSED = /^(examples?|tests?|docs|wrappers|sdks|\.git.*|Pulumi.*\.ya?ml|pulumi-hcl\.\w+\.json)$|\.md$/;

/** A path after `path.module`, and the character that ends it. */
const WRITTEN_PATH = /\$\{\s*path\.module\s*\}\/([^"'$%*{\s\\]*)(.?)/g;

export interface FileSet {
  /** The real path that those of the files start from. */
  readonly root: string;
  readonly files: PackedFile[];
}

export interface Selection {
  /** The real paths of the modules' directories. */
  readonly modules: ReadonlySet<string>;
  /** The real path of the download that they are in. Nothing outside it is read. Absent for local modules. */
  readonly download?: string;
  /** The sources of module calls. Credentials in them are taken out of the files. */
  readonly sources: readonly string[];
}

/** Links are followed, so the set has only files and directories. Throws a `DiagnosticError` if it is too large. */
export function readFileSet({ modules, download, sources }: Selection): FileSet {
  const starts = [...modules, ...[...modules].flatMap(writtenPaths)].filter(
    (path) => !download || isInside(download, path),
  );
  const root = download ?? commonDirectory(starts, modules);
  const files = new Map<string, PackedFile>();
  let size = 0;
  const add = (path: string, above: readonly string[]): void => {
    const real = existsSync(path) ? realpathSync(path) : undefined;
    const name = relativeFrom(root, path);
    if (real === undefined || above.includes(real) || files.has(name) || (download && !isInside(download, real)))
      return;
    const stats = statSync(real);
    if (stats.isDirectory()) {
      files.set(name, { path: name });
      const isWanted = (entry: string): boolean => !PRIVATE.test(entry) && !(modules.has(real) && UNUSED.test(entry));
      for (const entry of readdirSync(real).filter(isWanted)) add(join(path, entry), [...above, real]);
    } else if (stats.isFile()) {
      size += stats.size;
      if (size > MAX_MEGABYTES * 2 ** 20) throw tooLarge(name);
      const executable = (stats.mode & constants.S_IXUSR) !== 0 || undefined;
      files.set(name, { path: name, ...contentOf(readFileSync(real), sources), executable });
    }
  };
  for (const start of starts) add(start, []);
  return { root, files: [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1)) };
}

/**
 * What a module's text names by `path.module`. Of a path that is partly computed, the directory that is written out.
 */
function writtenPaths(directory: string): string[] {
  return readdirSync(directory)
    .filter((name) => isProgramFileName(name) && statSync(join(directory, name), { throwIfNoEntry: false })?.isFile())
    .flatMap((name) => [...readFileSync(join(directory, name), "utf8").matchAll(WRITTEN_PATH)])
    .map(([, path = "", end = ""]) => resolve(directory, /[$%*{]/.test(end) ? path.replace(/[^/]*$/, "") : path))
    .filter((path) => !isInside(path, directory) && existsSync(path));
}

function commonDirectory(paths: readonly string[], modules: ReadonlySet<string>): string {
  let [common = ""] = modules;
  while (dirname(common) !== common && !paths.every((path) => isInside(common, path))) common = dirname(common);
  return common;
}

function contentOf(bytes: Buffer, sources: readonly string[]): Pick<PackedFile, "text" | "base64"> {
  if (!isUtf8(bytes)) return { base64: bytes.toString("base64") };
  return { text: sources.reduce((text, source) => text.replaceAll(source, () => redact(source)), bytes.toString()) };
}

function tooLarge(path: string): DiagnosticError {
  const detail = `With ${path}, the module's files come to more than ${MAX_MEGABYTES} MB, and the stack's state would hold them all.`;
  const hint =
    "Move the large files out of the module's directory, or call it with a module block from an HCL program.";
  return new DiagnosticError(error("Module is too large for a package", detail, undefined, hint));
}
