import { execFileSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { afterAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { AZURE_HOST, startAzureCloud, startTunnel } from "../../../support/emulators.ts";
import { temporaryDirectory } from "../../../support/files.ts";
import { bytes, json, makeCertificate, requiring } from "../../../support/module-servers.ts";
import { answer, errorOf, type Reading, read, STATE, withBody } from "./read-helper.ts";

const certificate = makeCertificate(temporaryDirectory(), [AZURE_HOST]);
/** The login, the resource manager, and through the proxy the storage account. */
const cloud = await startAzureCloud(certificate);
const proxy = await startTunnel(AZURE_HOST, Number(new URL(cloud.origin).port));
afterAll(() => [cloud, proxy].forEach((server) => void server.close()));

const ACCOUNT = "/subscriptions/sub/resourceGroups/group/providers/Microsoft.Storage/storageAccounts/emulated";
const IDENTITY = { use_azuread_auth: true, tenant_id: "tenant", client_id: "client" };

beforeEach(() => void cloud.serve("/states/*", bytes(STATE)));
const token_endpoint = cloud.serve(
  "/tenant/oauth2/v2.0/token",
  withBody((body) => {
    const form = new URLSearchParams(body);
    const proof = form.get("client_secret") ?? form.get("client_assertion") ?? "";
    if (proof.includes("hunter2"))
      return answer(401, JSON.stringify({ error: "invalid_client", error_description: `Bad ${proof}` }));
    const who = proof.split(".").length === 3 ? "certificate" : proof;
    return json({ access_token: `${who}-for-${form.get("scope")?.split(" ")[0]}`, expires_in: 3600 });
  }),
);
const issuer = `${cloud.origin}/tenant/v2.0`;
cloud.serve(
  "/tenant/v2.0/.well-known/openid-configuration",
  json({ token_endpoint, authorization_endpoint: issuer, issuer, jwks_uri: issuer }),
);
const github = cloud.serve("/github", requiring("Bearer job", json({ value: "github" })));
const pipelines = cloud.serve("/pipelines", requiring("Bearer job", json({ oidcToken: "pipelines" })));

function readAzure(settings: object, reading: Reading = {}) {
  const base = { storage_account_name: "emulated", container_name: "states", key: "app", metadata_host: cloud.host };
  const env = { HTTPS_PROXY: proxy.origin, SSL_CERT_FILE: certificate.file, ...reading.env };
  return read("azurerm", { ...base, ...settings }, { ...reading, env });
}

const lastRequest = () => cloud.requests.at(-1);

test("a workspace's blob has a suffix, and a shared access signature is its query", async () => {
  const state = await readAzure({}, { workspace: "dev", env: { ARM_SAS_TOKEN: "?sv=1&sig=a%2Bb" } });
  expect(state).toEqual({ name: "azurerm://emulated/states/appenv:dev", text: STATE });
  expect(lastRequest()).toMatchObject({ method: "GET", url: "/states/appenv%3Adev?sv=1&sig=a%2Bb" });
  expect(lastRequest()?.headers.authorization).toBeUndefined();
});

test.for([
  ["secret", {}, { ARM_CLIENT_SECRET: "secret", ARM_USE_OIDC: "true", ARM_OIDC_TOKEN: "oidc" }],
  ["in-file", { client_secret_file_path: "file" }, {}],
  ["oidc", { use_oidc: true }, { ARM_OIDC_TOKEN: "oidc" }],
  [
    "in-file",
    { use_aks_workload_identity: true, tenant_id: null },
    { AZURE_FEDERATED_TOKEN_FILE: "file", AZURE_TENANT_ID: "tenant" },
  ],
  ["github", { use_oidc: true }, { ACTIONS_ID_TOKEN_REQUEST_URL: github, ACTIONS_ID_TOKEN_REQUEST_TOKEN: "job" }],
  [
    "pipelines",
    { use_oidc: true, ado_pipeline_service_connection_id: "c" },
    { SYSTEM_OIDCREQUESTURI: pipelines, SYSTEM_ACCESSTOKEN: "job" },
  ],
] as const)("a token is had with %s, given %j", async ([who, settings, env]) => {
  await readAzure({ ...IDENTITY, ...settings }, { env, files: { file: "in-file\n" } });
  expect(lastRequest()?.headers.authorization).toBe(`Bearer ${who}-for-https://storage.azure.com/.default`);
});

test("a client certificate is a PKCS #12 bundle", async () => {
  const cwd = temporaryDirectory();
  const openssl = (args: string) => execFileSync("openssl", args.split(" "), { cwd, stdio: "pipe" });
  openssl("req -x509 -nodes -newkey rsa:2048 -subj /CN=client -keyout key -out cert");
  const client_certificate = openssl("pkcs12 -export -inkey key -in cert -passout pass:right").toString("base64");
  await readAzure({ ...IDENTITY, client_certificate, client_certificate_password: "right" });
  expect(lastRequest()?.headers.authorization).toMatch(/^Bearer certificate-for/);
  const wrong = readAzure({ ...IDENTITY, client_certificate, client_certificate_password: "hunter2" });
  expect(await errorOf(wrong)).toContain("its password is wrong");
});

test("a managed identity is asked at msi_endpoint", async () => {
  const msi_endpoint = cloud.serve("/identity", json({ access_token: "managed" }));
  await readAzure({ use_azuread_auth: true, use_msi: true, msi_endpoint, client_id: "client" });
  expect(cloud.requestsFor("/identity")[0]?.url).toContain("resource=https%3A%2F%2Fstorage.azure.com&client_id=client");
  expect(lastRequest()?.headers.authorization).toBe("Bearer managed");
});

test("with only the Azure CLI's login, the subscription, the endpoint and the key are looked up", async () => {
  const token = JSON.stringify({ accessToken: "cli", expires_on: 32472144000 });
  const bin = temporaryDirectory({ az: `#!/bin/sh\nif [ "$2" = show ]; then echo sub; else echo '${token}'; fi\n` });
  const PATH = [bin, dirname(process.execPath), "/bin"].join(delimiter);
  vi.stubEnv("PATH", PATH);
  onTestFinished(() => void vi.unstubAllEnvs());
  cloud.serve(`${ACCOUNT}/listKeys`, requiring("Bearer cli", json({ keys: [{ value: "a2V5" }] })));
  cloud.serve(
    ACCOUNT,
    requiring("Bearer cli", json({ properties: { primaryEndpoints: { blob: `${cloud.origin}/` } } })),
  );
  await readAzure(
    { resource_group_name: "group", lookup_blob_endpoint: true },
    { env: { PATH, ARM_USE_CLI: undefined } },
  );
  expect(lastRequest()?.headers).toMatchObject({
    host: cloud.host,
    authorization: expect.stringMatching(/^SharedKey emulated:/),
  });
});

test.for([
  [{ ...IDENTITY, client_secret: "hunter2" }, /Azure credentials cannot be had.*invalid_client/s],
  [{ use_azuread_auth: true }, /There are no Azure credentials.*az login/s],
  [{}, /"resource_group_name".*access_key, sas_token and use_azuread_auth/s],
  [{ metadata_host: null, environment: "mars" }, /must be public, usgovernment or china/],
  [{ storage_account_name: "other.test/" }, /lower-case letters and digits/],
] as const)("%j is refused", async ([settings, expected]) => {
  expect(await errorOf(readAzure(settings))).toMatch(expected);
});

test.for([
  [404, "BlobNotFound", "azurerm://emulated/states/app does not exist"],
  [404, "ContainerNotFound", "(ContainerNotFound)"],
  [403, "AuthenticationFailed", "403 Forbidden (AuthenticationFailed)"],
] as const)("%i %s is explained", async ([status, code, expected]) => {
  cloud.serve("/states/*", answer(status, "sig=hunter2", { "x-ms-error-code": code }));
  expect(await errorOf(readAzure({ sas_token: "sig=hunter2" }))).toContain(expected);
});
