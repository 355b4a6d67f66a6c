import type { RegistryAddress } from "./address.ts";
import { type CliConfig, tokenVariable } from "./cli-config.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { type Authorizer, get, type HttpResponse, readText, StatusError, showUrl } from "./http.ts";
import { resolveLocation } from "./http-package.ts";
import { member, parseJson, textMember } from "./json.ts";
import { newestMatch, printVersionConstraint, sortVersions, type VersionConstraint } from "./version-constraint.ts";

const VERSIONS_SHOWN = 5;

interface Answer {
  readonly response: HttpResponse;
  readonly document: unknown;
}

export function discoveryUrl(host: string): URL {
  return new URL(`https://${host}/.well-known/terraform.json`);
}

/** A client of one host's module registry protocol. */
export class Registry {
  readonly #host: string;
  readonly #config: CliConfig;
  readonly #context: FetchContext;
  readonly #token: string | undefined;
  readonly #configuredService: URL | undefined;
  #service: Promise<URL> | undefined;

  constructor(host: string, config: CliConfig, context: FetchContext) {
    this.#host = host;
    this.#config = config;
    this.#context = context;
    const { variableTokens, fileTokens } = config;
    // A shell cannot spell a port in a variable's name.
    this.#token = variableTokens.get(host) ?? variableTokens.get(host.replace(/:\d+$/, "")) ?? fileTokens.get(host);
    const service = config.moduleServices.get(host);
    this.#configuredService = service === undefined ? undefined : this.#serviceUrl(service, discoveryUrl(host));
  }

  /**
   * Gives a URL's `Authorization` header.
   * This registry's token goes where the user said the registry is, and never where a server says.
   */
  readonly authorize: Authorizer = (url) => {
    const isOwn = url.origin === `https://${this.#host}` || url.origin === this.#configuredService?.origin;
    if (!isOwn && url.protocol !== "https:") return undefined;
    const { variableTokens, fileTokens } = this.#config;
    const token = isOwn ? this.#token : (variableTokens.get(url.host) ?? fileTokens.get(url.host));
    return token && `Bearer ${token}`;
  };

  async chooseVersion({ module }: RegistryAddress, constraint: VersionConstraint): Promise<string> {
    const missing = `The registry ${this.#host} has no module ${module}`;
    const { response, document } = await this.#ask(new URL(`${module}/versions`, await this.#discover()), missing);
    const listed = member(document, "modules", 0, "versions");
    if (!Array.isArray(listed)) throw invalidAnswer(response.url, "a list of versions");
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
    const url = new URL(
      `${module}/${encodeURIComponent(version).replaceAll("%2B", "+")}/download`,
      await this.#discover(),
    );
    const { response, document } = await this.#ask(
      url,
      `The registry ${this.#host} has no version ${version} of ${module}`,
    );
    const location = textMember(document, "location") || response.header("x-terraform-get");
    if (!location) throw invalidAnswer(response.url, "a download location");
    return resolveLocation(location, response.url);
  }

  #discover(): Promise<URL> {
    this.#service ??= this.#configuredService ? Promise.resolve(this.#configuredService) : this.#askForService();
    return this.#service;
  }

  async #askForService(): Promise<URL> {
    const { response, document } = await this.#ask(discoveryUrl(this.#host), `${this.#host} is not a module registry`);
    return this.#serviceUrl(textMember(document, "modules.v1"), response.url);
  }

  #serviceUrl(written: string | undefined, base: URL): URL {
    const url = written !== undefined && URL.canParse(written, base.href) ? new URL(written, base) : undefined;
    if (url?.protocol !== "https:" && url?.protocol !== "http:") {
      throw new SourceError("Not a module registry", `${this.#host} gives no URL for the service "modules.v1".`);
    }
    if (!url.pathname.endsWith("/")) url.pathname += "/";
    return url;
  }

  async #ask(url: URL, whenMissing: string): Promise<Answer> {
    try {
      return await get(url, this.authorize, this.#context, async (response) => ({
        response,
        document: parseJson(await readText(response)),
      }));
    } catch (cause) {
      if (!(cause instanceof StatusError) || ![401, 403, 404].includes(cause.status)) throw cause;
      const detail = cause.status === 404 ? `${whenMissing}: ${cause.message}` : cause.message;
      throw new SourceError(cause.summary, detail, this.#accessHint(url, cause.status));
    }
  }

  #accessHint(url: URL, status: number): string {
    if (this.authorize(url) !== undefined) {
      return `Check ${status === 404 ? "the address, and " : ""}that the token for ${this.#host} is valid and may read this module.`;
    }

    const remedy = `set ${tokenVariable(url.hostname)} or run \`terraform login ${this.#host}\`.`;
    return status === 404 ? `Check the address. If the module is private, ${remedy}` : `To give a token, ${remedy}`;
  }
}

function invalidAnswer(url: URL, expected: string): SourceError {
  return new SourceError("Invalid registry answer", `${showUrl(url)} did not answer with ${expected}.`);
}
