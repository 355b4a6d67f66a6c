import { createHmac } from "node:crypto";
import type { Backend, BackendContext } from "../backend.ts";
import { customerKey } from "../customer-key.ts";
import type { Settings } from "../settings.ts";
import { bearer, refusal, Transport } from "../transport.ts";
import { StorageAccount } from "./account.ts";
import { cloudOf } from "./cloud.ts";
import { azureTokens } from "./credentials.ts";

const API_VERSION = "2023-11-03";
const STORAGE_RESOURCE = "https://storage.azure.com";
const ACCESS_HINT =
  'Check access_key or sas_token, or with use_azuread_auth that the identity has the role "Storage Blob Data Reader".';

export const AZURERM: Backend = {
  settings: `storage_account_name container_name key resource_group_name subscription_id environment metadata_host
    lookup_blob_endpoint endpoint snapshot timeout_seconds access_key sas_token use_azuread_auth tenant_id client_id
    client_id_file_path client_secret client_secret_file_path client_certificate client_certificate_path
    client_certificate_password use_oidc oidc_token oidc_token_file_path oidc_request_url oidc_request_token
    ado_pipeline_service_connection_id ado_service_connection_id use_aks_workload_identity use_msi msi_endpoint use_cli
    use_microsoft_graph customer_provided_key encryption_scope`.split(/\s+/),

  locate(settings, workspace, context) {
    const account = settings.required("storage_account_name");
    if (!/^[a-z\d]{3,24}$/.test(account))
      throw settings.invalid("storage_account_name", "3 to 24 lower-case letters and digits");
    const path = `${settings.required("container_name")}/${settings.required("key")}${workspace === "default" ? "" : `env:${workspace}`}`;
    return { name: `azurerm://${account}/${path}`, read: () => readBlob(settings, account, path, context) };
  },
};

async function readBlob(
  settings: Settings,
  name: string,
  path: string,
  context: BackendContext,
): Promise<Buffer | undefined> {
  const transport = new Transport(context);
  const cloud = await cloudOf(settings, transport);
  const tokens = azureTokens(settings, cloud, transport);
  const account = new StorageAccount(name, { settings, cloud, transport, tokens, context });
  const url = new URL(path.split("/").map(encodeURIComponent).join("/"), await account.blobEndpoint());
  const headers = {
    "x-ms-date": new Date().toUTCString(),
    "x-ms-version": API_VERSION,
    ...encryptionHeaders(settings),
  };

  const key = settings.text("access_key", "ARM_ACCESS_KEY");
  const signature = settings.text("sas_token", "ARM_SAS_TOKEN");
  if (!key && signature) {
    url.search = signature;
  } else if (!key && settings.flag("use_azuread_auth", "ARM_USE_AZUREAD")) {
    Object.assign(headers, bearer(await tokens(STORAGE_RESOURCE)));
  } else {
    Object.assign(headers, { authorization: sharedKey(name, key ?? (await account.key()), url, headers) });
  }

  const answer = await transport.get(url, headers);
  if (answer.status === 200) return answer.body;
  const code = answer.headers["x-ms-error-code"];
  if (answer.status === 404 && code !== "ContainerNotFound") return undefined;
  throw refusal(answer.status, code, ACCESS_HINT);
}

/** Signs a GET that has no query, and only `x-ms-` headers. The eleven standard headers are signed as empty lines. */
function sharedKey(account: string, key: string, url: URL, headers: Readonly<Record<string, string>>): string {
  const canonical = Object.keys(headers)
    .sort()
    .map((name) => `${name}:${headers[name]}`);
  const text = ["GET", ...Array<string>(11).fill(""), ...canonical, `/${account}${url.pathname}`].join("\n");
  return `SharedKey ${account}:${createHmac("sha256", Buffer.from(key, "base64")).update(text).digest("base64")}`;
}

function encryptionHeaders(settings: Settings): Record<string, string> {
  const written = settings.text("customer_provided_key", "ARM_CUSTOMER_PROVIDED_KEY");
  if (!written) return {};
  const { key, digest } = customerKey(settings, "customer_provided_key", written);
  return { "x-ms-encryption-algorithm": "AES256", "x-ms-encryption-key": key, "x-ms-encryption-key-sha256": digest };
}
