import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { namesIn } from "../files.ts";
import { isVersion, partsOf } from "./address.ts";
import type { Offer, Origin } from "./origin.ts";

/**
 * A directory of providers as Terraform lays them out: a filesystem mirror, or another tool's cache. Under its address,
 * a package is the directory `<version>/<platform>` or the file `terraform-provider-<type>_<version>_<platform>.zip`.
 */
export class ProviderDirectory implements Origin {
  readonly name: string;
  readonly #root: string;

  constructor(root: string) {
    this.name = `the mirror ${root}`;
    this.#root = root;
  }

  /** Each version with a platform that it has a package for. */
  packages(address: string): { version: string; platform: string; archive?: string }[] {
    const directory = join(this.#root, address);
    const prefix = `terraform-provider-${partsOf(address).type}_`;
    return namesIn(directory).flatMap((name) => {
      if (isVersion(name)) return namesIn(join(directory, name)).map((platform) => ({ version: name, platform }));
      const rest = name.toLowerCase().startsWith(prefix) ? name.slice(prefix.length) : "";
      const [, version = "", platform = ""] = /^([^_]+)_([a-z\d]+_[a-z\d]+)\.zip$/i.exec(rest) ?? [];
      return isVersion(version) ? [{ version, platform: platform.toLowerCase(), archive: join(directory, name) }] : [];
    });
  }

  /** Undefined unless the package is there, unpacked. */
  unpacked(address: string, version: string, platform: string): string | undefined {
    return [join(this.#root, address, version, platform)].find(existsSync);
  }

  async versions(address: string): Promise<string[]> {
    return this.packages(address).map(({ version }) => version);
  }

  async offer(address: string, version: string, platform: string): Promise<Offer | undefined> {
    const found = this.packages(address).find(
      (each) => each.archive && each.version === version && each.platform === platform,
    );
    return found?.archive === undefined ? undefined : { archive: found.archive, hashes: {} };
  }
}

/** The provider's executable in an unpacked package. Its name may go on with a version, or with `.exe`. */
export function executableIn(directory: string, address: string): string | undefined {
  const wanted = `terraform-provider-${partsOf(address).type}`;
  return namesIn(directory)
    .filter((name) => name.startsWith(wanted) && /^(?:[_.]|$)/.test(name.slice(wanted.length)))
    .map((name) => join(directory, name))
    .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}
