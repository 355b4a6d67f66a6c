import { existsSync, readdirSync, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import type { PackageDescriptor } from "../schema/descriptor.ts";
import { type Environment, pulumiHome } from "../sources/home.ts";
import { member, textMember } from "../sources/json.ts";
import { sortVersions } from "../sources/version-constraint.ts";
import { readProject } from "./project-file.ts";

/** Knows which plugin the engine will run for a name, without asking it. */
export class Plugins {
  readonly #environment: Environment;
  /** `Pulumi.yaml`, when it says anything about plugins or packages. */
  readonly #project: unknown;
  readonly projectDirectory: string;

  private constructor(environment: Environment, projectDirectory: string, project: unknown) {
    this.#environment = environment;
    this.projectDirectory = projectDirectory;
    this.#project = project;
  }

  static async open(projectDirectory: string, environment: Environment): Promise<Plugins> {
    return new Plugins(
      environment,
      projectDirectory,
      await readProject(projectDirectory, /\b(plugins|packages)["']?\s*:/),
    );
  }

  /** The versions in the plugin cache, newest first. */
  installed(name: string): string[] {
    const prefix = `resource-${name}-v`;
    const entries = existsSync(this.#cache) ? readdirSync(this.#cache) : [];
    const whole = entries.filter((entry) => !/\.(lock|partial)$/.test(entry) && !entries.includes(`${entry}.partial`));
    return sortVersions(whole.filter((entry) => entry.startsWith(prefix)).map((entry) => entry.slice(prefix.length)));
  }

  /** Whether the engine takes the plugin from outside its cache, whatever version is asked for. */
  isLocal(name: string): boolean {
    return this.#isAttached(name) || this.directoryInProject(name) !== undefined || this.#onPath(name) !== undefined;
  }

  isOnPath(name: string): boolean {
    return this.#onPath(name) !== undefined;
  }

  /** Where the engine looks for a plugin, as a part of a sentence. */
  placesOf({ name, version }: PackageDescriptor): string {
    const entry = join(this.#cache, `resource-${name}-v${version ?? "*"}`);
    return `pulumi-resource-${name} on PATH; ${entry}; a download by the Pulumi CLI`;
  }

  has({ name, version }: PackageDescriptor): boolean {
    return this.isLocal(name) || (version !== undefined && this.installed(name).includes(version));
  }

  /** The engine looks for mappings in no other plugin. */
  isKnownToMapper(name: string): boolean {
    return this.#isAttached(name) || this.installed(name).length > 0;
  }

  isListedInProject(packageName: string): boolean {
    return member(this.#project, "packages", packageName) !== undefined;
  }

  /** What the engine would run: an executable, or the directory of a plugin that runs from source. */
  locate({ name, version = this.installed(name)[0] }: PackageDescriptor): string | undefined {
    const inProject = this.directoryInProject(name);
    if (inProject !== undefined) return executableIn(inProject, name) ?? inProject;
    const cached = join(this.#cache, `resource-${name}-v${version}`);
    const isWhole = existsSync(cached) && !existsSync(`${cached}.partial`);
    return this.#onPath(name) ?? (isWhole ? (executableIn(cached, name) ?? cached) : undefined);
  }

  /**
   * Changes whenever the plugin does. Undefined where that cannot be told, as for a local one that runs from source.
   */
  fingerprint(name: string, version: string): string | undefined {
    const path = this.#isAttached(name) ? undefined : this.locate({ name, version });
    return path === undefined || path === this.directoryInProject(name) ? undefined : stampOf(path);
  }

  get #cache(): string {
    return join(pulumiHome(this.#environment), "plugins");
  }

  #isAttached(name: string): boolean {
    return (this.#environment.PULUMI_DEBUG_PROVIDERS ?? "")
      .split(",")
      .some((entry) => entry.trim().startsWith(`${name}:`));
  }

  /** Where `Pulumi.yaml` says that a plugin is. */
  directoryInProject(name: string): string | undefined {
    const providers = member(this.#project, "plugins", "providers");
    const plugin = Array.isArray(providers) ? providers.find((entry) => textMember(entry, "name") === name) : undefined;
    const source = textMember(this.#project, "packages", name) ?? textMember(this.#project, "packages", name, "source");
    const path = textMember(plugin, "path") ?? (source && /^(\.|\/|[A-Za-z]:\\)/.test(source) ? source : undefined);
    return path && resolve(this.projectDirectory, path);
  }

  #onPath(name: string): string | undefined {
    if (/^(1|true)$/i.test(this.#environment.PULUMI_IGNORE_AMBIENT_PLUGINS ?? "")) return undefined;
    const directories = (this.#environment.PATH ?? this.#environment.Path ?? "").split(delimiter).filter(Boolean);
    return directories.map((directory) => executableIn(directory, name)).find(Boolean);
  }
}

function executableIn(directory: string, name: string): string | undefined {
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  return endings.map((ending) => join(directory, `pulumi-resource-${name}${ending}`)).find(existsSync);
}

function stampOf(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && `${path} ${stats.size} ${stats.mtimeMs}`;
}
