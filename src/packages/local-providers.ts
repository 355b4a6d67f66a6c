import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { readCliConfig } from "../sources/cli-config.ts";
import type { Environment } from "../sources/home.ts";
import { pulumiHome } from "../sources/home.ts";
import { sortVersions } from "../sources/version-constraint.ts";
import type { ProviderRelease } from "./driver.ts";

const PUBLIC_HOSTS = ["registry.opentofu.org", "registry.terraform.io"];

/** The Terraform providers that are on this machine, unpacked: in a filesystem mirror, or in the bridge's cache. */
export class LocalProviders {
  readonly #roots: readonly string[];

  private constructor(roots: readonly string[]) {
    this.#roots = roots;
  }

  static async open(directory: string, environment: Environment): Promise<LocalProviders> {
    const { filesystemMirrors } = await readCliConfig(environment);
    return new LocalProviders([...filesystemMirrors, bridgeCache(environment)].map((root) => resolve(directory, root)));
  }

  /** Newest first. */
  versions(source: string): string[] {
    const found = this.#directoriesOf(source).flatMap((directory) =>
      existsSync(directory) ? readdirSync(directory) : [],
    );
    return sortVersions([...new Set(found)]).filter((version) => this.executable({ source, version }) !== undefined);
  }

  executable({ source, version }: ProviderRelease): string | undefined {
    return this.#directoriesOf(source)
      .map((directory) => executableOfVersion(join(directory, version)))
      .find(Boolean);
  }

  #directoriesOf(source: string): string[] {
    const [host = "", ...rest] = source.split("/");
    const hosts = new Set([host, ...(PUBLIC_HOSTS.includes(host) ? PUBLIC_HOSTS : [])]);
    return this.#roots.flatMap((root) => Array.from(hosts, (each) => join(root, each, ...rest)));
  }
}

export function bridgeCache(environment: Environment): string {
  return environment.PULUMI_DYNAMIC_TF_PLUGIN_CACHE_DIR || join(pulumiHome(environment), "dynamic_tf_plugins");
}

/** The executable for this platform in the directory of one version of a provider. */
export function executableOfVersion(directory: string): string | undefined {
  const system = process.platform === "win32" ? "windows" : process.platform;
  const installed = join(directory, `${system}_${process.arch === "x64" ? "amd64" : process.arch}`);
  const name = existsSync(installed)
    ? readdirSync(installed).find((each) => each.startsWith("terraform-provider-"))
    : undefined;
  return name && join(installed, name);
}
