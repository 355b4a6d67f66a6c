// The real `time` provider from a registry on loopback, through the real CLI.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { link, TOOLS_BIN } from "../../tools/project.mjs";
import { temporaryDirectory } from "../support/files.ts";
import { bytes, makeCertificate, startServer } from "../support/module-servers.ts";
import { succeeded } from "../support/process.ts";
import { createProject } from "../support/project.ts";
import { makeKey, PLATFORM, publishProvider, standingIn, zipOf } from "../support/provider-servers.ts";

const LOCK = "pulumi-hcl.providers.json";
const TIME = join(TOOLS_BIN, "terraform-provider-time");
const certificate = makeCertificate(temporaryDirectory());
const [registry, key] = await Promise.all([startServer(certificate), makeKey()]);
afterAll(() => registry.close());
const zip = zipOf({ "terraform-provider-time_v0.14.2_x5": readFileSync(TIME) });
const env = { SSL_CERT_FILE: certificate.file };

function publish(namespace: string, version: string) {
  return publishProvider(registry, { name: `${namespace}/time`, version, zips: { [PLATFORM]: zip }, key });
}

function program(source: string, version = ">= 0.14") {
  const entry = `time = { source = "${source}", version = "${version}" }`;
  return { "main.tf": `terraform {\n  required_providers {\n    ${entry}\n  }\n}\nresource "time_static" "a" {}\n` };
}

it("deploys from an empty home with pulumi up alone, and destroys from another with only the state", async () => {
  await publish("acme", "0.14.2");
  const source = `${registry.host}/acme/time`;
  const project = await createProject(program(source), { env });
  const { output, changes } = await project.up();
  expect(changes).toEqual({ create: ["a"] });
  expect(output).toContain(`Installed ${source} 0.14.2, signed with the key`);
  expect(existsSync(project.path("sdks"))).toBe(false);
  expect(JSON.parse(project.read(LOCK)).providers).toEqual({ [source]: "0.14.2" });

  registry.requests.length = 0;
  await project.preview("--expect-no-changes");
  project.write({ "wrong.tf": 'resource "time_static" "b" { trigers = {} }' });
  expect((await project.exec("pulumi-hcl", ["validate"])).output).toContain('Did you mean "triggers"');
  expect(registry.requests).toHaveLength(0);

  project.write({ "main.tf": null, "wrong.tf": null, [LOCK]: null });
  project.env.PULUMI_HOME = temporaryDirectory();
  const destroyed = await project.destroy("--stack", project.stack);
  expect(destroyed.changes).toEqual({ delete: ["a"] });
  expect(destroyed.output).toContain(`Fetching ${source} 0.14.2`);
});

it("installs ahead of time, keeps Terraform's version until an upgrade, and changes no resource then", async () => {
  for (const version of ["0.14.1", "0.14.2"]) await publish("hashicorp", version);
  const project = await createProject(
    {
      ...program("hashicorp/time"),
      ".terraform.lock.hcl": 'provider "registry.terraform.io/hashicorp/time" {\n  version = "0.14.1"\n}\n',
      settings: standingIn(registry),
    },
    { env: { ...env, TF_CLI_CONFIG_FILE: "settings" } },
  );
  expect((await project.pulumi("install")).output).toContain("Installed registry.opentofu.org/hashicorp/time 0.14.1");
  registry.requests.length = 0;
  await project.up();
  expect(registry.requests).toHaveLength(0);
  const { stdout } = succeeded(await project.exec("pulumi-hcl", ["upgrade", "--providers"]));
  expect(stdout).toBe("Upgraded registry.opentofu.org/hashicorp/time from 0.14.1 to 0.14.2\n");
  expect((await project.up()).changes).toEqual({});
});

it("names each provider that cannot be had at its line, and recovers from a run that is killed", async () => {
  const paths = await publish("flaky", "0.14.2");
  const project = await createProject(program(`${registry.host}/flaky/time`), { env });
  registry.serve(paths.zip, bytes(zipOf({ "terraform-provider-time": "#!/bin/sh\ntouch ran" })));
  for (const { ok, output } of [await project.attempt("up"), await project.tryPulumi("install")]) {
    expect(ok).toBe(false);
    expect(output).toMatch(/Provider checksum mismatch.*main\.tf line 3/s);
  }
  expect(existsSync(project.path("ran"))).toBe(false);

  const running = project.start("preview");
  registry.serve(paths.zip, (_, response) =>
    response.write(zip.subarray(0, 1000), () => running.child.kill("SIGKILL")),
  );
  expect((await running.finished).ok).toBe(false);
  registry.serve(paths.zip, bytes(zip));
  const other = await createProject(program(`${registry.host}/flaky/time`), { env, name: "other", beside: project });
  const both = await Promise.all([project.preview(), other.preview()]);
  expect(both.map(({ changes }) => changes)).toEqual([{ create: ["a"] }, { create: ["a"] }]);

  project.write(program("pulumi/time", "1.2.3"));
  expect((await project.fails("preview")).output).toMatch(
    /main\.tf line 3.*Places tried: pulumi-resource-time on PATH/s,
  );
});

it("keeps a provider with the bridge through an upgrade and pulumi install", async () => {
  const project = await createProject(program("hashicorp/time"), { providers: ["time"], bridged: true });
  await project.up();
  const versions = join(project.home, "dynamic_tf_plugins/registry.opentofu.org/hashicorp/time");
  link(TIME, join(versions, "0.15.0", PLATFORM), "terraform-provider-time");
  const { stdout } = succeeded(await project.exec("pulumi-hcl", ["upgrade", "--providers"]));
  expect(stdout).toMatch(/from 0\.14\.2 to 0\.15\.0\nRun `pulumi install`/);
  await project.pulumi("install");
  const descriptor = JSON.parse(project.read("sdks/time/hcl.sdk.json"));
  expect(descriptor).toMatchObject({ Name: "terraform-provider", Parameterization: { Version: "0.15.0" } });
  expect((await project.up()).changes).toEqual({});
});

it("asks no server for a command plugin that is on PATH", async () => {
  const project = await createProject({
    "main.tf": 'resource "terraform_data" "a" {\n  provisioner "local-exec" { command = "touch ran" }\n}\n',
  });
  await project.pulumi("install");
  await project.up();
  expect(existsSync(project.path("ran"))).toBe(true);
});
