// Our entries in Pulumi's plugin cache. Each is a whole copy, so it outlives the package that it came from.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { VERSION } from "../../host/version.ts";

export const PLUGIN_KINDS = ["language", "converter"] as const;
type PluginKind = (typeof PLUGIN_KINDS)[number];

/** Of the versions in the cache, the CLI runs the highest. */
export const WINNING_VERSION = "9999.0.0";

/** Tells our entries from those of the official plugins, which have the same names. */
const MARKER = "installed-by-pulumi-hcl";

export function executableName(kind: PluginKind): string {
  return `pulumi-${kind}-hcl`;
}

export class PluginCache {
  readonly #directory: string;

  constructor(pulumiHome: string) {
    this.#directory = join(pulumiHome, "plugins");
  }

  pathOf(kind: PluginKind, version: string): string {
    return join(this.#directory, `${kind}-hcl-v${version}`);
  }

  /** The absolute paths of the cache's entries that pulumi-hcl installed. */
  ours(): string[] {
    const names = existsSync(this.#directory) ? readdirSync(this.#directory).sort() : [];
    const entries = names.filter((name) => /^(language|converter)-hcl-v/.test(name));
    return entries.map((name) => join(this.#directory, name)).filter(isOurs);
  }

  /** Copies the built files into the cache. False when an entry that is not ours is there, which is left alone. */
  install(kind: PluginKind, version: string, builtFiles: string): boolean {
    const entry = this.pathOf(kind, version);
    if (existsSync(entry) && !isOurs(entry)) return false;
    // The CLI passes over a directory with such a name.
    const staging = `${entry}.tmp${process.pid}`;
    mkdirSync(staging, { recursive: true });
    writeFileSync(join(staging, MARKER), `${VERSION}\n`);
    for (const name of readdirSync(builtFiles)) {
      if (/\.(cjs|txt)$/.test(name)) copyFileSync(join(builtFiles, name), join(staging, name));
    }
    addExecutable(staging, executableName(kind));
    this.remove(entry);
    renameSync(staging, entry);
    return true;
  }

  remove(entry: string): void {
    rmSync(entry, { recursive: true, force: true });
    // The CLI keeps these beside an entry.
    for (const suffix of [".lock", ".partial", ".lastused"]) rmSync(entry + suffix, { force: true });
  }
}

function isOurs(entry: string): boolean {
  return existsSync(join(entry, MARKER));
}

function addExecutable(directory: string, name: string): void {
  if (process.platform === "win32") writeFileSync(join(directory, `${name}.cmd`), `@node "%~dp0${name}.cjs" %*\r\n`);
  else symlinkSync(`${name}.cjs`, join(directory, name));
}
