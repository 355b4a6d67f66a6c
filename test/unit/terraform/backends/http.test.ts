import { describe, expect, test } from "vitest";
import { readState } from "../../../../src/terraform/backends/read.ts";
import { stringValue } from "../../../../src/values/build.ts";
import { withMarks } from "../../../../src/values/marking.ts";
import { SENSITIVE } from "../../../../src/values/marks.ts";
import { temporaryDirectory } from "../../../support/files.ts";
import { bytes, cutOff, inTurn, json, makeCertificate, requiring, status } from "../../../support/module-servers.ts";
import { answer, errorOf, read, STATE, serverForTest } from "./read-helper.ts";

describe("the http backend", () => {
  test("makes one GET, with the environment's login, and takes no lock", async () => {
    const server = await serverForTest();
    const address = server.serve("/state", requiring(`Basic ${btoa("me:hunter2")}`, bytes(STATE)));
    const env = { TF_HTTP_ADDRESS: `${address}?token=t`, TF_HTTP_USERNAME: "me", TF_HTTP_PASSWORD: "hunter2" };
    expect(await read("http", { lock_address: address }, { env })).toEqual({ name: address, text: STATE });
    expect(server.requests.map(({ method, url }) => `${method} ${url}`)).toEqual(["GET /state?token=t"]);
  });

  test("tries again, and follows a redirect elsewhere without its credentials", async () => {
    const [first, second] = [await serverForTest(), await serverForTest()];
    const location = second.serve("/there", inTurn(cutOff(Buffer.from(STATE)), bytes(STATE)));
    const address = first.serve("/state", inTurn(status(503), status(302, { location })));
    const settings = { address, username: "me", password: "hunter2", headers: { "Job-Token": "hunter2" } };
    expect((await read("http", settings)).text).toBe(STATE);
    expect(first.requests[0]?.headers["job-token"]).toBe("hunter2");
    expect(Object.keys(second.requests[1]?.headers ?? {}).sort()).toEqual(["connection", "host", "user-agent"]);
  });

  test("checks the server's certificate, and shows its own", async () => {
    const certificate = makeCertificate(temporaryDirectory());
    const server = await serverForTest(certificate);
    const address = server.serve("/state", bytes(STATE));
    expect(await errorOf(read("http", { address }))).toContain("SSL_CERT_FILE");
    expect((await read("http", { address, skip_cert_verification: true })).text).toBe(STATE);

    const [cert, key] = [String(certificate.cert), String(certificate.key)];
    Object.assign(server.server, { requestCert: true, rejectUnauthorized: true }).setSecureContext({
      cert,
      key,
      ca: cert,
    });
    const trusting = { address, client_ca_certificate_pem: cert };
    expect(await errorOf(read("http", trusting))).toContain("Unable to read the state");
    const client = { client_certificate_pem: cert, client_private_key_pem: key };
    expect((await read("http", { ...trusting, ...client })).text).toBe(STATE);
  });

  test("has no workspaces", async () => {
    const reading = read("http", { address: "http://127.0.0.1:9" }, { workspace: "dev" });
    expect(await errorOf(reading)).toContain("has no workspaces");
  });
});

describe("errors", () => {
  test.for([
    ["a missing object", status(404), /Unable to find remote state.*\/state does not exist/s],
    ["an empty one", bytes(""), /Unable to find remote state.*is empty/s],
    ["a denied request", answer(403, "wrong password hunter2"), /denied.*403 Forbidden.*TF_HTTP_PASSWORD/s],
    ["a truncated state", bytes('{"version": 4, "outputs": {"a": "hunter2'), /truncated/],
    ["a newer format", json({ version: 5, a: "hunter2" }), /format version 5, which is newer.*Upgrade pulumi-hcl/s],
    ["an older format", json({ version: 3 }), /format version 3, which is older.*Terraform 0\.13/s],
    ["a login page", bytes("<html>hunter2"), /is not Terraform state/],
    ["encrypted state", json({ encrypted_data: "hunter2", encryption_version: "v0" }), /encrypted.*tofu state pull/s],
    ["a broken server", status(500, { "retry-after": "0" }), /500 Internal Server Error\. It was tried 4 times/],
  ] as const)("%s is told, and no credential", async ([, handler, expected]) => {
    const server = await serverForTest();
    server.serve("/state", handler);
    const address = `http://me:hunter2@${server.host}/state?token=hunter2`;
    expect(await errorOf(read("http", { address }))).toMatch(expected);
  });

  test("another backend gets the way round", async () => {
    expect(await errorOf(read("consul", {}))).toMatch(/"consul" backend cannot be read.*terraform state pull/s);
  });

  test("a bad setting is named, and its value is not", async () => {
    expect(await errorOf(read("http", { adress: "hunter2" }))).toMatch(/"adress".*Did you mean "address"/s);
    expect(await errorOf(read("http", { address: "me:hunter2@host" }))).toContain("must be an http or https URL");
    expect(await errorOf(read("http", { address: ["hunter2"] }))).toContain('"address" must be a string');
    expect(await errorOf(read("http", {}))).toMatch(/needs the setting "address".*TF_HTTP_ADDRESS/s);
  });

  test("a sensitive setting or workspace hides where the state is", async () => {
    const context = { directory: temporaryDirectory(), environment: {}, signal: new AbortController().signal };
    const settings = new Map([["path", withMarks(stringValue("./a/../hunter2"), SENSITIVE)]]);
    expect(await errorOf(readState({ type: "local", settings }, "default", context))).toContain("The state does not");
    const plain = { type: "local", settings: new Map() };
    expect(await errorOf(readState(plain, "hunter2", context, true))).toContain("The state does not");
  });
});

describe("HCP Terraform", () => {
  async function startCloud() {
    const certificate = makeCertificate(temporaryDirectory());
    const [server, archive] = [await serverForTest(certificate), await serverForTest(certificate)];
    const serve = (path: string, document: unknown) => server.serve(path, requiring("Bearer hunter2", json(document)));
    const location = archive.serve("/object", bytes(STATE));
    const url = server.serve("/hosted", requiring("Bearer hunter2", status(302, { location })));
    server.serve("/.well-known/terraform.json", json({ "tfe.v2": "/api/v2" }));
    serve("/api/v2/organizations/acme/workspaces/app-prod", { data: { id: "ws-1" } });
    serve("/api/v2/organizations/acme/workspaces/app-new", { data: { id: "ws-2" } });
    serve("/api/v2/workspaces/ws-1/current-state-version", {
      data: { attributes: { "hosted-state-download-url": url } },
    });
    const env = { SSL_CERT_FILE: certificate.file, TF_TOKEN_127_0_0_1: "hunter2" };
    return { server, archive, env, settings: { hostname: server.host, organization: "acme" } };
  }

  test("a workspace is found by name, prefix or tags, and only read", async () => {
    const { server, archive, env, settings } = await startCloud();
    const expected = { name: `${server.host}/acme/app-prod`, text: STATE };
    expect(await read("remote", { ...settings, workspaces: { name: "app-prod" } }, { env })).toEqual(expected);
    const prefixed = { ...settings, workspaces: [{ prefix: "app-" }] };
    expect(await read("remote", prefixed, { env, workspace: "prod" })).toEqual(expected);
    const ambient = { ...env, TF_CLOUD_HOSTNAME: server.host, TF_CLOUD_ORGANIZATION: "acme" };
    expect(await read("cloud", { workspaces: { tags: ["app"] } }, { env: ambient, workspace: "app-prod" })).toEqual(
      expected,
    );
    expect(await read("cloud", {}, { env: { ...ambient, TF_WORKSPACE: "app-prod" } })).toEqual(expected);
    expect(server.requests.filter(({ method }) => method !== "GET")).toEqual([]);
    expect(archive.requests.map(({ headers }) => headers.authorization)).toEqual(Array(4).fill(undefined));
  });

  test("the token is the setting's, or that of terraform login", async () => {
    const { server, env, settings } = await startCloud();
    const named = { ...settings, workspaces: { name: "app-prod" } };
    const [without, wrong] = [undefined, "hunter2-old"].map((token) => ({ ...env, TF_TOKEN_127_0_0_1: token }));
    const login = JSON.stringify({ credentials: { [server.host]: { token: "hunter2" } } });
    const files = { ".terraform.d/credentials.tfrc.json": login };
    expect((await read("remote", named, { env: without, files })).text).toBe(STATE);
    expect((await read("remote", { ...named, token: "hunter2" }, { env: wrong })).text).toBe(STATE);
    expect(await errorOf(read("remote", named, { env: wrong }))).toMatch(/denied.*401/s);
    expect(await errorOf(read("remote", named, { env: without }))).toContain("terraform login");
  });

  test.for([
    [{ name: "app-new" }, "default", "app-new does not exist"],
    [{ name: "app-gone" }, "default", "there is no such workspace"],
    [{ name: "app-prod" }, "dev", 'the only workspace is "default"'],
    [{ prefix: "app-" }, "default", 'there is no workspace "default"'],
  ] as const)("%j in %s is refused", async ([workspaces, workspace, expected]) => {
    const { env, settings } = await startCloud();
    expect(await errorOf(read("remote", { ...settings, workspaces }, { env, workspace }))).toContain(expected);
  });
});
