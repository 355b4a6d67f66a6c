import { STATUS_CODES } from "node:http";
import type { SecureContext } from "node:tls";
import { Agent, type Dispatcher, Pool, ProxyAgent } from "undici";
import { errorCode } from "../functions/files/error-code.ts";
import { type Login, loginOf } from "./address.ts";
import { trustedAuthorities } from "./certificates.ts";
import { type FetchContext, SourceError, TransientError, timeoutMs, withRetries } from "./fetch-context.ts";
import type { Environment } from "./home.ts";
import { proxyFor } from "./proxy.ts";

export const MAX_REDIRECTS = 10;
const MAX_DOCUMENT_BYTES = 32 * 1024 * 1024;
export const REDIRECTS = new Set([301, 302, 303, 307, 308]);
export const CONNECTION_FAULT =
  /^(?:ECONNRESET|EPIPE|EAI_AGAIN|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH|HPE_)/;

/** Gives the `Authorization` header for a URL. It is asked again after each redirect. */
export type Authorizer = (url: URL) => string | undefined;

export interface HttpResponse {
  /** After redirects. */
  readonly url: URL;
  header(name: string): string | undefined;
  /** Throws a `TransientError` when the transfer breaks off. */
  readonly body: AsyncIterable<Buffer>;
}

/** An answer that is neither a success nor worth asking for again. */
export class StatusError extends SourceError {
  readonly status: number;

  constructor(url: URL, status: number) {
    super(statusSummary(status), answered(url, status));
    this.status = status;
  }
}

function statusSummary(status: number): string {
  if (status === 401 || status === 403) return "Module access denied";
  return status === 404 ? "Module not found" : "Module download failed";
}

function answered(url: URL, status: number): string {
  return `${showUrl(url)} answered ${`${status} ${STATUS_CODES[status] ?? ""}`.trim()}.`;
}

/** A URL for messages, without the parts that may be credentials. */
export function showUrl(url: URL): string {
  return `${url.origin}${url.pathname}`;
}

export function basicAuthorization({ user, password }: Login): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}`;
}

/**
 * Makes a GET request, with redirects and retries.
 * `read` runs once per attempt, so a download that is cut off starts again.
 */
export function get<T>(
  url: URL,
  authorize: Authorizer,
  context: FetchContext,
  read: (response: HttpResponse) => Promise<T>,
): Promise<T> {
  return withRetries(context, async () => {
    let target = url;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const login = loginOf(target) ?? (target.origin === url.origin ? loginOf(url) : undefined);
      const connection = await connect(target, context);
      let answer: Dispatcher.ResponseData | undefined;
      try {
        answer = await send(connection, target, login ? basicAuthorization(login) : authorize(target), context);
        if (!REDIRECTS.has(answer.statusCode)) return await read(accept(answer, target, context));
        target = redirectTarget(answer, target);
      } finally {
        // A body that nobody has read reports its own end as an error.
        answer?.body.on("error", () => {}).destroy();
        await connection.dispatcher.destroy();
      }
    }
    throw new SourceError("Module download failed", `${showUrl(url)} redirects more than ${MAX_REDIRECTS} times.`);
  });
}

export async function readText(response: HttpResponse): Promise<string> {
  return (await readBytes(response)).toString("utf8");
}

export async function readBytes(response: HttpResponse): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of limited(response, MAX_DOCUMENT_BYTES)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function* limited(response: HttpResponse, maxBytes: number): AsyncIterable<Buffer> {
  const check = (bytes: number): void => {
    if (!(bytes > maxBytes)) return;
    const detail = `${showUrl(response.url)} is larger than the limit of ${maxBytes / 1024 / 1024} MiB.`;
    throw new SourceError("Module too large", detail);
  };
  check(Number(response.header("content-length")));
  let received = 0;
  for await (const chunk of response.body) {
    received += chunk.length;
    check(received);
    yield chunk;
  }
}

export interface Connection {
  readonly dispatcher: Dispatcher;
  /** Plain HTTP is handed to a proxy as it is, since proxies commonly allow tunnels only to port 443. */
  readonly forwardingProxy?: URL;
}

/** Reading the authorities takes longer than most requests, so a run does it once. */
const authoritiesByRun = new WeakMap<FetchContext, Promise<SecureContext>>();

async function connect(url: URL, context: FetchContext): Promise<Connection> {
  const authorities = authoritiesByRun.get(context) ?? trustedAuthorities(context.environment);
  authoritiesByRun.set(context, authorities);
  return openConnection(url, context.environment, { secureContext: await authorities });
}

/** Through the proxy that the environment chooses. The caller destroys its dispatcher. */
export async function openConnection(
  url: URL,
  environment: Environment,
  security: { readonly secureContext?: SecureContext; readonly rejectUnauthorized?: boolean },
): Promise<Connection> {
  const timeout = timeoutMs(environment);
  const tls = { timeout, ...security };
  const timeouts = { headersTimeout: timeout, bodyTimeout: timeout };
  const proxy = proxyFor(url, environment);
  if (proxy?.protocol.startsWith("socks")) {
    const { socksConnector } = await import("./socks.ts");
    return { dispatcher: new Agent({ ...timeouts, connect: socksConnector(proxy, tls) }) };
  }
  if (proxy === undefined || url.protocol === "http:") {
    return { dispatcher: new Agent({ ...timeouts, connect: tls }), forwardingProxy: proxy };
  }
  const login = loginOf(proxy);
  const token = login && basicAuthorization(login);
  const options = { ...timeouts, uri: proxy.origin, token, requestTls: tls, proxyTls: tls };
  return { dispatcher: new ProxyAgent({ ...options, clientFactory: tunnelOpener }) };
}

/** Asks a proxy for tunnels. When one hangs up instead of answering, undici by itself would ask again without end. */
function tunnelOpener(proxy: URL, options: object): Dispatcher {
  const pool = new Pool(proxy, options);
  const open = pool.connect.bind(pool);
  const connect = (request: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> =>
    open(request).catch((cause: unknown) => {
      throw errorCode(cause) === "UND_ERR_SOCKET" ? new Error("the proxy closed the connection") : cause;
    });
  return Object.assign(pool, { connect });
}

async function send(
  connection: Connection,
  url: URL,
  authorization: string | undefined,
  context: FetchContext,
): Promise<Dispatcher.ResponseData> {
  try {
    return await dispatch(connection, { url, headers: authorization ? { authorization } : {} }, context.signal);
  } catch (cause) {
    throw networkError(cause, url, context);
  }
}

export interface HttpRequest {
  readonly url: URL;
  /** Sent in place of the URL's path, which has lost any `.` and `..`. */
  readonly path?: string;
  /** GET by default. */
  readonly method?: string;
  /** By names in lower case. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
}

export function dispatch(
  { dispatcher, forwardingProxy }: Connection,
  { url, path = url.pathname, method = "GET", headers, body }: HttpRequest,
  signal: AbortSignal,
): Promise<Dispatcher.ResponseData> {
  const proxyLogin = forwardingProxy && loginOf(forwardingProxy);
  return dispatcher.request({
    method: method as Dispatcher.HttpMethod,
    origin: (forwardingProxy ?? url).origin,
    path: `${forwardingProxy ? url.origin : ""}${path}${url.search}`,
    headers: {
      host: url.host,
      "user-agent": "pulumi-hcl",
      ...headers,
      ...(proxyLogin && { "proxy-authorization": basicAuthorization(proxyLogin) }),
    },
    body,
    signal,
  });
}

function headerOf(answer: Dispatcher.ResponseData, name: string): string | undefined {
  const value = answer.headers[name];
  return Array.isArray(value) ? value[0] : value;
}

function redirectTarget(answer: Dispatcher.ResponseData, from: URL): URL {
  const location = headerOf(answer, "location");
  const target = location !== undefined && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (target?.protocol === "https:" || target?.protocol === "http:") return target;
  throw new SourceError("Module download failed", `${showUrl(from)} redirects, but not to an http or https URL.`);
}

function accept(answer: Dispatcher.ResponseData, url: URL, context: FetchContext): HttpResponse {
  const status = answer.statusCode;
  if (status === 429 || status >= 500) {
    throw new TransientError(answered(url, status), retryAfterMs(headerOf(answer, "retry-after")));
  }
  if (status >= 300) throw new StatusError(url, status);
  async function* body(): AsyncIterable<Buffer> {
    try {
      yield* answer.body;
    } catch (cause) {
      throw networkError(cause, url, context);
    }
  }
  return { url, header: (name) => headerOf(answer, name), body: body() };
}

export function retryAfterMs(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const wait = /^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

function networkError(cause: unknown, url: URL, { environment }: FetchContext): SourceError {
  const code = errorCode(cause) ?? "";
  if (/TIMEOUT|TIMEDOUT/.test(code)) {
    const detail = `${showUrl(url)} timed out: it sent nothing for ${timeoutMs(environment) / 1000} s.`;
    return new SourceError("Module download failed", detail, "TF_REGISTRY_CLIENT_TIMEOUT sets that time in seconds.");
  }
  if (CONNECTION_FAULT.test(code)) return new TransientError(`The download of ${showUrl(url)} was cut off.`);
  const reason = (cause instanceof Error && cause.message) || code;
  return new SourceError(
    "Module download failed",
    `${showUrl(url)} cannot be reached: ${reason.trim()}.`,
    /CERT|SIGNATURE/.test(code)
      ? "If a private authority signed its certificate, name that authority's file in SSL_CERT_FILE."
      : "Check the address, your network and your proxy settings.",
  );
}
