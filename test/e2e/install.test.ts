import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { link, manifest, ROOT } from "../../tools/project.mjs";
import { mirrorEnvironment, requiredProviders } from "../support/driver.ts";
import { temporaryDirectory, writeFiles } from "../support/files.ts";
import { BASE_ENVIRONMENT, runProcess, succeeded } from "../support/process.ts";
import { createProject } from "../support/project.ts";

const PROGRAM = {
  "main.hcl": `
    resource "terraform_data" "a" { input = yamldecode("answer: 42") }
    output "answer" { value = terraform_data.a.output.answer }`,
};

async function run(cwd: string, command: string, ...args: string[]) {
  return succeeded(await runProcess(command, args, { cwd }));
}

/** The system's tools and the Pulumi CLI, but nothing of this checkout. */
function pathOutsideCheckout() {
  const [testBin = "", ...rest] = (BASE_ENVIRONMENT.PATH ?? "").split(delimiter);
  const cli = temporaryDirectory();
  link(join(testBin, "pulumi"), cli, "pulumi");
  link(process.execPath, cli, "node");
  return [cli, ...rest.filter((path) => !existsSync(join(path, "pulumi-language-hcl")))].join(delimiter);
}

/** Gives the directory of the executables. */
async function installGlobally(source: string, network: "--offline" | "--prefer-offline") {
  const prefix = temporaryDirectory();
  await run(prefix, "npm", "install", "--global", network, "--prefix", prefix, source);
  return join(prefix, "bin");
}

async function expectToDeploy(bin: string) {
  const project = await createProject(PROGRAM, { env: { PATH: `${bin}${delimiter}${pathOutsideCheckout()}` } });
  expect((await project.up()).output).toContain(`from $PATH at ${bin}`);
  expect(await project.outputs()).toEqual({ answer: 42 });
}

describe("installed outside the checkout", () => {
  test("from the tarball, which is small and downloads nothing", async () => {
    const directory = temporaryDirectory();
    await run(ROOT, "npm", "pack", "--ignore-scripts", "--pack-destination", directory);
    const tarball = join(directory, `pulumi-hcl-${manifest.version}.tgz`);
    expect(statSync(tarball).size).toBeLessThan(5_000_000);

    const bin = await installGlobally(tarball, "--offline");
    const installed = join(bin, "../lib/node_modules/pulumi-hcl");
    expect(readdirSync(bin).sort()).toEqual(Object.keys(manifest.bin).sort());
    expect(readdirSync(installed)).not.toContain("node_modules");
    expect(Object.keys(manifest.scripts).filter((name) => /install$/.test(name))).toEqual([]);
    await expectToDeploy(bin);
  });

  test("from a git URL", async () => {
    const repository = temporaryDirectory();
    const sources = [
      "LICENSE",
      "package.json",
      "package-lock.json",
      "tsconfig.json",
      ".gitignore",
      "src",
      "proto",
      "tools",
    ];
    for (const name of sources) cpSync(join(ROOT, name), join(repository, name), { recursive: true });
    await run(repository, "git", "init", "--quiet");
    await run(repository, "git", "add", ".");
    await run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "Test");

    // The build needs the development dependencies, which `npm ci` has left in npm's cache.
    await expectToDeploy(await installGlobally(`git+file://${repository}`, "--offline"));
  });
});

test("pulumi-hcl install wins over the official plugins, and uninstall undoes just that", async () => {
  const files = { ...PROGRAM, "time.hcl": `${requiredProviders(["time"])}resource "time_static" "a" {}` };
  const project = await createProject(files, { env: { PATH: pathOutsideCheckout(), ...mirrorEnvironment(["time"]) } });
  const plugins = join(project.home, "plugins");
  const entries = () => readdirSync(plugins).filter((name) => statSync(join(plugins, name)).isDirectory());
  const official = "#!/bin/sh\necho the official plugin >&2; exit 1\n";
  writeFiles(plugins, {
    "language-hcl-v0.16.0/pulumi-language-hcl": official,
    "language-hcl-v3.0.0/pulumi-language-hcl": official,
    "converter-hcl-v3.0.0/pulumi-converter-hcl": official,
  });
  const before = entries();

  const copy = join(temporaryDirectory(), "dist");
  cpSync(join(ROOT, "dist"), copy, { recursive: true, filter: (path) => !path.includes("/dist/.") });
  const installed = succeeded(await project.exec(join(copy, "pulumi-hcl.cjs"), ["install"]));
  expect(installed.stdout).toContain("Installed it as version 0.20.1 too");
  expect(installed.stdout).not.toContain("PATH");
  rmSync(copy, { recursive: true });
  const driver = join(plugins, "resource-hcl-provider-v1.0.0/pulumi-resource-hcl-provider");
  expect(realpathSync(driver)).toContain("language-hcl-v9999.0.0");
  const modulePlugin = join(plugins, "resource-hcl-module-v1.0.0/pulumi-resource-hcl-module");
  expect(realpathSync(modulePlugin)).toContain("language-hcl-v9999.0.0");

  expect((await project.up()).output).not.toContain("warning");
  expect(await project.outputs()).toEqual({ answer: 42 });
  const { stdout: about } = await project.pulumi("about");
  expect(about).toContain(`executable='${join(plugins, "language-hcl-v9999.0.0")}`);
  expect(about).toContain("pulumi-hcl (TypeScript)");
  project.write({ "time.hcl": null });
  await project.pulumi("convert", "--from=hcl", "--language=pcl", "--generate-only", "--out=../converted");
  expect(project.read("../converted/main.pp")).toContain("answer");

  const withOursOnPath = { env: { PATH: BASE_ENVIRONMENT.PATH } };
  const again = succeeded(await project.exec("pulumi-hcl", ["install"], withOursOnPath));
  expect(again.stdout).toMatch(
    /delete:\n.*\/pulumi-language-hcl\n.*\/pulumi-converter-hcl\n.*\/pulumi-resource-hcl-provider\n/,
  );

  succeeded(await project.exec("pulumi-hcl", ["uninstall"], withOursOnPath));
  expect(entries()).toEqual(before);
  expect(readFileSync(join(plugins, "language-hcl-v3.0.0/pulumi-language-hcl"), "utf8")).toBe(official);
  expect((await project.exec("pulumi-hcl", ["uninstall"], withOursOnPath)).stdout).toContain("nothing");
});

test("pulumi-hcl install leaves the official host at the CLI's pinned version alone", async () => {
  const project = await createProject({}, { stack: false });
  const official = join(project.home, "plugins/language-hcl-v0.20.1/pulumi-language-hcl");
  writeFiles(dirname(official), { "pulumi-language-hcl": "official" });
  succeeded(await project.exec("pulumi-hcl", ["install"]));
  succeeded(await project.exec("pulumi-hcl", ["uninstall"]));
  expect(readFileSync(official, "utf8")).toBe("official");
});

test("the starter works with pulumi new", async () => {
  const project = await createProject({ "Pulumi.yaml": null }, { stack: false });
  await project.pulumi("new", join(ROOT, "templates/hcl"), "--yes", "--name=fresh", "--stack=dev", "--config=name=HCL");
  await project.up();
  expect(await project.outputs()).toEqual({ greeting: "Hello, HCL!" });
});
