import { mkdir, mkdtemp, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { errorCode } from "../functions/files/error-code.ts";

const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** Fills `entry`, which exists and is empty, and gives its path from the cache's root. `scratch` is for other files. */
export type Build = (entry: string, scratch: string) => Promise<string>;

/**
 * Adds an entry to the cache in `root`, and gives its name. It is built aside and appears by one rename, so runs need
 * no lock between them and a killed one leaves nothing that could be taken for an entry.
 */
export async function addEntry(
  root: string,
  build: Build,
  isIntact: (name: string) => Promise<boolean>,
): Promise<string> {
  const staging = join(root, ".staging");
  await mkdir(staging, { recursive: true });
  await removeAbandoned(staging);
  const scratch = await mkdtemp(join(staging, "download-"));
  try {
    const entry = join(scratch, "entry");
    await mkdir(entry);
    const name = await build(entry, scratch);
    const target = join(root, name);
    await mkdir(dirname(target), { recursive: true });
    if ((await tryRename(entry, target)) || (await isIntact(name))) return name;
    await tryRename(target, join(scratch, "damaged"));
    if (!(await tryRename(entry, target)) && !(await isIntact(name))) await rename(entry, target);
    return name;
  } finally {
    await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function removeAbandoned(staging: string): Promise<void> {
  for (const name of await readdir(staging)) {
    const path = join(staging, name);
    try {
      if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS) await rm(path, { recursive: true });
    } catch {
      // Another run has removed it, or a later one will.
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
