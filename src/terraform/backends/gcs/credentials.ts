import { join } from "node:path";
import type { AuthClient, JWTInput, OAuth2ClientOptions } from "google-auth-library";
import { readOptionalText } from "../../../sources/files.ts";
import { parseJson, textMember } from "../../../sources/json.ts";
import { Failure, libraryFailure } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { bearer, type Transport } from "../transport.ts";

const HINT = 'Run "gcloud auth application-default login", or name a key file in GOOGLE_APPLICATION_CREDENTIALS.';
const EVERYTHING = "https://www.googleapis.com/auth/cloud-platform";
const READ_ONLY = "https://www.googleapis.com/auth/devstorage.read_only";
const TOKEN_URL = "https://oauth2.googleapis.com/token";

type Library = typeof import("../libraries/google-auth.ts");

/** The backend's own variable comes before the one that it shares with the provider. */
export function variablesOf(name: string): string[] {
  return [`GOOGLE_BACKEND_${name}`, `GOOGLE_${name}`];
}

export function universeOf(settings: Settings): string {
  return (
    settings.text("universe_domain", ...variablesOf("UNIVERSE_DOMAIN"), "GOOGLE_CLOUD_UNIVERSE_DOMAIN") ??
    "googleapis.com"
  );
}

/** The headers that authorize a request to Cloud Storage. */
export async function googleAuthorization(settings: Settings, transport: Transport): Promise<Record<string, string>> {
  const token = settings.text("access_token", "GOOGLE_OAUTH_ACCESS_TOKEN");
  const account = settings.text("impersonate_service_account", ...variablesOf("IMPERSONATE_SERVICE_ACCOUNT"));
  if (token && !account) return bearer(token);
  const library = await import("../libraries/google-auth.ts");
  try {
    const own = token
      ? new library.OAuth2Client({ ...through(transport), credentials: { access_token: token } })
      : await ownClient(library, settings, transport);
    const client = account ? impersonating(library, own, account, settings) : own;
    return Object.fromEntries(await client.getRequestHeaders());
  } catch (cause) {
    throw libraryFailure(cause, "Google", HINT);
  }
}

/** From `credentials`, or else Google's application default credentials. */
async function ownClient(library: Library, settings: Settings, transport: Transport): Promise<AuthClient> {
  const text = await credentialsText(settings);
  if (text === undefined) {
    const mayProbe = settings.variable("METADATA_SERVER_DETECTION")?.toLowerCase() !== "none";
    if (mayProbe && (await library.gcpMetadata.isAvailable())) return new library.Compute();
    throw new Failure("credentials", "There are no Google credentials in the settings or the environment.", HINT);
  }
  const document = parseJson(text);
  if (textMember(document, "type") === undefined) {
    throw new Failure(
      "credentials",
      "The Google credentials are neither a key in JSON nor the path of a file with one.",
      HINT,
    );
  }
  for (const [, secret] of text.matchAll(/"(?:private_key|client_secret|refresh_token)"\s*:\s*"([^"]+)"/g))
    settings.secret(secret);
  const options = through(transport, textMember(document, "token_uri"));
  return new library.GoogleAuth({ scopes: EVERYTHING }).fromJSON(document as JWTInput, options);
}

async function credentialsText(settings: Settings): Promise<string | undefined> {
  const written = settings.text("credentials", ...variablesOf("CREDENTIALS"));
  if (written) return settings.fileOrText(written);
  const named = settings.variable("GOOGLE_APPLICATION_CREDENTIALS");
  if (named) return (await settings.file("GOOGLE_APPLICATION_CREDENTIALS", named)).toString();
  const directory = settings.variable("CLOUDSDK_CONFIG") ?? join(settings.variable("APPDATA") ?? "~/.config", "gcloud");
  return readOptionalText(settings.path(join(directory, "application_default_credentials.json")));
}

function impersonating(
  library: Library,
  sourceClient: AuthClient,
  targetPrincipal: string,
  settings: Settings,
): AuthClient {
  const delegates = settings.list("impersonate_service_account_delegates") ?? [];
  return new library.Impersonated({
    sourceClient,
    targetPrincipal,
    targetScopes: [READ_ONLY],
    delegates: delegates.map((account) => `projects/-/serviceAccounts/${account}`),
    endpoint: `https://iamcredentials.${universeOf(settings)}`,
  });
}

/** Terraform asks for a token at a key's `token_uri`, which the library would ignore. */
function through(transport: Transport, tokenUrl = TOKEN_URL): OAuth2ClientOptions {
  const fetchImplementation: typeof fetch = async (input, { method, headers, body } = {}) => {
    const request = new Request(String(input) === TOKEN_URL ? tokenUrl : input, { method, headers, body });
    const answer = await transport.send({
      url: new URL(request.url),
      method: request.method,
      headers: Object.fromEntries(request.headers),
      body: body ? await request.text() : undefined,
    });
    return new Response(answer.body.length > 0 ? answer.body.toString() : null, answer);
  };
  return { transporterOptions: { fetchImplementation } };
}
