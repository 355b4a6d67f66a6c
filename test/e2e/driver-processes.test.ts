// What becomes of a Terraform provider, and of what it has made, when a run is cut short.
import { readdirSync, readlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { createProbeProject } from "../support/driver.ts";
import { waitFor } from "../support/process.ts";
import type { Project } from "../support/project.ts";

/** The host, the drivers and the providers all run in the program's directory. */
function processesIn({ directory }: Project) {
  return readdirSync("/proc").filter((pid) => {
    try {
      return /^\d+$/.test(pid) && readlinkSync(`/proc/${pid}/cwd`) === directory;
    } catch {
      return false;
    }
  });
}

async function startSlowRun(program: string) {
  const project = await createProbeProject(program);
  const run = project.start("up");
  await waitFor("the create to start", () => project.lines("calls.txt").includes("create slow waiting"));
  return { project, ...run };
}

test.each(["probe", "probesdk"])("Ctrl-C stops a create of %s, and what it has made is tainted", async (provider) => {
  const { project, child, finished } = await startSlowRun(`resource "${provider}_slow" "a" { wait_for = "go" }`);
  child.kill("SIGINT");
  expect((await finished).ok).toBe(false);
  expect(project.lines("calls.txt")).toEqual(["create slow waiting", "create slow stopped"]);

  expect((await project.preview()).output).toContain("It is tainted, so it must be replaced.");
  project.write({ go: "", "calls.txt": null });
  expect((await project.up()).changes).toEqual({ replace: ["a"] });
  expect(project.lines("calls.txt")[0]).toBe("delete slow");
});

test.runIf(process.platform === "linux")("no process outlives a killed CLI, and no lease stays open", async () => {
  const { project, child, finished } = await startSlowRun(`
    ephemeral "probe_lease" "l" { name = "l" }
    resource "probe_slow" "a" {
      wait_for = "never"
      pw_wo    = ephemeral.probe_lease.l.token
    }`);
  expect(processesIn(project).length).toBeGreaterThan(3);
  child.kill("SIGKILL");
  await waitFor("every process to end", () => processesIn(project).length === 0);
  await finished;
  expect(project.lines("calls.txt")).toContainEqual(expect.stringMatching(/^close lease/));
});

test("a lease is closed after a failed create", async () => {
  const project = await createProbeProject(`
    ephemeral "probe_lease" "l" { name = "l" }
    resource "probe_vault" "a" { pw_wo = ephemeral.probe_lease.l.token }
    resource "probesdk_faulty" "b" {
      v     = probe_vault.a.id
      fault = "refuse-create"
      rule { port = "eighty" }
    }`);
  await project.fails("up");
  expect(project.lines("calls.txt").flatMap((line) => /^(open|close)/.exec(line)?.[0] ?? [])).toEqual([
    "open",
    "close",
  ]);
});

test("a crash is shown with its place and the provider's last output", async () => {
  const project = await createProbeProject('resource "probe_faulty" "a" { fault = "crash" }');
  expect((await project.fails("up")).output).toMatch(/Provider failed.*on main\.tf line 1.*panic: /s);
});

test("a create that fails half-way is stored, however large its state", async () => {
  const project = await createProbeProject('resource "probe_plain" "a" { v = file("large.txt") }', {
    "large.txt": "x".repeat(300_000),
    fail: "",
  });
  await project.fails("up");
  expect(project.resource("a").outputs).toMatchObject({ v: project.read("large.txt"), __hcl: { tainted: true } });
});
