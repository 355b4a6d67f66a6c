// Each call of a fetched module has its own copy of the package, where Terraform would put it. Its `path.module` points
// there, but its program files are read from the cache, so nothing that happens to a copy changes which code runs.

import { lstatSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { readOptionalText, writeAtomically } from "./files.ts";
import { member, parseJson, textMember } from "./json.ts";
import { copyAddedFiles, copyFiles, holdsFiles, type PackageFiles, restoreMissingFiles } from "./package-files.ts";
import { addEntry } from "./staging.ts";
import { checkedOutCommit, correctTerraformManifest, type Installed } from "./terraform-modules.ts";

/** Beside the copies, since a file inside one would show in `fileset` and in an archive of it. No key has this name. */
const RECORDS = ".pulumi-hcl";

export interface Original extends Installed {
  /** Its name in the cache. */
  readonly content: string;
  readonly files: PackageFiles;
}

export class ModuleCopy {
  readonly #root: string;
  readonly #key: string;
  readonly #directory: string;
  readonly #recordFile: string;
  readonly #original: Original;

  /** `root` is `.terraform/modules`, absolute. */
  constructor(root: string, key: string, original: Original) {
    this.#root = root;
    this.#key = key;
    this.#directory = join(root, key);
    this.#recordFile = join(root, RECORDS, `${key}.json`);
    this.#original = original;
  }

  /** Whether it is there, and of the original's version. Writes nothing. */
  async isCurrent(): Promise<boolean> {
    return (await this.#standing()) !== "stale";
  }

  /** Leaves a current copy as its module has left it, and replaces any other. */
  async update(): Promise<void> {
    const found = identityOf(this.#directory);
    const standing = await this.#standing();
    if (standing === "recorded") return restoreMissingFiles(this.#original.files, this.#directory);
    if (standing === "stale") await this.#replace(found);
    await this.#record(this.#directory);
  }

  /** A directory that `terraform init` made, or that came with the project from elsewhere, is judged by its files. */
  async #standing(): Promise<"recorded" | "alike" | "stale"> {
    const { content, files } = this.#original;
    const identity = identityOf(this.#directory);
    if (identity === undefined) return "stale";
    const record = await this.#readRecord();
    const recorded = textMember(record, "content");
    const commit = await checkedOutCommit(this.#directory);
    const isOtherCommit = commit !== undefined && content.startsWith("git:") && content !== `git:${commit}`;
    if (isOtherCommit || (commit === undefined && recorded !== undefined && recorded !== content)) return "stale";
    if (recorded === content && textMember(record, "directory") === identity) return "recorded";
    return holdsFiles(files, this.#directory) ? "alike" : "stale";
  }

  async #replace(stale: string | undefined): Promise<void> {
    const { files } = this.#original;
    const isFirst = (await mkdir(this.#root, { recursive: true })) !== undefined;
    if (isFirst) await writeFile(join(this.#root, ".gitignore"), "*\n");
    correctTerraformManifest(this.#root, this.#key, this.#original);
    // Terraform links to a module that has an absolute path.
    if (lstatSync(this.#directory, { throwIfNoEntry: false })?.isDirectory() === false)
      await rm(this.#directory, { force: true });
    const record = await this.#readRecord();
    const oldPaths = textMember(record, "directory") === stale ? member(record, "files") : undefined;
    const build = async (entry: string): Promise<string> => {
      copyFiles(files, entry);
      try {
        // Terraform deletes what the module wrote, and its next refresh has that written again. Pulumi may not refresh.
        if (Array.isArray(oldPaths)) copyAddedFiles(this.#directory, oldPaths, entry);
      } catch (cause) {
        if (identityOf(this.#directory) === stale) throw cause;
      }
      // Ahead of the rename, so that another run never takes the new copy for the old one.
      await this.#record(entry);
      return this.#key;
    };
    const isFromAnotherRun = async (): Promise<boolean> =>
      identityOf(this.#directory) !== stale && holdsFiles(files, this.#directory);
    await addEntry(this.#root, build, isFromAnotherRun);
  }

  async #readRecord(): Promise<unknown> {
    return parseJson((await readOptionalText(this.#recordFile)) ?? "");
  }

  async #record(directory: string): Promise<void> {
    await mkdir(dirname(this.#recordFile), { recursive: true });
    const { content, files } = this.#original;
    const record = { content, directory: identityOf(directory), files: files.entries.map(({ path }) => path) };
    await writeAtomically(this.#recordFile, JSON.stringify(record));
  }
}

/** Tells a directory from a later one of the same name, which may well get the same inode. */
function identityOf(directory: string): string | undefined {
  const stats = lstatSync(directory, { bigint: true, throwIfNoEntry: false });
  return stats?.isDirectory() ? `${stats.ino}-${stats.birthtimeNs || stats.ctimeNs}` : undefined;
}
