import { Readable } from "node:stream";
import type { BackendContext } from "../backend.ts";
import type { Settings } from "../settings.ts";
import { Transport } from "../transport.ts";

export type Sdk = typeof import("../libraries/aws-sdk.ts");

interface SdkRequest {
  readonly method: string;
  readonly protocol: string;
  readonly hostname: string;
  readonly port?: number;
  readonly path: string;
  readonly query?: Readonly<Record<string, unknown>>;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
}

/** What every client of the SDK is made with. */
export interface ClientOptions {
  readonly region: string;
  readonly endpoint?: string;
  readonly useFipsEndpoint?: boolean;
  readonly useDualstackEndpoint?: boolean;
  /** The mode `auto` would ask the metadata service. */
  readonly defaultsMode: "standard";
  /** The transport does the retrying. */
  readonly maxAttempts: 1;
  readonly requestHandler: { handle(request: SdkRequest): Promise<{ response: object }> };
}

export interface Clients {
  readonly s3: ClientOptions;
  readonly sts: ClientOptions;
  /** Of any other service, such as the single sign-on. */
  readonly other: ClientOptions;
}

export async function clientOptions(settings: Settings, context: BackendContext): Promise<Clients> {
  const bundle = settings.text("custom_ca_bundle", "AWS_CA_BUNDLE");
  const transport = new Transport(context, {
    authorities: bundle && (await settings.file("custom_ca_bundle", bundle)),
    skipsVerification: settings.flag("insecure"),
    proxies: {
      HTTP_PROXY: settings.text("http_proxy"),
      HTTPS_PROXY: settings.text("https_proxy"),
      NO_PROXY: settings.text("no_proxy"),
    },
  });
  const other: ClientOptions = {
    region: settings.required("region", "AWS_REGION", "AWS_DEFAULT_REGION"),
    defaultsMode: "standard",
    maxAttempts: 1,
    requestHandler: { handle: (request) => handle(request, transport) },
  };
  const endpoints = settings.block("endpoints", ["dynamodb", "iam", "s3", "sso", "sts"]);
  const at = (service: string, older: string): ClientOptions => {
    const name = service.toUpperCase();
    const written =
      endpoints.text(service) ??
      settings.text(older, `AWS_ENDPOINT_URL_${name}`, `AWS_${name}_ENDPOINT`, "AWS_ENDPOINT_URL");
    if (written) {
      const url = settings.url(`endpoints.${service}`, written.includes("://") ? written : `https://${written}`);
      return { ...other, endpoint: url.href, useFipsEndpoint: false, useDualstackEndpoint: false };
    }
    return {
      ...other,
      useFipsEndpoint: settings.flag("use_fips_endpoint", "AWS_USE_FIPS_ENDPOINT"),
      useDualstackEndpoint: settings.flag("use_dualstack_endpoint", "AWS_USE_DUALSTACK_ENDPOINT"),
    };
  };
  const sts = { ...at("sts", "sts_endpoint"), region: settings.text("sts_region") ?? other.region };
  return { s3: at("s3", "endpoint"), sts, other };
}

async function handle(request: SdkRequest, transport: Transport): Promise<{ response: object }> {
  const { method, protocol, hostname, port, path, query = {}, body } = request;
  const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ""}${path}`);
  url.search = Object.entries(query)
    .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
    .join("&");
  const headers = Object.fromEntries(
    Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const answer = await transport.send({ url, path, method, headers, body });
  return { response: { statusCode: answer.status, headers: answer.headers, body: Readable.from([answer.body]) } };
}

/** The status and the code of an error that a service answered with. Its message may echo a credential. */
export function serviceError(cause: unknown): { status: number; code: string } | undefined {
  const { $metadata, name = "" } = cause as { $metadata?: { httpStatusCode?: number }; name?: string };
  return $metadata?.httpStatusCode === undefined ? undefined : { status: $metadata.httpStatusCode, code: name };
}
