// Terraform's backends on loopback: moto, fake-gcs-server, Azurite and an HTTP server. `npm run toolchain` installs
// them.

import { once } from "node:events";
import { existsSync } from "node:fs";
import { request } from "node:https";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { emulatorDirectory } from "../../tools/emulators.mjs";
import { TOOLS_BIN } from "../../tools/project.mjs";
import { temporaryDirectory } from "./files.ts";
import { type Certificate, json, makeCertificate, requiring, startServer } from "./module-servers.ts";
import { type Environment, startProcess } from "./process.ts";

export interface Emulator {
  readonly type: string;
  /** The backend's settings. They hold no credential. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** A `terraform` block with that backend. */
  readonly block: string;
  /** For `terraform` and for us: the credentials, and a proxy that lets nothing leave loopback. */
  readonly env: Environment;
  /** Where the emulator itself listens. */
  readonly origin: string;
  stop(): Promise<void>;
}

export const EMULATORS = { s3: startS3, gcs: startGcs, azurerm: startAzure, http: startHttp };

/** No cloud's settings or logins of whoever runs the tests, no metadata probe, and a closed port for a proxy. */
export function offlineEnvironment(): Environment {
  const inherited = Object.keys(process.env).filter((name) => /^(AWS|GOOGLE|GCE|ARM|AZURE)_|_proxy$/i.test(name));
  const nowhere = join(temporaryDirectory(), "none");
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    AWS_CONFIG_FILE: nowhere,
    AWS_SHARED_CREDENTIALS_FILE: nowhere,
    AWS_EC2_METADATA_DISABLED: "true",
    CLOUDSDK_CONFIG: nowhere,
    METADATA_SERVER_DETECTION: "none",
    ARM_USE_CLI: "false",
    CHECKPOINT_DISABLE: "1",
    HTTP_PROXY: "http://127.0.0.1:9",
    HTTPS_PROXY: "http://127.0.0.1:9",
    NO_PROXY: "127.0.0.1",
  };
}

/** moto, with the bucket `states`. It takes any credentials. */
export async function startS3(): Promise<Emulator> {
  const env = { PYTHONPATH: installed("moto", emulatorDirectory("moto")) };
  const args = (port: string) => ["-S", "-m", "moto.server", "--host", "127.0.0.1", "--port", port];
  const { host, stop } = await startListener("python3", args, env);
  const origin = `http://${host}`;
  await created(fetch(`${origin}/states`, { method: "PUT" }));
  const settings = {
    bucket: "states",
    key: "app/terraform.tfstate",
    region: "us-east-1",
    endpoints: { s3: origin, sts: origin, iam: origin },
    use_path_style: true,
  };
  const credentials = { AWS_ACCESS_KEY_ID: "AKIAEMULATED", AWS_SECRET_ACCESS_KEY: "emulated-secret-key" };
  return emulator("s3", settings, credentials, origin, stop);
}

/** fake-gcs-server, with the bucket `states`. It takes any token. */
export async function startGcs(): Promise<Emulator> {
  const command = installed("fake-gcs-server", join(TOOLS_BIN, "fake-gcs-server"));
  const args = (port: string) => [
    ...`-scheme http -backend memory -host 127.0.0.1 -port ${port} -log-level error`.split(" "),
    ...["-public-host", `127.0.0.1:${port}`, "-external-url", `http://127.0.0.1:${port}`],
  ];
  const { host, stop } = await startListener(command, args);
  const origin = `http://${host}`;
  await created(fetch(`${origin}/storage/v1/b`, { method: "POST", body: JSON.stringify({ name: "states" }) }));
  const settings = { bucket: "states", prefix: "app", storage_custom_endpoint: `${origin}/storage/v1/` };
  return emulator("gcs", settings, { GOOGLE_OAUTH_ACCESS_TOKEN: "emulated-access-token" }, origin, stop);
}

const AZURE_ACCOUNT = "emulated";
const AZURE_KEY = Buffer.from("emulated-storage-account-key").toString("base64");
export const AZURE_HOST = `${AZURE_ACCOUNT}.blob.azure.test`;

/**
 * Azurite, with the container `states`. It checks keys and signatures. The backend has no setting for an endpoint, so
 * `cloud` describes a cloud whose storage is under azure.test, and a proxy tunnels that one name to Azurite. `cloud` is
 * also that cloud's login and resource manager, to which a test may add routes.
 */
export async function startAzure() {
  const directory = temporaryDirectory();
  const certificate = makeCertificate(directory, [AZURE_HOST]);
  const azurite = join(installed("azurite", emulatorDirectory("azurite")), "node_modules", "azurite");
  const args = (port: string) => [
    join(azurite, "dist", "src", "blob", "main.js"),
    ...`--blobHost 127.0.0.1 --blobPort ${port} --oauth basic --inMemoryPersistence --silent`.split(" "),
    ...["--disableTelemetry", "--skipApiVersionCheck", "--cert", certificate.file, "--key", join(directory, "key.pem")],
  ];
  const blobs = await startListener(process.execPath, args, { AZURITE_ACCOUNTS: `${AZURE_ACCOUNT}:${AZURE_KEY}` });
  const cloud = await startAzureCloud(certificate);
  const proxy = await startTunnel(AZURE_HOST, blobs.port);
  const origin = `https://${blobs.host}`;
  await azureRequest({ origin, certificate }, "PUT", "states?restype=container");

  const settings = {
    storage_account_name: AZURE_ACCOUNT,
    container_name: "states",
    key: "app.tfstate",
    metadata_host: cloud.host,
  };
  const env = { ARM_ACCESS_KEY: AZURE_KEY, HTTPS_PROXY: proxy.origin, SSL_CERT_FILE: certificate.file };
  const stop = () => {
    for (const server of [cloud, proxy]) server.close();
    return blobs.stop();
  };
  return { ...emulator("azurerm", settings, env, origin, stop), cloud, certificate };
}

/** A proxy that leads one name to a port on loopback, and refuses every other. */
export async function startTunnel(name: string, port: number) {
  const proxy = await startServer();
  proxy.server.on("connect", ({ url }, client) => {
    client.on("error", () => {});
    if (url !== `${name}:443`) return void client.end("HTTP/1.1 403 Forbidden\r\n\r\n");
    const upstream = connect(port, "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
    client.pipe(upstream.on("error", () => client.destroy())).pipe(client);
  });
  return proxy;
}

export async function startAzureCloud(certificate: Certificate) {
  const cloud = await startServer(certificate);
  const { origin } = cloud;
  const description = {
    name: "Emulated",
    authentication: { loginEndpoint: origin, audiences: [origin], tenant: "common", identityProvider: "AAD" },
    resourceManager: origin,
    microsoftGraphResourceId: origin,
    suffixes: { storage: "azure.test" },
  };
  cloud.serve("/metadata/endpoints", json(description));
  return cloud;
}

/** A token that Azurite accepts. It checks the claims, and no signature. */
export function azureToken() {
  const now = Math.floor(Date.now() / 1000);
  const claims = {
    aud: "https://storage.azure.com",
    iss: "https://sts.windows.net/t/",
    iat: now,
    nbf: now - 60,
    exp: now + 3600,
  };
  const parts = [{ alg: "HS256", typ: "JWT" }, claims].map((part) =>
    Buffer.from(JSON.stringify(part)).toString("base64url"),
  );
  return [...parts, "c2lnbmF0dXJl"].join(".");
}

/** A request straight to Azurite, for a path in the account. With a body, it stores a blob. */
export async function azureRequest(
  to: { origin: string; certificate: Certificate },
  method: string,
  path: string,
  body = "",
) {
  const headers = {
    authorization: `Bearer ${azureToken()}`,
    "x-ms-version": "2023-11-03",
    "x-ms-blob-type": "BlockBlob",
  };
  const sent = request(`${to.origin}/${AZURE_ACCOUNT}/${path}`, {
    method,
    headers,
    ca: to.certificate.cert,
    agent: false,
  });
  const [response] = await once(sent.end(body), "response");
  const answer = await buffer(response);
  if (response.statusCode >= 300) throw new Error(`Azurite answered ${response.statusCode}: ${answer}`);
}

/** It keeps one state, checks a password, and notes its `requests`. */
export async function startHttp() {
  const server = await startServer();
  let state: Buffer | undefined;
  const address = server.serve(
    "/state",
    requiring(`Basic ${btoa("terraform:emulated-password")}`, async (incoming, response) => {
      if (incoming.method === "POST") state = await buffer(incoming);
      response.writeHead(state || incoming.method !== "GET" ? 200 : 404).end(incoming.method === "GET" ? state : "");
    }),
  );
  const settings = { address, lock_address: address, unlock_address: address, username: "terraform" };
  const stop = async () => server.close();
  const env = { TF_HTTP_PASSWORD: "emulated-password" };
  return { ...emulator("http", settings, env, server.origin, stop), requests: server.requests };
}

function emulator(
  type: string,
  settings: Emulator["settings"],
  env: Environment,
  origin: string,
  stop: Emulator["stop"],
): Emulator {
  const lines = Object.entries(settings).map(([name, value]) => `    ${name} = ${JSON.stringify(value)}\n`);
  const block = `terraform {\n  backend "${type}" {\n${lines.join("")}  }\n}\n`;
  return { type, settings, block, env: { ...offlineEnvironment(), ...env }, origin, stop };
}

function installed(name: string, path: string) {
  if (!existsSync(path)) throw new Error(`${name} is not installed. Run: npm run toolchain -- ${name}`);
  return path;
}

async function created(answer: Promise<Response>) {
  const response = await answer;
  if (!response.ok) throw new Error(`${response.url} answered ${response.status}: ${await response.text()}`);
}

/** Starts a server on a free port, and waits until it listens. */
async function startListener(command: string, args: (port: string) => string[], env: Environment = {}) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const options = { cwd: temporaryDirectory(), env: { ...offlineEnvironment(), ...env }, timeout: 0 };
  const { child, finished } = startProcess(command, args(String(port)), options);
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  while (!(await isListening(port))) {
    const ended = await Promise.race([finished, sleep(100)]);
    if (ended) throw new Error(`${command} did not start:\n${ended.output}`);
  }
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await finished;
  };
  return { port, host: `127.0.0.1:${port}`, stop };
}

function isListening(port: number) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
