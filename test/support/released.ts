// The stacks in test/fixtures/release-<n>, which earlier releases deployed, as projects for the current build.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT, readJson } from "../../tools/project.mjs";
import { writeFiles } from "./files.ts";
import { bytes, json, publish, startServer, tarball } from "./module-servers.ts";
import { startOpenStack } from "./openstack.mjs";
import type { Environment } from "./process.ts";
import { BRIDGE_VERSION, Project, type ProjectOptions } from "./project.ts";

export const FIXTURES = join(ROOT, "test", "fixtures");
export const RELEASES = readdirSync(FIXTURES).filter((name) => /^release-\d+$/.test(name));

/** In a fixture's directory, the backend's file of the stack. */
export const STATE = "state.json";

/** A fixture's recipe.json. */
export interface Recipe {
  providers: NonNullable<ProjectOptions["providers"]>;
  /** The arguments of each run of `pulumi` that the recorder makes, after `stack init`. */
  commands: string[][];
}

export interface ReleasedOptions {
  /** "release-1" unless given. */
  release?: string;
  /** False leaves out the bridge and its descriptors in every `sdks/`. The Terraform providers are still installed. */
  bridge?: boolean;
  env?: Environment;
}

export function fixturesOf(release: string) {
  return readdirSync(join(FIXTURES, release));
}

/**
 * A copy of a fixture, with its stack selected and the module cache and schema index empty. It runs no CLI.
 * Provisioners write to log.txt. Providers keep their objects in objects/, and note each change in calls.txt.
 */
export async function openReleased(name: string, { release = "release-1", bridge = true, env }: ReleasedOptions = {}) {
  const { project } = await setUpFixture(release, name, { later: true });
  const state = project.read(STATE);
  project.write({ [STATE]: null });
  writeFiles(join(project.backend, ".pulumi"), {
    "meta.yaml": "version: 1\n",
    [`stacks/${name}/${project.stack}.json`]: state,
  });
  Object.assign(project.env, { PULUMI_STACK: project.stack }, env);
  if (!bridge) removeBridge(project);
  return project;
}

/** The fixture's files, its providers and the servers that it needs, but no stack. Its project is named as it is. */
export async function setUpFixture(release: string, name: string, { later }: { later: boolean }) {
  const copy = join(FIXTURES, release, name);
  const recipe: Recipe = readJson(join(copy, "recipe.json"));
  const project = new Project({ "recipe.json": null }, { copy, providers: recipe.providers });
  // Or `pulumi install` would look online for what provisioners need.
  project.addPlugin("command", "1.2.1", join(ROOT, ".test", "stand-ins", "pulumi-resource-command"));
  await serveModules(project, later);
  if (recipe.providers.includes("openstack")) {
    project.env.OS_AUTH_URL = (await startOpenStack(project.directory)).authUrl;
  }
  return { project, recipe };
}

/** The text of each file under a directory, by relative path. */
export function readTree(directory: string): Record<string, string> {
  const names = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(directory, join(entry.parentPath, entry.name)));
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(directory, name), "utf8")]));
}

function removeBridge(project: Project) {
  rmSync(join(project.home, "plugins", `resource-terraform-provider-v${BRIDGE_VERSION}`), {
    recursive: true,
    force: true,
  });
  for (const [name, text] of Object.entries(readTree(project.directory))) {
    if (!name.endsWith("/hcl.sdk.json") || JSON.parse(text).Name !== "terraform-provider") continue;
    const sdks = dirname(dirname(name));
    project.write({ [dirname(name)]: null });
    if (readdirSync(project.path(sdks)).length === 0) project.write({ [sdks]: null });
  }
}

// The lock files pin what follows by its digest, so it can never change.
const moduleSaying = (word: string) => `resource "terraform_data" "it" { input = "${word}" }
output "word" { value = terraform_data.it.output }
`;
const packageSaying = (word: string) => ({
  "main.tf": moduleSaying(word),
  "modules/outer/main.tf": 'module "inner" { source = "../inner" }\noutput "word" { value = module.inner.word }\n',
  "modules/inner/main.tf": moduleSaying(`${word}, nested`),
});

/**
 * Stands in for git.example.invalid and registry.example.invalid. With `later`, both have moved on since the
 * recording, so that only the lock file leads to the recorded modules.
 */
async function serveModules(project: Project, later: boolean) {
  const words = later ? ["recorded", "later"] : ["recorded"];
  const repository = join(project.root, "git", "net.git");
  for (const word of words) {
    writeFiles(repository, packageSaying(word));
    commitReproducibly(repository);
  }

  const server = await startServer();
  server.server.unref();
  const versions = words.map(async (word, minor) => {
    const location = server.serve(`/${word}.tgz`, bytes(await tarball(packageSaying(word))));
    return [`1.${minor}.0`, json({ location })];
  });
  publish(server, "acme/net/aws", Object.fromEntries(await Promise.all(versions)));
  writeFiles(project.root, {
    terraformrc: `host "registry.example.invalid" {\n  services = { "modules.v1" = "${server.origin}/v1/modules/" }\n}\n`,
  });

  Object.assign(project.env, {
    TF_CLI_CONFIG_FILE: join(project.root, "terraformrc"),
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: `url.file://${dirname(repository)}/.insteadOf`,
    GIT_CONFIG_VALUE_0: "https://git.example.invalid/",
    // This server opens no tunnels, so whatever else a tool looks for fails on loopback.
    HTTPS_PROXY: server.origin,
    NO_PROXY: "127.0.0.1",
  });
}

function commitReproducibly(cwd: string) {
  const identity = ["AUTHOR", "COMMITTER"].flatMap((role) => [
    [`GIT_${role}_NAME`, "test"],
    [`GIT_${role}_EMAIL`, "test@example.invalid"],
    [`GIT_${role}_DATE`, "2025-01-01T00:00:00Z"],
  ]);
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", ...Object.fromEntries(identity) };
  for (const args of ["init --initial-branch=main --object-format=sha1", "add --all", "commit --message=Change"]) {
    execFileSync("git", args.split(" "), { cwd, env, stdio: "pipe" });
  }
}
