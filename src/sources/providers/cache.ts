import { createHash } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { SourceError } from "../fetch-context.ts";
import { namesIn, readOptionalText } from "../files.ts";
import { type Environment, pulumiHome } from "../home.ts";
import { member, parseJson } from "../json.ts";
import { addEntry, type Build } from "../staging.ts";
import { executableIn } from "./directory.ts";
import { hashOfDirectory, readPlatformHashes } from "./hashes.ts";
import type { ProviderPackage } from "./origin.ts";

const PACKAGE = "package";
const RECORD = "hashes.json";
const NAME_DIGITS = 16;

/** Fills `directory` with a package that has passed its checks. `scratch` is for other files. */
export type Fill = (directory: string, scratch: string) => Promise<Pick<ProviderPackage, "hashes" | "isFromRegistry">>;

/**
 * The providers that we have unpacked, in `<address>/<version>/<platform>-<digest>`. With the digest in the name, two
 * builds of one release never take each other's place.
 */
export class ProviderCache {
  readonly root: string;

  constructor(environment: Environment) {
    this.root = join(pulumiHome(environment), "hcl", "providers");
  }

  hashOf(directory: string): Promise<string> {
    return hashOfDirectory(directory, join(this.root, ".hashes"));
  }

  versions(address: string, platform: string): string[] {
    const versions = namesIn(join(this.root, folderOf(address)));
    return versions.filter((version) => this.#entries(address, version, platform).length > 0);
  }

  /** Leaves out an entry whose files have changed. */
  async packages(address: string, version: string, platform: string): Promise<ProviderPackage[]> {
    const names = this.#entries(address, version, platform);
    const found = await Promise.all(names.map((name) => this.#read(name, address, platform)));
    return found.filter((each) => each !== undefined);
  }

  async add(address: string, version: string, platform: string, fill: Fill): Promise<ProviderPackage> {
    const build: Build = async (entry, scratch) => {
      const directory = join(entry, PACKAGE);
      await mkdir(directory);
      const record = await fill(directory, scratch);
      const text = JSON.stringify(record);
      await writeFile(join(entry, RECORD), text);
      const digest = createHash("sha256").update(text).digest("hex").slice(0, NAME_DIGITS);
      return join(folderOf(address), version, `${platform}-${digest}`);
    };
    const read = (name: string): Promise<ProviderPackage | undefined> => this.#read(name, address, platform);
    const added = await read(await addEntry(this.root, build, async (name) => (await read(name)) !== undefined));
    if (added) return added;
    throw new SourceError("Damaged cache", `Its files in ${this.root} changed as they were added.`, "Try again.");
  }

  #entries(address: string, version: string, platform: string): string[] {
    const folder = join(folderOf(address), version);
    const names = namesIn(join(this.root, folder)).filter((name) => name.startsWith(`${platform}-`));
    return names.map((name) => join(folder, name));
  }

  async #read(name: string, address: string, platform: string): Promise<ProviderPackage | undefined> {
    const directory = join(this.root, name, PACKAGE);
    const record = parseJson((await readOptionalText(join(this.root, name, RECORD))) ?? "");
    const hashes = readPlatformHashes(member(record, "hashes"));
    const executable = executableIn(directory, address);
    if (!executable || !hashes?.[platform]?.includes(await this.hashOf(directory))) return undefined;
    return { executable, address, platform, hashes, isFromRegistry: member(record, "isFromRegistry") === true };
  }
}

/** Windows allows no colon in a name. */
function folderOf(address: string): string {
  return address.replace(":", "_");
}
