// Tokens of Microsoft Entra ID, from the first kind of identity that the settings describe, in Terraform's order.

import type { TokenCredential, TokenCredentialOptions } from "@azure/identity";
import { textMember } from "../../../sources/json.ts";
import { Failure, libraryFailure } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { bearer, documentOf, refusal, type Transport } from "../transport.ts";
import type { Cloud } from "./cloud.ts";

const HINT =
  'Run "az login", or set ARM_ACCESS_KEY, or ARM_TENANT_ID and ARM_CLIENT_ID with ARM_CLIENT_SECRET or ARM_USE_OIDC.';

type Library = typeof import("../libraries/azure-identity.ts");

/** Gives a token for a resource, such as `https://storage.azure.com`. */
export type Tokens = (resource: string) => Promise<string>;

export function azureTokens(settings: Settings, cloud: Cloud, transport: Transport): Tokens {
  let credential: Promise<TokenCredential> | undefined;
  return async (resource) => {
    try {
      credential ??= chooseCredential(settings, cloud, transport);
      const answer = await (await credential).getToken(`${resource}/.default`);
      if (!answer) throw new Error("no token was given");
      return settings.secret(answer.token);
    } catch (cause) {
      throw libraryFailure(cause, "Azure", HINT);
    }
  };
}

export function usesCli(settings: Settings): boolean {
  return settings.flag("use_cli", "ARM_USE_CLI") ?? true;
}

async function chooseCredential(settings: Settings, cloud: Cloud, transport: Transport): Promise<TokenCredential> {
  const library = await import("../libraries/azure-identity.ts");
  const options = { authorityHost: cloud.login, disableInstanceDiscovery: true, ...through(transport, library) };
  const isInAks = settings.flag("use_aks_workload_identity", "ARM_USE_AKS_WORKLOAD_IDENTITY");
  const ofAks = (variable: string): string | undefined => (isInAks ? settings.variable(variable) : undefined);
  const tenant = settings.text("tenant_id", "ARM_TENANT_ID") ?? ofAks("AZURE_TENANT_ID");
  const client = (await textOrFile(settings, "client_id")) ?? ofAks("AZURE_CLIENT_ID");

  if (tenant && client) {
    const certificate = await clientCertificate(settings);
    if (certificate) return new library.ClientCertificateCredential(tenant, client, { certificate }, options);
    const secret = settings.secret(await textOrFile(settings, "client_secret"));
    if (secret) return new library.ClientSecretCredential(tenant, client, secret, options);
    if (isInAks || settings.flag("use_oidc", "ARM_USE_OIDC")) {
      const token = settings.secret(
        (await textOrFile(settings, "oidc_token", ofAks("AZURE_FEDERATED_TOKEN_FILE"))) ??
          (await requestOidcToken(settings, transport)),
      );
      if (token) return new library.ClientAssertionCredential(tenant, client, async () => token, options);
    }
  }
  if (settings.flag("use_msi", "ARM_USE_MSI")) {
    const endpoint = settings.text("msi_endpoint", "ARM_MSI_ENDPOINT");
    if (endpoint) return managedIdentityAt(settings.url("msi_endpoint", endpoint), client, transport);
    return new library.ManagedIdentityCredential({ clientId: client });
  }
  if (usesCli(settings))
    return new library.AzureCliCredential({
      tenantId: tenant,
      ...(!tenant && { subscription: settings.text("subscription_id", "ARM_SUBSCRIPTION_ID") }),
    });
  throw new Failure("credentials", "There are no Azure credentials in the settings or the environment.", HINT);
}

/** A setting that has a twin, `<name>_file_path`, and a variable for each. */
async function textOrFile(settings: Settings, name: string, otherPath?: string): Promise<string | undefined> {
  const variable = `ARM_${name.toUpperCase()}`;
  const path = settings.text(`${name}_file_path`, `${variable}_FILE_PATH`) ?? otherPath;
  return settings.text(name, variable) ?? (path && (await settings.file(`${name}_file_path`, path)).toString().trim());
}

/** Terraform takes PKCS #12, and the library PEM. */
async function clientCertificate(settings: Settings): Promise<string | undefined> {
  const encoded = settings.text("client_certificate", "ARM_CLIENT_CERTIFICATE");
  const path = settings.text("client_certificate_path", "ARM_CLIENT_CERTIFICATE_PATH");
  const bundle = encoded
    ? Buffer.from(encoded, "base64")
    : path && (await settings.file("client_certificate_path", path));
  if (!bundle) return undefined;
  const password = settings.text("client_certificate_password", "ARM_CLIENT_CERTIFICATE_PASSWORD") ?? "";
  const pem = (await import("../libraries/pkcs12.ts")).pemOfBundle(bundle, password);
  if (pem) return pem;
  const detail = "The client certificate is no PKCS #12 bundle with an RSA key, or its password is wrong.";
  throw new Failure("credentials", detail, "Check client_certificate_password.");
}

/** Asks Azure Pipelines or GitHub Actions for the job's token. */
async function requestOidcToken(settings: Settings, transport: Transport): Promise<string | undefined> {
  const address = settings.text(
    "oidc_request_url",
    "ARM_OIDC_REQUEST_URL",
    "ACTIONS_ID_TOKEN_REQUEST_URL",
    "SYSTEM_OIDCREQUESTURI",
  );
  const token = settings.text(
    "oidc_request_token",
    "ARM_OIDC_REQUEST_TOKEN",
    "ACTIONS_ID_TOKEN_REQUEST_TOKEN",
    "SYSTEM_ACCESSTOKEN",
  );
  if (!address || !token) return undefined;
  const connection =
    settings.text("ado_service_connection_id") ??
    settings.text(
      "ado_pipeline_service_connection_id",
      "ARM_ADO_PIPELINE_SERVICE_CONNECTION_ID",
      "ARM_OIDC_AZURE_SERVICE_CONNECTION_ID",
    );
  const query = connection
    ? { "api-version": "7.1", serviceConnectionId: connection }
    : { audience: "api://AzureADTokenExchange" };
  const url = settings.url("oidc_request_url", address);
  for (const [name, value] of Object.entries(query)) if (!url.searchParams.has(name)) url.searchParams.set(name, value);
  const headers = { ...bearer(token), "content-type": "application/json" };
  const answer = await transport.send({ url, method: connection ? "POST" : "GET", headers });
  const given = textMember(documentOf(answer), connection ? "oidcToken" : "value");
  if (given) return given;
  throw refusal(answer.status, undefined, "Check that the job may ask for an OIDC token.", "The job's OIDC token");
}

/** The library finds a managed identity's endpoint by itself, and cannot be told another. */
function managedIdentityAt(endpoint: URL, client: string | undefined, transport: Transport): TokenCredential {
  return {
    async getToken(scope) {
      const url = new URL(endpoint);
      const query = {
        "api-version": "2018-02-01",
        resource: String(scope).replace(/\/\.default$/, ""),
        ...(client && { client_id: client }),
      };
      url.search = new URLSearchParams(query).toString();
      const answer = await transport.get(url, { metadata: "true" });
      const token = textMember(documentOf(answer), "access_token");
      if (token) return { token, expiresOnTimestamp: 0 };
      throw refusal(answer.status, undefined, HINT, "The managed identity's token");
    },
  };
}

function through(transport: Transport, library: Library): TokenCredentialOptions {
  return {
    retryOptions: { maxRetries: 0 },
    httpClient: {
      async sendRequest(request) {
        const body = typeof request.body === "string" ? request.body : undefined;
        const answer = await transport.send({
          url: new URL(request.url),
          method: request.method,
          headers: request.headers.toJSON(),
          body,
        });
        return {
          request,
          status: answer.status,
          headers: library.createHttpHeaders(answer.headers),
          bodyAsText: answer.body.toString(),
        };
      },
    },
  };
}
