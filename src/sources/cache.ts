import { statSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { readOptionalText } from "./files.ts";
import { type Environment, pulumiHome } from "./home.ts";
import { parseJson } from "./json.ts";
import { listEntries, type PackageEntry, type PackageFiles } from "./package-files.ts";
import { addEntry, type Build } from "./staging.ts";

const MANIFEST = "manifest.json";
const DOWNLOADED = "files.json";
const PACKAGE = "package";
const PROGRAM_FILE = /\.(?:tf|tofu|hcl)(?:\.json)?$/i;

/** Fills `directory`, which exists and is empty, and gives the name of its content. `scratch` is for other files. */
export type Download = (directory: string, scratch: string) => Promise<string>;

/** The packages of modules, by content. */
export class ModuleCache {
  readonly #root: string;

  constructor(environment: Environment) {
    this.#root = join(pulumiHome(environment), "modules");
  }

  directoryOf(content: string): string {
    return join(this.#root, entryName(content), PACKAGE);
  }

  /** An entry that has lost a program file does not count: the run would delete that file's resources. */
  async has(content: string): Promise<boolean> {
    const manifest = parseJson((await readOptionalText(join(this.#root, entryName(content), MANIFEST))) ?? "");
    if (typeof manifest !== "object" || manifest === null) return false;
    const directory = this.directoryOf(content);
    return Object.entries(manifest).every(([path, size]) => sizeOf(join(directory, path)) === size);
  }

  /** Without those that were written there later, by the module of a project that has no copies. */
  async filesOf(content: string): Promise<PackageFiles> {
    const root = this.directoryOf(content);
    const listed = parseJson((await readOptionalText(join(this.#root, entryName(content), DOWNLOADED))) ?? "");
    const downloaded = Array.isArray(listed) ? new Set(listed) : undefined;
    return { root, entries: listEntries(root).filter(({ path }) => downloaded?.has(path) ?? true) };
  }

  /** Runs a download into a new entry, and gives the name of its content. */
  async add(download: Download): Promise<string> {
    let content = "";
    const build: Build = async (entry, scratch) => {
      const directory = join(entry, PACKAGE);
      await mkdir(directory);
      content = await download(directory, scratch);
      const entries = listEntries(directory);
      await writeFile(join(entry, DOWNLOADED), JSON.stringify(entries.map(({ path }) => path)));
      await writeFile(join(entry, MANIFEST), JSON.stringify(programFileSizes(directory, entries)));
      return entryName(content);
    };
    await addEntry(this.#root, build, () => this.has(content));
    return content;
  }
}

function entryName(content: string): string {
  return content.replace(":", "-");
}

function sizeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size;
}

function programFileSizes(root: string, entries: readonly PackageEntry[]): Record<string, number | undefined> {
  const programFiles = entries.filter(({ path, kind }) => kind === "file" && PROGRAM_FILE.test(path));
  return Object.fromEntries(programFiles.map(({ path }) => [path, sizeOf(join(root, path))]));
}
