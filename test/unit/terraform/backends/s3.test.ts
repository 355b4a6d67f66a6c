import { expect, test } from "vitest";
import { bytes, json, requiring } from "../../../support/module-servers.ts";
import { answer, errorOf, type Reading, read, STATE, serverForTest, withBody } from "./read-helper.ts";

const KEYS = { AWS_ACCESS_KEY_ID: "ENVIRONMENT", AWS_SECRET_ACCESS_KEY: "hunter2" };
const ROLE = "arn:aws:iam::111111111111:role/reader";
const FILES = {
  credentials: ["default", "named"]
    .map((name) => `[${name}]\naws_access_key_id=${name}\naws_secret_access_key=hunter2\n`)
    .join(""),
  other: "[other]\naws_access_key_id=other\naws_secret_access_key=hunter2\n",
  config: `[profile role]\nrole_arn=${ROLE}\nsource_profile=named
[profile process]\ncredential_process=echo '{"Version":1,"AccessKeyId":"process","SecretAccessKey":"hunter2"}'
[profile failing]\ncredential_process=false --password hunter2\n`,
  token: "hunter2-jwt\n",
};
const WITH_FILES = { AWS_SHARED_CREDENTIALS_FILE: "credentials", AWS_CONFIG_FILE: "~/config" };

const keyIn = (authorization = "") => /Credential=([^/]+)/.exec(authorization)?.[1];
const serviceError = (code: string) => `<Error><Code>${code}</Code><Message>hunter2</Message></Error>`;

/** S3, and an STS whose keys tell who asked for them. */
async function startAws() {
  const server = await serverForTest();
  const asked: URLSearchParams[] = [];
  server.serve("/states/*", bytes(STATE));
  server.serve(
    "/",
    withBody((body, { headers }) => {
      const form = new URLSearchParams(body);
      asked.push(form);
      if (form.get("ExternalId") === "wrong")
        return answer(403, `<ErrorResponse>${serviceError("AccessDenied")}</ErrorResponse>`);
      const action = form.get("Action");
      const key = `role-of-${keyIn(headers.authorization) ?? form.get("WebIdentityToken")?.slice(-3)}`;
      const credentials = `<AccessKeyId>${key}</AccessKeyId><SecretAccessKey>hunter2</SecretAccessKey><SessionToken>hunter2</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration>`;
      const result = `<Credentials>${credentials}</Credentials><Account>111111111111</Account>`;
      return bytes(`<${action}Response><${action}Result>${result}</${action}Result></${action}Response>`);
    }),
  );
  const base = { bucket: "states", key: "a b/app.tfstate", region: "eu-west-1", use_path_style: true };
  const readS3 = (settings: object = {}, reading: Reading = { env: KEYS }) =>
    read(
      "s3",
      { ...base, ...settings },
      { files: FILES, ...reading, env: { AWS_ENDPOINT_URL: server.origin, ...reading.env } },
    );
  return { server, asked, readS3, lastHeaders: () => server.requests.at(-1)?.headers ?? {} };
}

test("a workspace's object is under the prefix, and one GET reads it", async () => {
  const { server, readS3 } = await startAws();
  const dev = { env: KEYS, workspace: "dev" };
  expect(await readS3({ dynamodb_table: "locks", use_lockfile: true })).toEqual({
    name: "s3://states/a b/app.tfstate",
    text: STATE,
  });
  await readS3({}, dev);
  await readS3({ workspace_key_prefix: "envs" }, dev);
  await readS3({ workspace_key_prefix: "" }, dev);
  expect(server.requests.map(({ method, url }) => `${method} ${url?.split("?")[0]}`)).toEqual(
    ["", "env%3A/dev/", "envs/dev/", "dev/"].map((prefix) => `GET /states/${prefix}a%20b/app.tfstate`),
  );
});

test("a key keeps its dots, as in Terraform", async () => {
  const { server, readS3 } = await startAws();
  await readS3({ key: "./app.tfstate" });
  expect(server.requests[0]?.url).toMatch(/^\/states\/\.\/app\.tfstate/);
});

test.for([
  ["the settings' keys first", { access_key: "static", secret_key: "hunter2", profile: "named" }, KEYS, "static"],
  ["the settings' profile before the environment's keys", { profile: "named" }, KEYS, "named"],
  ["the environment's keys before AWS_PROFILE", {}, { ...KEYS, AWS_PROFILE: "named" }, "ENVIRONMENT"],
  ["AWS_PROFILE", {}, { AWS_PROFILE: "named" }, "named"],
  ["the default profile", {}, {}, "default"],
  [
    "a profile in any of several files",
    { profile: "other", shared_credentials_files: ["other", "credentials"] },
    {},
    "other",
  ],
  ["a profile's role", { profile: "role" }, {}, "role-of-named"],
  ["a profile's process", { profile: "process" }, {}, "process"],
  [
    "a web identity in the environment",
    {},
    { AWS_WEB_IDENTITY_TOKEN_FILE: "token", AWS_ROLE_ARN: ROLE },
    "role-of-jwt",
  ],
  ["a role", { assume_role: { role_arn: ROLE } }, KEYS, "role-of-ENVIRONMENT"],
  ["a role in the old settings", { role_arn: ROLE }, KEYS, "role-of-ENVIRONMENT"],
  [
    "a role after a web identity",
    {
      assume_role: { role_arn: ROLE },
      assume_role_with_web_identity: { role_arn: ROLE, web_identity_token_file: "token" },
    },
    KEYS,
    "role-of-role-of-jwt",
  ],
] as const)("credentials: %s", async ([, settings, env, expected]) => {
  const { readS3, lastHeaders } = await startAws();
  await readS3(settings, { env: { ...WITH_FILES, ...env } });
  expect(keyIn(lastHeaders().authorization)).toBe(expected);
});

test("a container's credentials come last", async () => {
  const { server, readS3, lastHeaders } = await startAws();
  const given = { AccessKeyId: "container", SecretAccessKey: "s", Token: "t", Expiration: "2999-01-01T00:00:00Z" };
  const url = server.serve("/container", requiring("hunter2", json(given)));
  await readS3({}, { env: { AWS_CONTAINER_CREDENTIALS_FULL_URI: url, AWS_CONTAINER_AUTHORIZATION_TOKEN: "hunter2" } });
  expect(keyIn(lastHeaders().authorization)).toBe("container");
});

test("a role's details and a customer's key are sent", async () => {
  const { asked, readS3, lastHeaders } = await startAws();
  const key = Buffer.alloc(32, 7).toString("base64");
  const role = { role_arn: ROLE, external_id: "id", session_name: "me", tags: { team: "a" }, duration: "1h" };
  await readS3({ assume_role: role, sse_customer_key: key, allowed_account_ids: ["111111111111"] });
  const expected = { RoleArn: ROLE, ExternalId: "id", RoleSessionName: "me", "Tags.member.1.Key": "team" };
  expect(Object.fromEntries(asked[0] ?? [])).toMatchObject(expected);
  expect(lastHeaders()).toMatchObject({
    "x-amz-server-side-encryption-customer-key": key,
    "x-amz-security-token": "hunter2",
  });
});

test.for([
  [404, "NoSuchKey", /Unable to find remote state.*s3:\/\/states\/a b\/app.tfstate does not exist/s],
  [404, "NoSuchBucket", /Unable to read.*\(NoSuchBucket\)/s],
  [403, "SignatureDoesNotMatch", /denied.*403 Forbidden \(SignatureDoesNotMatch\).*s3:GetObject/s],
  [301, "PermanentRedirect", /another region/],
] as const)("%i %s is explained", async ([status, code, expected]) => {
  const { server, readS3 } = await startAws();
  server.serve("/states/*", answer(status, serviceError(code)));
  expect(await errorOf(readS3())).toMatch(expected);
});

test.for([
  [{}, {}, "There are no AWS credentials"],
  [{ profile: "typo" }, WITH_FILES, 'no AWS profile named "typo"'],
  [{ profile: "failing" }, WITH_FILES, "a command that gives them failed"],
  [{ assume_role: { role_arn: ROLE, external_id: "wrong" } }, KEYS, "answered 403 (AccessDenied)"],
  [{ assume_role: { rol_arn: ROLE } }, KEYS, 'no setting named "assume_role.rol_arn"'],
  [{ forbidden_account_ids: ["111111111111"] }, KEYS, "which forbidden_account_ids rules out"],
  [{ allowed_account_ids: ["2"] }, KEYS, "which allowed_account_ids rules out"],
  [{ sse_customer_key: "hunter2" }, KEYS, "32 bytes in base64"],
  [{ region: null }, KEYS, "AWS_REGION"],
] as const)("%j reads nothing", async ([settings, env, expected]) => {
  const { server, readS3 } = await startAws();
  expect(await errorOf(readS3(settings, { env }))).toContain(expected);
  expect(server.requestsFor("/states")).toEqual([]);
});
