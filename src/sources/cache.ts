import { statSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../functions/files/error-code.ts";
import { readOptionalText } from "./files.ts";
import { type Environment, pulumiHome } from "./home.ts";
import { parseJson } from "./json.ts";

const MANIFEST = "manifest.json";
const PACKAGE = "package";
const PROGRAM_FILE = /\.(?:tf|tofu|hcl)(?:\.json)?$/i;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** Fills `directory`, which exists and is empty, and gives the name of its content. `scratch` is for other files. */
export type Download = (directory: string, scratch: string) => Promise<string>;

/**
 * Packages by content. An entry is built aside and appears by one rename, so runs need no lock between them and a
 * killed one leaves nothing that could be taken for a package.
 */
export class ModuleCache {
  readonly #root: string;
  readonly #staging: string;

  constructor(environment: Environment) {
    this.#root = join(pulumiHome(environment), "modules");
    this.#staging = join(this.#root, ".staging");
  }

  directoryOf(content: string): string {
    return join(this.#entryOf(content), PACKAGE);
  }

  /** An entry that has lost a program file does not count: the run would delete that file's resources. */
  async has(content: string): Promise<boolean> {
    const manifest = parseJson((await readOptionalText(join(this.#entryOf(content), MANIFEST))) ?? "");
    if (typeof manifest !== "object" || manifest === null) return false;
    const directory = this.directoryOf(content);
    return Object.entries(manifest).every(([path, size]) => sizeOf(join(directory, path)) === size);
  }

  /** Runs a download into a new entry, and gives the name of its content. */
  async add(download: Download): Promise<string> {
    await mkdir(this.#staging, { recursive: true });
    await this.#removeAbandoned();
    const scratch = await mkdtemp(join(this.#staging, "download-"));
    try {
      const entry = join(scratch, "entry");
      const directory = join(entry, PACKAGE);
      await mkdir(directory, { recursive: true });
      const content = await download(directory, scratch);
      await writeFile(join(entry, MANIFEST), JSON.stringify(await programFileSizes(directory)));
      await this.#publish(entry, content, scratch);
      return content;
    } finally {
      await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  #entryOf(content: string): string {
    return join(this.#root, content.replace(":", "-"));
  }

  async #publish(entry: string, content: string, scratch: string): Promise<void> {
    const target = this.#entryOf(content);
    if ((await tryRename(entry, target)) || (await this.has(content))) return;
    await tryRename(target, join(scratch, "damaged"));
    if (!(await this.has(content))) await rename(entry, target);
  }

  async #removeAbandoned(): Promise<void> {
    for (const name of await readdir(this.#staging)) {
      const path = join(this.#staging, name);
      try {
        if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS) await rm(path, { recursive: true });
      } catch {
        // Another run has removed it, or a later one will.
      }
    }
  }
}

/** False when another run was there first. */
async function tryRename(from: string, to: string): Promise<boolean> {
  try {
    await rename(from, to);
    return true;
  } catch (cause) {
    if (["ENOTEMPTY", "EEXIST", "EPERM", "ENOENT"].includes(errorCode(cause) ?? "")) return false;
    throw cause;
  }
}

function sizeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size;
}

async function programFileSizes(root: string): Promise<Record<string, number | undefined>> {
  const sizes = new Map<string, number | undefined>();
  const pending = [""];
  for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
    for (const entry of await readdir(join(root, directory), { withFileTypes: true })) {
      const path = join(directory, entry.name);
      if (entry.isDirectory()) pending.push(path);
      else if (entry.isFile() && PROGRAM_FILE.test(path)) sizes.set(path, sizeOf(join(root, path)));
    }
  }
  return Object.fromEntries(sizes);
}
