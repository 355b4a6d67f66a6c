import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { installModules } from "../../../src/host/install.ts";
import { readIntactLock } from "../../../src/sources/lock-file.ts";
import { pulumiHcl } from "../../support/command.ts";
import { type Files, temporaryDirectory, writeFiles } from "../../support/files.ts";
import { bytes, startServer, tarball } from "../../support/module-servers.ts";

const web = await startServer();
afterAll(() => web.close());
web.serve("/*", bytes(await tarball({ "main.tf": "locals {}" })));

const calling = (name: string) => `module "it" { source = "${web.origin}/${name}.tgz" }\n`;

/** Each call writes files, installs, and gives the names in the lock file. */
function project() {
  const directory = temporaryDirectory();
  const place = { projectDirectory: directory, programDirectory: directory, signal: new AbortController().signal };
  const environment = { HOME: temporaryDirectory() };
  return async (files: Files, upgrade = false) => {
    writeFiles(directory, files);
    await installModules({ ...place, environment, upgrade });
    return [...(await readIntactLock(directory)).pins.values()].map(({ source }) => /(\w+)\.tgz/.exec(source)?.[1]);
  };
}

it("drops unused entries only when it knows every source", async () => {
  const install = project();
  await install({ "main.hcl": calling("a") });
  expect(await install({ "main.hcl": calling("b") })).toEqual(["b"]);
  expect(await install({ "main.hcl": "module {" })).toEqual(["b"]);
  await expect(install({}, true)).rejects.toThrow();
  const computed = `variable "name" { default = "c" }\n${calling("${var.name}")}`;
  expect(await install({ "main.hcl": computed })).toEqual(["b", "c"]);
  expect(await install({}, true)).toEqual(["c"]);
});

it("covers every component of a package", async () => {
  const files = { "PulumiPlugin.yaml": "runtime: hcl", "main.tf": calling("a"), "modules/x/main.tf": calling("b") };
  expect(await project()(files)).toEqual(["a", "b"]);
});

it("changes no lock file when an upgrade fails at a provider", async () => {
  const directory = temporaryDirectory({
    "Pulumi.yaml": "name: app\nruntime: hcl\n",
    "main.tf": calling("a"),
    "empty.tfrc": `provider_installation {\n  filesystem_mirror { path = "${temporaryDirectory()}" }\n}`,
  });
  const environment = { HOME: temporaryDirectory(), TF_CLI_CONFIG_FILE: join(directory, "empty.tfrc") };
  const upgrade = () => pulumiHcl(directory, ["upgrade"], { environment });
  const stored = () => [readdirSync(directory), readFileSync(join(directory, "pulumi-hcl.lock.json"), "utf8")];
  expect((await upgrade()).code).toBe(0);
  const before = stored();
  writeFiles(directory, { "main.tf": `${calling("b")}resource "random_pet" "a" {}` });
  expect(await upgrade()).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("hashicorp/random") });
  expect(stored()).toEqual(before);
});
