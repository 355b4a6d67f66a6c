import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { afterAll, expect, it } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { temporaryDirectory } from "../support/files.ts";
import {
  basic,
  bytes,
  cutOff,
  gitBackend,
  inTurn,
  json,
  makeCertificate,
  makeRepository,
  publish,
  requiring,
  startServer,
  status,
  tarball,
} from "../support/module-servers.ts";
import { startProcess } from "../support/process.ts";
import { createProject } from "../support/project.ts";

const LOCK_FILE = "pulumi-hcl.lock.json";
const served = temporaryDirectory();
const certificate = makeCertificate(served);
const [web, registry] = await Promise.all([startServer(), startServer(certificate)]);
afterAll(() => {
  web.close();
  registry.close();
});
web.serve("/git/*", gitBackend(served));
const env = { SSL_CERT_FILE: certificate.file, NO_PROXY: "127.0.0.1" };
const now = { "retry-after": "0" };

const moduleSaying = (word: string) => `
resource "terraform_data" "it" { input = "${word}" }
output "word" { value = terraform_data.it.output }
`;
const archiveSaying = (word: string) => tarball({ "main.tf": moduleSaying(word) });
const release = async (word: string) => json({ location: web.serve(`/${word}.tgz`, bytes(await archiveSaying(word))) });

type Calls = Record<string, [source: string, version?: string]>;

/** Four lines a call, with its source on the second. */
function program(calls: Calls) {
  const blocks = Object.entries(calls).map(
    ([name, [source, version]]) =>
      `module "${name}" {\n  source = "${source}"\n  ${version ? `version = "${version}"` : ""}\n}\n`,
  );
  const words = Object.keys(calls).map((name) => `${name} = module.${name}.word`);
  return `${blocks.join("")}output "words" { value = { ${words.join(", ")} } }\n`;
}

it("deploys every kind of source, and keeps to the lock file until an upgrade", async () => {
  const repository = makeRepository(join(served, "net"));
  const first = repository.commit({
    "main.tf": moduleSaying("tagged"),
    "modules/outer/main.tf": 'module "inner" { source = "../inner" }\noutput "word" { value = module.inner.word }\n',
    "modules/inner/main.tf": moduleSaying("nested"),
  });
  repository.git("tag", "v1");
  repository.commit({ "main.tf": moduleSaying("old branch") });
  const git = `git::${web.origin}/git/net`;
  const versions = {
    "1.0.0": await release("one"),
    "2.0.0-rc.1": status(204, { "x-terraform-get": `${git}//modules/inner?ref=v1` }),
  };
  const published = publish(registry, "acme/net/aws", versions, "t0ken");
  const zip = zipSync({ "net-1/main.tf": strToU8(moduleSaying("zipped")) });
  web.serve("/flaky.zip", requiring(basic("me:s3cret"), inTurn(status(429, now), cutOff(zip), bytes(zip))));
  const calls: Calls = {
    tag: [`${git}?ref=v1`],
    branch: [`${git}?ref=main`],
    commit: [`git::file://${repository.directory}//modules/outer?ref=${first}`],
    scp: ["git@127.0.0.1:net?ref=v1"],
    range: [published, "~> 1.0"],
    prerelease: [published, "${local.candidate}"],
    zip: [`http://me:s3cret@${web.host}/flaky.zip//net-1`],
  };
  const rewrite = { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: `url.${web.origin}/git/.insteadOf` };
  const project = await createProject(
    {
      "Pulumi.yaml": "name: test\nruntime: hcl\nmain: infra\n",
      "infra/main.hcl": program(calls),
      "infra/versions.hcl": 'variable "rc" { default = 1 }\nlocals { candidate = "2.0.0-rc.${var.rc}" }',
    },
    { env: { ...env, ...rewrite, GIT_CONFIG_VALUE_0: "git@127.0.0.1:", TF_TOKEN_127_0_0_1: "t0ken" } },
  );

  const install = await project.pulumi("install");
  expect(install.output).toContain(`Fetching ${git}?ref=main`);
  expect(install.output).toContain(`Fetching ${published} 1.0.0`);
  const lock = project.read(LOCK_FILE);
  expect(JSON.parse(lock).modules).toHaveLength(7);

  repository.commit({ "main.tf": moduleSaying("new branch") });
  publish(registry, "acme/net/aws", { ...versions, "1.1.0": await release("two") }, "t0ken");
  web.requests.length = registry.requests.length = 0;
  const up = await project.up();
  expect([...web.requests, ...registry.requests]).toHaveLength(0);
  expect(project.resource("test-dev").outputs.words).toEqual({
    tag: "tagged",
    branch: "old branch",
    commit: "nested",
    scp: "tagged",
    range: "one",
    prerelease: "nested",
    zip: "zipped",
  });

  // As on a colleague's machine.
  rmSync(join(project.home, "modules"), { recursive: true });
  expect((await project.preview()).changes).toEqual({});
  expect(project.read(LOCK_FILE)).toBe(lock);

  const upgrade = await project.exec("pulumi-hcl", ["upgrade", "infra"]);
  expect(upgrade.stdout.trim().split("\n")).toEqual([
    `Upgraded ${published} from 1.0.0 to 1.1.0`,
    expect.stringContaining(`Upgraded ${git}?ref=main from `),
  ]);
  expect((await project.preview()).changes).toEqual({ update: ["branch.it", "range.it"] });
  expect(install.output + up.output + upgrade.output + lock + project.stateText()).not.toMatch(/s3cret|t0ken/);
});

it("reports every fault at its call, and deletes nothing", async () => {
  const working = web.serve("/working.tgz", bytes(await archiveSaying("fine")));
  const project = await createProject({ "main.hcl": program({ kept: [working] }) }, { env });
  await project.up();
  const lock = project.read(LOCK_FILE);

  makeRepository(join(served, "small")).commit({ "main.tf": "" });
  web.serve("/private/*", status(401));
  web.serve("/busy/*", status(429, now));
  const open = publish(registry, "acme/open/aws", { "1.0.0": await release("open") });
  registry.serve("/v1/modules/acme/busy/aws/versions", status(429, now));
  const escaping = await tarball({ "../../../../../escaped.tf": "" });
  const faults: Record<string, [call: Calls[string], message: string]> = {
    missing: [[`${web.origin}/missing.zip`], "404 Not Found"],
    denied: [[`http://me:s3cret@${web.host}/private/a.zip?token=s3cret`], "401 Unauthorized"],
    busy: [[`${web.origin}/busy/a.zip`], "429 Too Many Requests"],
    cut: [[web.serve("/cut.tgz", cutOff(await archiveSaying("cut")))], "was cut off"],
    escaping: [[web.serve("/escaping.tgz", bytes(escaping))], "outside the archive's directory"],
    git_missing: [[`git::${web.origin}/git/missing`], "not found"],
    git_denied: [[`git::http://me:s3cret@${web.host}/private/net`], "Authentication failed"],
    git_busy: [[`git::${web.origin}/busy/net`], "429"],
    git_ref: [[`git::${web.origin}/git/small?ref=v9`], 'no branch, tag or commit "v9"'],
    git_option: [["git::--version"], "A git source is"],
    registry_missing: [[`${registry.host}/acme/missing/aws`], "has no module acme/missing/aws"],
    registry_denied: [[publish(registry, "acme/closed/aws", {}, "t0ken")], "401 Unauthorized"],
    registry_busy: [[`${registry.host}/acme/busy/aws`], "429 Too Many Requests"],
    registry_version: [[open, ">= 2.0"], "Its newest versions are 1.0.0"],
  };
  const calls = Object.fromEntries(Object.entries(faults).map(([name, [call]]) => [name, call]));
  project.write({ "main.hcl": program(calls) });

  const up = await project.fails("up");
  const install = await project.tryPulumi("install");
  expect(install.ok).toBe(false);
  for (const { output } of [up, install]) {
    for (const [index, [name, [, message]]] of Object.entries(faults).entries()) {
      const report = output.split(`on main.hcl line ${4 * index + 2}:`)[1]?.split("on main.hcl")[0];
      expect(report, output).toContain(`Cannot install module.${name}.`);
      expect(report).toContain(message);
    }
    expect(output).not.toContain("s3cret");
  }
  expect((await project.exec("pulumi-hcl", ["upgrade"])).code).toBe(1);
  expect(project.resource("kept.it")).toBeDefined();
  expect(project.read(LOCK_FILE)).toBe(lock);
  expect(existsSync(join(project.home, "escaped.tf"))).toBe(false);
});

it("recovers from a kill in mid-download, with two runs at once", async () => {
  const archive = await archiveSaying("whole");
  const source = `${web.origin}/interrupted.tgz`;
  const files = { "main.hcl": program({ net: [source] }) };
  const project = await createProject(files, { env });
  const killed = startProcess("pulumi-hcl", ["upgrade"], { cwd: project.directory, env: project.env });
  web.serve("/interrupted.tgz", (_, response) => {
    response.writeHead(200, { "content-length": archive.length });
    response.write(archive.subarray(0, 20), () => killed.child.kill("SIGKILL"));
  });
  expect((await killed.finished).code).toBe(null);
  const cache = join(project.home, "modules");
  expect(readdirSync(cache)).toEqual([".staging"]);

  // Neither is answered until both have asked.
  const waiting: (() => void)[] = [];
  web.serve("/interrupted.tgz", (_, response) => {
    if (waiting.push(() => response.end(archive)) === 2) for (const answer of waiting) answer();
  });
  const other = await createProject(files, { env, name: "other", beside: project });
  for (const { changes } of await Promise.all([project.preview(), other.preview()])) {
    expect(changes).toEqual({ create: ["net", "net.it"] });
  }
  expect(readdirSync(cache)).toHaveLength(2);
});

it("runs the modules example", async () => {
  const project = await createProject({}, { copy: join(ROOT, "examples/modules") });
  await project.up();
  expect(project.resource("modules-dev").outputs.subnets).toEqual({
    east: { public: "10.1.0.0/24", private: "10.1.1.0/24" },
    west: { public: "10.2.0.0/24", private: "10.2.1.0/24" },
  });
  expect(existsSync(project.path(LOCK_FILE))).toBe(false);
});
