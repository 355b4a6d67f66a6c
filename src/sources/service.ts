import { type CliConfig, tokenOfHost, tokenVariable } from "./cli-config.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { type Authorizer, get, type HttpResponse, readText, StatusError, showUrl } from "./http.ts";
import { parseJson, textMember } from "./json.ts";
import { textNamed } from "./settings-file.ts";

export interface Answer {
  readonly response: HttpResponse;
  readonly document: unknown;
}

/** The server has answered 404. */
class NotFoundError extends SourceError {}

/** For a `catch` after `Service.ask`: a 404 gives undefined. */
export function unlessNotFound(cause: unknown): undefined {
  if (!(cause instanceof NotFoundError)) throw cause;
}

export function discoveryUrl(host: string): URL {
  return new URL(`https://${host}/.well-known/terraform.json`);
}

/** One host's service for modules or for providers: where it is, and the token that it gets. */
export class Service {
  readonly #host: string;
  readonly #subject: "module" | "provider";
  readonly #config: CliConfig;
  readonly #context: FetchContext;
  readonly #token: string | undefined;
  /** Those that get this host's token. */
  readonly #origins: Set<string>;
  #base: Promise<URL> | undefined;

  /** `location` is the URL of a service that is not to be discovered. */
  constructor(
    host: string,
    subject: "module" | "provider",
    config: CliConfig,
    context: FetchContext,
    location?: string,
  ) {
    this.#host = host;
    this.#subject = subject;
    this.#config = config;
    this.#context = context;
    this.#token = tokenOfHost(config, host);
    this.#origins = new Set([`https://${host}`]);
    const configured = location ?? textNamed(config.services.get(host) ?? [], this.#id);
    if (configured !== undefined) {
      const url = this.#serviceUrl(configured, discoveryUrl(host));
      this.#origins.add(url.origin);
      this.#base = Promise.resolve(url);
    }
  }

  /**
   * Gives a URL's `Authorization` header.
   * The token goes to the host and to its service, and never where a redirect or a download location says.
   */
  readonly authorize: Authorizer = (url) => {
    const own = this.#origins.has(url.origin) ? this.#token : undefined;
    const { variableTokens, otherTokens } = this.#config;
    const token = own ?? (url.protocol === "https:" && (variableTokens.get(url.host) ?? otherTokens.get(url.host)));
    return token ? `Bearer ${token}` : undefined;
  };

  /** Gets a path under the service. The error for a 404 starts with `whenMissing`. */
  async ask(path: string, whenMissing = "It is not there"): Promise<Answer> {
    this.#base ??= this.#discover();
    // Without the dot, a first segment with a port would be read as a scheme.
    return this.#get(new URL(`./${path}`, await this.#base), whenMissing, NotFoundError);
  }

  get #id(): string {
    return `${this.#subject}s.v1`;
  }

  async #discover(): Promise<URL> {
    const whenMissing = `${this.#host} is not a ${this.#subject} registry`;
    const { response, document } = await this.#get(discoveryUrl(this.#host), whenMissing, SourceError);
    const url = this.#serviceUrl(textMember(document, this.#id), response.url);
    if (url.protocol === "https:") this.#origins.add(url.origin);
    return url;
  }

  #serviceUrl(written: string | undefined, base: URL): URL {
    const url = webUrl(written, base);
    if (url === undefined) {
      const detail = `${this.#host} gives no URL for the service "${this.#id}".`;
      throw new SourceError(`Not a ${this.#subject} registry`, detail);
    }
    if (!url.pathname.endsWith("/")) url.pathname += "/";
    return url;
  }

  async #get(url: URL, whenMissing: string, Missing: typeof SourceError): Promise<Answer> {
    try {
      return await get(url, this.authorize, this.#context, async (response) => ({
        response,
        document: parseJson(await readText(response)),
      }));
    } catch (cause) {
      if (!(cause instanceof StatusError) || ![401, 403, 404].includes(cause.status)) throw cause;
      const hint = this.#accessHint(url, cause.status);
      if (cause.status === 404) throw new Missing(cause.summary, `${whenMissing}: ${cause.message}`, hint);
      throw new SourceError(cause.summary, cause.message, hint);
    }
  }

  #accessHint(url: URL, status: number): string {
    if (this.authorize(url) !== undefined) {
      return `Check ${status === 404 ? "the address, and " : ""}that the token for ${this.#host} is valid and may read this ${this.#subject}.`;
    }
    const remedy = `set ${tokenVariable(this.#host.replace(/:\d+$/, ""))} or run \`terraform login ${this.#host}\`.`;
    return status === 404
      ? `Check the address. If the ${this.#subject} is private, ${remedy}`
      : `To give a token, ${remedy}`;
  }
}

/** Undefined unless the text, which may be relative, is an http or https URL. */
export function webUrl(written: string | undefined, base: URL): URL | undefined {
  const url = written && URL.canParse(written, base.href) ? new URL(written, base) : undefined;
  return url?.protocol === "https:" || url?.protocol === "http:" ? url : undefined;
}

export function invalidAnswer({ response }: Answer, expected: string): SourceError {
  return new SourceError("Invalid registry answer", `${showUrl(response.url)} did not answer with ${expected}.`);
}
