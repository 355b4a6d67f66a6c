import type { RegistryAddress } from "./address.ts";
import type { CliConfig } from "./cli-config.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { resolveLocation } from "./http-package.ts";
import { member, textMember } from "./json.ts";
import { invalidAnswer, Service } from "./service.ts";
import { newestMatch, printVersionConstraint, sortVersions, type VersionConstraint } from "./version-constraint.ts";

const VERSIONS_SHOWN = 5;

/** A client of one host's module registry protocol. */
export class Registry {
  readonly #host: string;
  readonly service: Service;

  constructor(host: string, config: CliConfig, context: FetchContext) {
    this.#host = host;
    this.service = new Service(host, "module", config, context);
  }

  async chooseVersion({ module }: RegistryAddress, constraint: VersionConstraint): Promise<string> {
    const missing = `The registry ${this.#host} has no module ${module}`;
    const answer = await this.service.ask(`${module}/versions`, missing);
    const listed = member(answer.document, "modules", 0, "versions");
    if (!Array.isArray(listed)) throw invalidAnswer(answer, "a list of versions");
    const versions = listed.flatMap((entry) => textMember(entry, "version") ?? []);
    const version = newestMatch(versions, constraint);
    if (version !== undefined) return version;
    const newest = sortVersions(versions).slice(0, VERSIONS_SHOWN);
    const wanted = constraint.length === 0 ? "" : ` that matches "${printVersionConstraint(constraint)}"`;
    throw new SourceError(
      "No matching module version",
      `${this.#host}/${module} has no release${wanted}.${newest.length > 0 ? ` Its newest versions are ${newest.join(", ")}.` : ""}`,
      newest.some((text) => text.includes("-")) ? "A prerelease is chosen only by its exact version." : undefined,
    );
  }

  /** Gives the source that the version is downloaded from. */
  async locate({ module }: RegistryAddress, version: string): Promise<string> {
    const answer = await this.service.ask(
      `${module}/${encodeURIComponent(version).replaceAll("%2B", "+")}/download`,
      `The registry ${this.#host} has no version ${version} of ${module}`,
    );
    const location = textMember(answer.document, "location") || answer.response.header("x-terraform-get");
    if (!location) throw invalidAnswer(answer, "a download location");
    return resolveLocation(location, answer.response.url);
  }
}
