// The `terraform` on PATH writes state to an emulator of each backend, and we read it.
import { execFileSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readBackendConfiguration, selectedWorkspace } from "../../src/terraform/backends/configuration.ts";
import { readState } from "../../src/terraform/backends/read.ts";
import { hasTerraform } from "../support/driver.ts";
import { azureToken, type Emulator, startAzure, startGcs, startHttp, startS3 } from "../support/emulators.ts";
import { temporaryDirectory } from "../support/files.ts";
import { type Handler, startServer } from "../support/module-servers.ts";
import { type Environment, runProcess, succeeded } from "../support/process.ts";
import { createProject } from "../support/project.ts";

const PRODUCER = `output "place" { value = terraform.workspace }
output "zones" { value = toset(["a", "b"]) }
output "password" {
  value     = "hunter2"
  sensitive = true
}`;

describe.skipIf(!(await hasTerraform()))("state that Terraform wrote", () => {
  let s3: Emulator;
  let gcs: Emulator;
  let azure: Awaited<ReturnType<typeof startAzure>>;
  let http: Awaited<ReturnType<typeof startHttp>>;
  /** By backend: Terraform's directory, and the state as Terraform reads it. */
  const applied = new Map<string, { directory: string; pulled: string }>();

  beforeAll(async () => {
    [s3, gcs, azure, http] = await Promise.all([startS3(), startGcs(), startAzure(), startHttp()]);
    await Promise.all([s3, gcs, azure, http].map(apply));
  });
  afterAll(() => Promise.all([s3, gcs, azure, http].map((emulator) => emulator?.stop())));

  async function apply({ type, block, env }: Emulator) {
    const cwd = temporaryDirectory({ "main.tf": block + PRODUCER });
    const terraform = async (args: string) => succeeded(await runProcess("terraform", args.split(" "), { cwd, env }));
    // This overrides the block, which only the hash in .terraform tells from an edit of it.

    await terraform(type === "s3" ? "init -backend-config=region=us-east-2" : "init");
    if (type !== "http") await terraform("workspace new dev");
    await terraform("apply -auto-approve");
    applied.set(type, { directory: cwd, pulled: (await terraform("state pull")).stdout });
  }

  async function read({ type, env }: Emulator, changes: Environment = {}) {
    const { directory = "" } = applied.get(type) ?? {};
    const context = { directory, environment: { ...env, ...changes }, signal: new AbortController().signal };
    const configuration = await readBackendConfiguration(context);
    return readState(configuration, await selectedWorkspace(configuration, context), context);
  }

  test("is found from Terraform's directory, and is what Terraform reads", async () => {
    for (const emulator of [s3, gcs, azure, http]) {
      expect(JSON.parse((await read(emulator)).text)).toEqual(JSON.parse(applied.get(emulator.type)?.pulled ?? ""));
    }
  });

  test("is told from a missing one and a denied one", async () => {
    for (const emulator of [s3, gcs, azure]) {
      await expect(read(emulator, { TF_WORKSPACE: "prod" })).rejects.toMatchObject({ kind: "missing" });
    }
    const denied = { kind: "denied", message: expect.not.stringMatching(/hunter2|emulated-secret|AKIA/) };
    await expect(read(azure, { ARM_ACCESS_KEY: "hunter2A" })).rejects.toMatchObject(denied);
    await expect(read(http, { TF_HTTP_PASSWORD: "hunter2" })).rejects.toMatchObject(denied);
    const checkKeysAfter = (body: string) => fetch(`${s3.origin}/moto-api/reset-auth`, { method: "POST", body });
    await checkKeysAfter("0");
    onTestFinished(async () => void (await checkKeysAfter("inf")));
    await expect(read(s3)).rejects.toMatchObject(denied);
  });

  test("reaches a stack through terraform_remote_state, with each cloud's library from the bundle", async () => {
    const blocks = [s3, gcs, azure, http].map(
      ({ type, settings }) => `data "terraform_remote_state" "${type}" {
        backend   = "${type}"
        config    = ${JSON.stringify(settings)}
        workspace = "${type === "http" ? "default" : "dev"}"
      }
      output "${type}" { value = data.terraform_remote_state.${type}.outputs.place }`,
    );
    const uses = `resource "terraform_data" "zone" {
      for_each = data.terraform_remote_state.s3.outputs.zones
      input    = data.terraform_remote_state.gcs.outputs.password
    }`;
    const env = { ...s3.env, ...http.env, ...azure.env, ...azureLogin(), ...(await googleLogin()) };
    Object.assign(env, { AWS_ACCESS_KEY_ID: "AKIAEMULATED", AWS_SECRET_ACCESS_KEY: "emulated-secret-key" });
    const project = await createProject({ "main.tf": [...blocks, uses].join("\n") }, { env });
    http.requests.length = 0;

    const { changes, output } = await project.up();
    expect(changes).toEqual({ create: ['zone["a"]', 'zone["b"]'] });
    expect(await project.outputs()).toEqual({ s3: "dev", gcs: "dev", azurerm: "dev", http: "default" });
    expect(output + project.stateText()).not.toMatch(/hunter2|emulated-(password|secret)|NodeVersion/);
    expect(http.requests.map(({ method }) => method)).toEqual(["GET"]);
  });

  /** With a client certificate, in place of the account's key. */
  function azureLogin(): Environment {
    const issuer = `${azure.cloud.origin}/tenant/v2.0`;
    const token_endpoint = azure.cloud.serve("/token", token(azureToken()));
    const description = JSON.stringify({ token_endpoint, authorization_endpoint: issuer, issuer, jwks_uri: issuer });
    azure.cloud.serve("/tenant/v2.0/.well-known/openid-configuration", (_, response) => response.end(description));
    const cwd = temporaryDirectory();
    const openssl = (args: string) => execFileSync("openssl", args.split(" "), { cwd, stdio: "pipe" });
    openssl("req -x509 -nodes -newkey rsa:2048 -subj /CN=client -keyout key -out cert");
    const ARM_CLIENT_CERTIFICATE = openssl("pkcs12 -export -inkey key -in cert -passout pass:").toString("base64");
    return {
      ARM_ACCESS_KEY: "",
      ARM_USE_AZUREAD: "true",
      ARM_TENANT_ID: "tenant",
      ARM_CLIENT_ID: "client",
      ARM_CLIENT_CERTIFICATE,
    };
  }

  async function googleLogin(): Promise<Environment> {
    const server = await startServer();
    onTestFinished(server.close);
    const private_key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
      type: "pkcs8",
      format: "pem",
    });
    const key = {
      type: "service_account",
      client_email: "reader",
      private_key,
      token_uri: server.serve("/", token("t")),
    };
    return { GOOGLE_CREDENTIALS: JSON.stringify(key) };
  }
});

function token(access_token: string): Handler {
  return (_, response) =>
    response.setHeader("content-type", "application/json").end(JSON.stringify({ access_token, expires_in: 3600 }));
}

test("stack config names tfvars files, and points a block at the stack that its state has moved to", async () => {
  const network = await createProject({ "main.tf": PRODUCER }, { name: "network", stack: "prod" });
  await network.up();
  const app = await createProject(
    {
      "main.tf": `variable "size" {}
        data "terraform_remote_state" "network" {
          backend  = "consul"
          defaults = { place = "nowhere", region = "north" }
        }
        locals { network = data.terraform_remote_state.network.outputs }
        output "all" { value = "\${var.size} \${local.network.place} \${local.network.region}" }
        output "zones" { value = { for key, zone in local.network.zones : key => zone } }
        output "secret" { value = [issensitive(local.network.password), nonsensitive(length(local.network.password))] }`,
      "terraform.tfvars": 'size = "small"',
      "env/prod.tfvars": 'size = "large"',
    },
    { beside: network },
  );
  await app.pulumi("config", "set", "--path", "hcl:varFiles[0]", "env/prod.tfvars");
  await app.pulumi("config", "set", "--path", "hcl:remoteStates.network", "organization/network/typo");
  expect((await app.fails("preview")).output).toMatch(/Unable to read the stack.*main\.tf line 2.*unknown stack/s);
  const entry = "{ stack: organization/network/prod, types: { zones: set(string) } }";
  app.write({ "Pulumi.dev.yaml": app.read("Pulumi.dev.yaml").replace("organization/network/typo", entry) });
  await app.up();
  expect(await app.outputs()).toEqual({ all: "large prod north", zones: { a: "a", b: "b" }, secret: [true, 7] });
  expect(
    app
      .resources()
      .map(({ type }) => type)
      .filter((type) => !type.startsWith("pulumi:providers:")),
  ).toEqual(["pulumi:pulumi:Stack"]);
});
