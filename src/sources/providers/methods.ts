// Where providers may come from: the CLI configuration's `provider_installation`, or what Terraform implies without it.

import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { type CliConfig, terraformDirectory } from "../cli-config.ts";
import { SourceError } from "../fetch-context.ts";
import { type Environment, userHome } from "../home.ts";
import { membersOf, type Setting, textNamed, textsNamed } from "../settings-file.ts";
import { addressesOf, DEFAULT_HOST, parsePattern, partsOf } from "./address.ts";
import { ProviderDirectory } from "./directory.ts";

export type Location =
  | { readonly kind: "direct" }
  | { readonly kind: "network_mirror"; readonly url: URL }
  | { readonly kind: "filesystem_mirror"; readonly directory: ProviderDirectory };

/** A place to ask, and the address to ask it for. */
export type Route = Location & { readonly address: string };

type Pattern = (address: string) => boolean;

interface Method {
  /** Absent for a kind of method that we do not have. */
  readonly location?: Location;
  readonly kind: string;
  readonly include: readonly Pattern[];
  readonly exclude: readonly Pattern[];
}

export class InstallationMethods {
  /** The file that lists them. Absent when they are implied. */
  readonly file: string | undefined;
  readonly #methods: Method[] = [];
  readonly #overrides: (readonly [Pattern, directory: string])[] = [];

  /** Relative paths start at `directory`. Throws a `SourceError` for a mistake in the block. */
  constructor({ installation }: CliConfig, directory: string, environment: Environment) {
    this.file = installation?.path;
    for (const [kind, block] of membersOf(installation?.block ?? impliedBlock(directory, environment))) {
      if (kind === "dev_overrides") {
        for (const [source, path] of membersOf(block))
          this.#overrides.push([this.#pattern(source), resolve(directory, String(path))]);
      } else {
        const patterns = (name: string): Pattern[] => textsNamed(block, name).map((text) => this.#pattern(text));
        const location = this.#location(kind, block, directory);
        this.#methods.push({ kind, location, include: patterns("include"), exclude: patterns("exclude") });
      }
    }
  }

  /** The directory that `dev_overrides` gives for a provider. */
  override(source: string): string | undefined {
    return this.#overrides.find(([matches]) => addressesOf(source).some(matches))?.[1];
  }

  /** In the order that they are tried. A mirror is asked under the names of both public registries. */
  routes(source: string): Route[] {
    const routes = this.#methods.flatMap((method): Route[] => {
      const { location } = method;
      const addresses = admitted(method, source).slice(0, location?.kind === "direct" ? 1 : undefined);
      return location ? addresses.map((address) => ({ ...location, address })) : [];
    });
    const hasIt = (route: Route): boolean =>
      route.kind === "filesystem_mirror" && route.directory.packages(route.address).length > 0;
    // An implied mirror that has any version of a provider takes the place of its registry.
    return this.file === undefined && routes.some(hasIt) ? routes.filter(hasIt) : routes;
  }

  /** The kinds of method that are meant for a provider, and that we cannot use. */
  unsupported(source: string): string[] {
    return this.#methods.filter((each) => !each.location && admitted(each, source).length > 0).map(({ kind }) => kind);
  }

  #location(kind: string, block: Setting, directory: string): Location | undefined {
    if (kind === "direct") return { kind };
    if (kind === "filesystem_mirror") {
      const path = textNamed(block, "path");
      if (!path) throw this.#invalid('a filesystem_mirror has no "path"');
      return { kind, directory: new ProviderDirectory(resolve(directory, path)) };
    }
    if (kind === "network_mirror") {
      const url = textNamed(block, "url") ?? "";
      if (!/^https:\/\//i.test(url) || !URL.canParse(url)) throw this.#invalid('a network_mirror has no https "url"');
      return { kind, url: new URL(url) };
    }
    if (kind === "oci_mirror") return undefined;
    throw this.#invalid(`there is no method "${kind}"`);
  }

  #pattern(text: string): Pattern {
    const pattern = parsePattern(text);
    if (!pattern) throw this.#invalid(`"${text}" is not of the form "[<host>/]<namespace>/<type>"`);
    return pattern;
  }

  #invalid(problem: string): SourceError {
    const detail = `In the provider_installation block of ${this.file}, ${problem}.`;
    return new SourceError("Invalid CLI configuration", detail, "Correct it.");
  }
}

function admitted({ include, exclude }: Method, source: string): string[] {
  const isIn = (patterns: readonly Pattern[], address: string): boolean => patterns.some((each) => each(address));
  const addresses = addressesOf(source);
  // A configuration that was written for Terraform names its registry where it means a source without a host.
  const meant = partsOf(source).host === DEFAULT_HOST ? addresses : [source];
  if (meant.some((address) => isIn(exclude, address))) return [];
  return addresses.filter((address) => !isIn(exclude, address) && (include.length === 0 || isIn(include, address)));
}

function impliedBlock(directory: string, environment: Environment): Setting {
  const home = userHome(environment);
  const dataHome = environment.XDG_DATA_HOME || join(home, ".local", "share");
  const shared = (environment.XDG_DATA_DIRS || `/usr/local/share${delimiter}/usr/share`).split(delimiter);
  const bySystem: Readonly<Record<string, string[]>> = {
    darwin: [home, "/"].map((root) => join(root, "Library", "Application Support", "io.terraform")),
    win32: [join(environment.APPDATA ?? home, "HashiCorp", "Terraform")],
  };
  const mirrors = [
    join(directory, "terraform.d"),
    terraformDirectory(environment),
    join(dataHome, "opentofu"),
    ...(bySystem[process.platform] ?? [dataHome, ...shared].map((root) => join(root, "terraform"))),
  ].map((root) => join(root, "plugins"));
  return [
    ...mirrors.filter(existsSync).map((path) => ["filesystem_mirror", [["path", path]]] as const),
    ["direct", []],
  ];
}
