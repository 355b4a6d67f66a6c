import { generateKeyPairSync } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { startTunnel } from "../../../support/emulators.ts";
import { temporaryDirectory } from "../../../support/files.ts";
import { bytes, makeCertificate } from "../../../support/module-servers.ts";
import { answer, errorOf, type Reading, read, STATE, serverForTest, withBody } from "./read-helper.ts";

const PRIVATE_KEY = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
  type: "pkcs8",
  format: "pem",
});
const AS_JSON = { "content-type": "application/json" };

/** Cloud Storage, and a service whose tokens tell who asked for them. */
async function startGoogle() {
  const server = await serverForTest();
  server.serve("/storage/v1/b/states/o/*", bytes(STATE));
  const token_uri = server.serve(
    "/token",
    withBody((body) => {
      const form = new URLSearchParams(body);
      const claims = form.get("assertion")?.split(".")[1];
      const who = claims ? JSON.parse(atob(claims)).iss : (form.get("client_id") ?? form.get("subject_token"));
      if (who === "revoked")
        return answer(400, JSON.stringify({ error: `invalid_grant ${form.get("refresh_token")}` }), AS_JSON);
      return answer(200, JSON.stringify({ access_token: `of-${who}`, expires_in: 3600 }), AS_JSON);
    }),
  );
  const base = { bucket: "states", prefix: "/app/", storage_custom_endpoint: `${server.origin}/storage/v1/b` };
  return {
    server,
    token_uri,
    readGcs: (settings: object, reading?: Reading) => read("gcs", { ...base, ...settings }, reading),
    key: (client_email: string) =>
      JSON.stringify({ type: "service_account", client_email, private_key: PRIVATE_KEY, token_uri }),
    user: (client_id: string) =>
      JSON.stringify({
        type: "authorized_user",
        client_id,
        client_secret: "hunter2",
        refresh_token: "hunter2-r",
        token_uri,
      }),
    lastToken: () => server.requests.at(-1)?.headers.authorization?.replace("Bearer ", ""),
  };
}

test("a workspace's object is under the prefix, and may have a customer's key", async () => {
  const { server, readGcs } = await startGoogle();
  const key = Buffer.alloc(32).toString("base64");
  const state = await readGcs(
    { access_token: "t", encryption_key: "key.txt" },
    { workspace: "dev", files: { "key.txt": `${key}\n` } },
  );
  expect(state).toEqual({ name: "gs://states/app/dev.tfstate", text: STATE });
  expect(server.requests.map(({ url }) => url)).toEqual(["/storage/v1/b/states/o/app%2Fdev.tfstate?alt=media"]);
  expect(server.requests[0]?.headers).toMatchObject({
    "x-goog-encryption-key": key,
    "x-goog-encryption-key-sha256": "Zmh6rfhivXdsj8GLjp+OIAiXFIVu4jOzkCpZHQ1fKSU=",
  });
});

test("credentials are looked for in Terraform's order", async () => {
  const { readGcs, key, user, lastToken, token_uri } = await startGoogle();
  const subject = `${temporaryDirectory({ subject: "workload" })}/subject`;
  const external = {
    type: "external_account",
    audience: "a",
    subject_token_type: "jwt",
    token_url: token_uri,
    credential_source: { file: subject },
  };
  const files = {
    "key.json": key("file"),
    "external.json": JSON.stringify(external),
    "gcloud/application_default_credentials.json": user("gcloud"),
  };
  const sources = [
    ["GOOGLE_OAUTH_ACCESS_TOKEN", "given", "given"],
    ["GOOGLE_BACKEND_CREDENTIALS", key("inline"), "of-inline"],
    ["GOOGLE_CREDENTIALS", "~/key.json", "of-file"],
    ["GOOGLE_APPLICATION_CREDENTIALS", "external.json", "of-workload"],
    ["CLOUDSDK_CONFIG", "gcloud", "of-gcloud"],
  ];
  for (const [first, [, , expected]] of sources.entries()) {
    await readGcs({}, { files, env: Object.fromEntries(sources.slice(first)) });
    expect(lastToken()).toBe(expected);
  }
  expect(await errorOf(readGcs({}))).toContain("There are no Google credentials");
});

test("a service account is impersonated", async () => {
  const { readGcs, lastToken } = await startGoogle();
  const certificate = makeCertificate(temporaryDirectory(), ["iamcredentials.google.test"]);
  const iam = await serverForTest(certificate);
  iam.serve(
    "/v1/projects/-/serviceAccounts/reader:generateAccessToken",
    withBody((body, { headers }) => {
      const accessToken = `${headers.authorization?.slice(-3)}-through-${JSON.parse(body).delegates}`;
      return answer(200, JSON.stringify({ accessToken, expireTime: "2999-01-01T00:00:00Z" }), AS_JSON);
    }),
  );
  const proxy = await startTunnel("iamcredentials.google.test", Number(new URL(iam.origin).port));
  onTestFinished(proxy.close);
  const settings = {
    access_token: "own",
    impersonate_service_account: "reader",
    impersonate_service_account_delegates: ["middle"],
    universe_domain: "google.test",
  };
  await readGcs(settings, { env: { HTTPS_PROXY: proxy.origin, SSL_CERT_FILE: certificate.file } });
  expect(lastToken()).toBe("own-through-projects/-/serviceAccounts/middle");
});

test("errors show no credential", async () => {
  const { server, readGcs, user } = await startGoogle();
  expect(await errorOf(readGcs({ credentials: '{"private_key": "hunter2' }))).toContain("neither a key in JSON");
  expect(await errorOf(readGcs({ credentials: user("revoked") }))).toContain("invalid_grant ***");
  const refused = async (status: number, message: string) => {
    server.serve(
      "/storage/v1/b/states/o/*",
      answer(status, JSON.stringify({ error: { message, errors: [{ reason: "forbidden" }] } })),
    );
    return errorOf(readGcs({ access_token: "hunter2" }));
  };
  expect(await refused(403, "hunter2")).toMatch(/denied.*403 Forbidden \(forbidden\).*storage.objects.get/s);
  expect(await refused(404, "No such object")).toContain("gs://states/app/default.tfstate does not exist");
  expect(await refused(404, "The specified bucket does not exist.")).toContain("(NoSuchBucket)");
});
