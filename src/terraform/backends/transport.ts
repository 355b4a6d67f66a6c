// Every request to a backend or for a token, so that all of them honour the same proxies and authorities.

import { STATUS_CODES } from "node:http";
import { createSecureContext, type SecureContext } from "node:tls";
import { errorCode } from "../../functions/files/error-code.ts";
import { loginOf } from "../../sources/address.ts";
import { trustedAuthorities } from "../../sources/certificates.ts";
import { type FetchContext, SourceError, TransientError, withRetries } from "../../sources/fetch-context.ts";
import type { Environment } from "../../sources/home.ts";
import {
  basicAuthorization,
  CONNECTION_FAULT,
  dispatch,
  type HttpRequest,
  MAX_REDIRECTS,
  openConnection,
  REDIRECTS,
  retryAfterMs,
} from "../../sources/http.ts";
import { parseJson } from "../../sources/json.ts";
import { proxyFor } from "../../sources/proxy.ts";
import { webUrl } from "../../sources/service.ts";
import { Failure, THE_STATE } from "./failure.ts";

/** This machine, and the clouds' metadata services. */
const NEVER_PROXIED = "localhost,127.0.0.0/8,::1,169.254.0.0/16";
/** The clouds answer these with 400. */
const BAD_CREDENTIAL = /^(ExpiredToken|InvalidToken|InvalidAuthenticationInfo)$/;
const NETWORK_HINT = "Check the backend's settings, your network and your proxy settings.";
const CERTIFICATE_HINT = "If a private authority signed its certificate, name that authority's file in SSL_CERT_FILE.";

export interface TransportOptions {
  /** In PEM. They take the place of the system's. */
  readonly authorities?: string | Buffer;
  readonly client?: { readonly cert: string; readonly key: string };
  readonly skipsVerification?: boolean;
  /** Each that is set takes the place of the environment's variable. */
  readonly proxies?: { readonly HTTP_PROXY?: string; readonly HTTPS_PROXY?: string; readonly NO_PROXY?: string };
}

export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

export class Transport {
  readonly #context: FetchContext;
  readonly #options: TransportOptions;
  readonly #environment: Environment;
  #secureContext: Promise<SecureContext> | undefined;

  constructor(context: FetchContext, options: TransportOptions = {}) {
    this.#context = context;
    this.#options = options;
    const proxies = Object.entries(options.proxies ?? {}).filter(([, value]) => value !== undefined);
    const environment: Environment = { ...context.environment, ...Object.fromEntries(proxies) };
    this.#environment = {
      ...environment,
      NO_PROXY: `${NEVER_PROXIED},${environment.NO_PROXY || environment.no_proxy || ""}`,
    };
  }

  /** Follows redirects. The headers, which hold the credentials, go to no other origin. */
  async get(first: URL, given: HttpRequest["headers"] = {}): Promise<Answer> {
    const login = loginOf(first);
    const headers = { ...(login && { authorization: basicAuthorization(login) }), ...given };
    let url = first;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const answer = await this.send({ url, headers: url.origin === first.origin ? headers : {} });
      const next = REDIRECTS.has(answer.status) ? webUrl(answer.headers.location, url) : undefined;
      if (!next) return answer;
      url = next;
    }
    throw new Failure("unreachable", `${first.origin} redirects more than ${MAX_REDIRECTS} times.`, NETWORK_HINT);
  }

  /** One request, which is made again while the server is busy or hangs up. */
  async send(request: HttpRequest): Promise<Answer> {
    try {
      return await withRetries(this.#context, () => this.#attempt(request));
    } catch (cause) {
      if (!(cause instanceof SourceError)) throw cause;
      throw new Failure("unreachable", cause.message, cause.hint);
    }
  }

  async #attempt(request: HttpRequest): Promise<Answer> {
    const { origin } = request.url;
    // Reading the authorities takes longer than most requests.
    const mayNeedTls = request.url.protocol === "https:" || proxyFor(request.url, this.#environment) !== undefined;
    if (mayNeedTls) this.#secureContext ??= this.#secure();
    const security = { secureContext: await this.#secureContext, rejectUnauthorized: !this.#options.skipsVerification };
    const connection = await openConnection(request.url, this.#environment, security);
    let answer: Answer;
    try {
      // Libraries ask for compression, which nothing here would undo.
      const { "accept-encoding": _, ...headers } = request.headers ?? {};
      const response = await dispatch(connection, { ...request, headers }, this.#context.signal);
      answer = {
        status: response.statusCode,
        headers: Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, String(value)])),
        body: Buffer.from(await response.body.arrayBuffer()),
      };
    } catch (cause) {
      const code = errorCode(cause) ?? "no answer";
      if (CONNECTION_FAULT.test(code)) throw new TransientError(`The answer of ${origin} was cut off.`);
      const hint = /CERT|SIGNATURE/.test(code) ? CERTIFICATE_HINT : NETWORK_HINT;
      throw new Failure("unreachable", `${origin} cannot be reached (${code}).`, hint);
    } finally {
      await connection.dispatcher.destroy();
    }
    if (answer.status !== 429 && answer.status < 500) return answer;
    throw new TransientError(
      `${origin} answered ${statusText(answer.status)}.`,
      retryAfterMs(answer.headers["retry-after"]),
    );
  }

  async #secure(): Promise<SecureContext> {
    const { authorities: ca, client } = this.#options;
    try {
      return ca ? createSecureContext({ ...client, ca }) : await trustedAuthorities(this.#environment, client);
    } catch (cause) {
      throw new Failure("configuration", `The backend's certificates cannot be used (${errorCode(cause)}).`);
    }
  }
}

function statusText(status: number): string {
  return `${status} ${STATUS_CODES[status] ?? ""}`.trim();
}

/**
 * For an answer that is no success. Of its body only the service's `code` for the error is told, because services echo
 * keys and signatures there.
 */
export function refusal(status: number, code: string | undefined, accessHint: string, subject = THE_STATE): Failure {
  const answered = `the server answered ${statusText(status)}${code && /^[A-Za-z.]{1,64}$/.test(code) ? ` (${code})` : ""}`;
  const isDenied = status === 401 || status === 403 || BAD_CREDENTIAL.test(code ?? "");
  const hint = isDenied ? accessHint : "Check the backend's settings.";
  return new Failure(isDenied ? "denied" : "unreachable", `${subject} cannot be read: ${answered}.`, hint);
}

export function documentOf({ body }: Answer): unknown {
  return parseJson(body.toString("utf8"));
}

export function bearer(token: string): { readonly authorization: string } {
  return { authorization: `Bearer ${token}` };
}
