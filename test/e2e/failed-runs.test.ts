// Each fault strikes a run that has stopped mentioning a resource, which a run that ended cleanly would delete.
import type { ChildProcess } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { temporaryDirectory } from "../support/files.ts";
import { waitFor } from "../support/process.ts";
import { createProject, type Project } from "../support/project.ts";

const KEPT = 'resource "terraform_data" "kept" {}\n';
const DROPPED = 'resource "terraform_data" "dropped" {}\n';

/** Holds the run open until there is a file named "go". The provider is among the shell's ancestors. */
const WAITING = `${KEPT}
  resource "terraform_data" "slow" {
    provisioner "local-exec" {
      command = <<-END
        pid=$$; until ps -ww -o args= -p $pid | grep -q 'resource-[c]ommand'; do pid=$(ps -o ppid= -p $pid); done
        echo $pid > provider.pid; until [ -e go ]; do sleep 0.1; done
      END
    }
  }`;

/** Loaded into the host by Node. It gives the test the host's pid, and two faults to set off by signal. */
const SABOTEUR = `
  if (process.argv[1].endsWith("pulumi-language-hcl")) {
    require("node:fs").appendFileSync("host.pids", process.pid + "\\n");
    process.on("SIGUSR2", () => { throw new Error("planted exception"); });
    process.on("SIGWINCH", () => { Promise.reject(new Error("planted rejection")); });
  }`;

let project: Project;

beforeAll(async () => {
  const saboteur = join(temporaryDirectory({ "saboteur.cjs": SABOTEUR }), "saboteur.cjs");
  project = await createProject({ "main.hcl": KEPT + DROPPED }, { env: { NODE_OPTIONS: `--require ${saboteur}` } });
  await project.up();
});

beforeEach(() => {
  project.write({ "host.pids": "", "provider.pid": "", ...(existsSync(project.path("go")) && { go: null }) });
});

function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, as in some containers, one that has exited is still listed.
    return !/^\d+ \(.*\) Z/.test(existsSync("/proc/self") ? readFileSync(`/proc/${pid}/stat`, "utf8") : "");
  } catch {
    return false;
  }
}

async function startWaitingRun(...args: string[]) {
  project.write({ "main.hcl": WAITING });
  const run = project.start("up", ...args);
  await waitFor("the provisioner to start", () => project.lines("provider.pid").length > 0);
  return {
    ...run,
    host: Number(project.lines("host.pids").at(-1)),
    provider: Number(project.lines("provider.pid")[0]),
  };
}

async function expectNothingLost() {
  project.write({ go: "" });
  expect(project.resources().map(({ name }) => name)).toEqual(expect.arrayContaining(["kept", "dropped"]));
  await waitFor("every host to exit", () => !project.lines("host.pids").map(Number).some(isRunning));
  project.write({ "main.hcl": KEPT + DROPPED });
  const { changes } = await project.up();
  expect(changes.create).toBeUndefined();
}

test.each([
  ["the host is killed", "SIGKILL", /error/],
  ["the host is told to stop", "SIGTERM", /error/],
  ["the host throws an exception", "SIGUSR2", /internal error.*planted exception/s],
  ["a promise in the host is rejected, and nothing handles it", "SIGWINCH", /internal error.*planted rejection/s],
])("%s", async (_, signal, message) => {
  const { host, finished } = await startWaitingRun();
  process.kill(host, signal);
  await waitFor("the host to exit", () => !isRunning(host));
  project.write({ go: "" });
  expect(await finished).toMatchObject({ ok: false, output: expect.stringMatching(message) });
  await expectNothingLost();
});

test("Ctrl-C, after which the step ends by itself", async () => {
  const { child, finished } = await startWaitingRun();
  const heard = nextOutput(child, /\^C received/);
  child.kill("SIGINT");
  await heard;
  project.write({ go: "" });
  expect((await finished).ok).toBe(false);
  await expectNothingLost();
});

test("a provider never answers, until Ctrl-C is pressed twice", async () => {
  const { child, finished, provider } = await startWaitingRun();
  const heard = nextOutput(child, /\^C received/);
  child.kill("SIGINT");
  await heard;
  child.kill("SIGINT");
  expect((await finished).ok).toBe(false);
  if (isRunning(provider)) process.kill(provider, "SIGKILL");
  await expectNothingLost();
});

test.each([[[]], [["--continue-on-error"]]])("a provider crashes %j", async (args) => {
  const { finished, provider } = await startWaitingRun(...args);
  process.kill(provider, "SIGKILL");
  project.write({ go: "" });
  expect((await finished).ok).toBe(false);
  await expectNothingLost();
});

test("the engine is killed, and the host does not outlive it", async () => {
  const { child, finished, host, provider } = await startWaitingRun();
  child.kill("SIGKILL");
  await waitFor("the host to exit", () => !isRunning(host));
  if (isRunning(provider)) process.kill(provider, "SIGKILL");
  project.write({ go: "" });
  await finished;
  await project.pulumi("cancel", "--yes");
  await expectNothingLost();
});

test("an expression fails once resources exist, even with --continue-on-error", async () => {
  project.write({ "main.hcl": `${KEPT}output "a" { value = tonumber(terraform_data.kept.id) }` });
  expect((await project.fails("up", "--continue-on-error")).output).toContain("on main.hcl line 2");
  await expectNothingLost();
});

test("a file cannot be read", async () => {
  project.write({ "main.hcl": KEPT });
  symlinkSync("nowhere", project.path("dropped.hcl"));
  expect((await project.fails("up")).output).toContain("dropped.hcl");
  project.write({ "dropped.hcl": null });
  await expectNothingLost();
});

test("the directory is empty", async () => {
  project.write({ "main.hcl": null });
  expect((await project.fails("up")).output).toMatch(/\.hcl/);
  await expectNothingLost();
});

function nextOutput(child: ChildProcess, pattern: RegExp) {
  return new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr])
      stream?.on("data", (text) => pattern.test(text) && resolve(text));
  });
}
