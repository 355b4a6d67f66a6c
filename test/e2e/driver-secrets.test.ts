// What Terraform keeps to itself reaches no state, event log, plan file or message.
import { expect, test } from "vitest";
import { createProbeProject } from "../support/driver.ts";
import type { Deployment, Project } from "../support/project.ts";

const EPHEMERAL = 'variable "word" {\n  type = string\n  ephemeral = true\n}\n';

async function revealedState(project: Project) {
  return (await project.pulumi("stack", "export", "--show-secrets")).stdout;
}

const shown = ({ output, events }: Deployment) => output + JSON.stringify(events);

test("write-only and ephemeral values are in no state, event or plan, not even as secrets", async () => {
  const project = await createProbeProject(`${EPHEMERAL}
    provider "probesdk" { token = "\${var.word}-setting" }
    ephemeral "probe_lease" "l" { name = var.word }
    resource "probesdk_object" "a" {
      name = "a"
      v    = "1"
    }
    resource "probe_vault" "b" {
      pw_wo = ephemeral.probe_lease.l.token
      admin = { name = probesdk_object.a.id, pw_wo = "hush-written" }
      user {
        name  = "u"
        pw_wo = var.word
      }
    }`);
  Object.assign(project.env, { TF_VAR_word: "hush", PULUMI_EXPERIMENTAL: "true" });
  const preview = await project.preview("--diff", "--show-secrets", "--save-plan", "plan.json");
  const update = await project.up("--diff", "--show-secrets", "--plan", "plan.json");
  expect(project.read("calls.txt")).toMatch(/token=hush-setting.*pw=lease-hush admin=hush-written users=\[hush\]/s);
  for (const text of [shown(preview), shown(update), project.read("plan.json"), await revealedState(project)]) {
    expect(text).not.toContain("hush");
  }

  project.env.TF_VAR_word = "rotated";
  await project.destroy();
  expect(project.read("calls.txt")).toMatch(/delete object .*token=rotated-setting/);
});

test("a destroy or a refresh that cannot work out an ephemeral setting says how to supply it", async () => {
  const project = await createProbeProject(`${EPHEMERAL}
    provider "probe" { token = var.word }
    resource "probe_object" "a" {
      name = "a"
      v    = "1"
    }`);
  await project.pulumi("config", "set", "--secret", "word", "hush");
  await project.up();
  project.write({ "objects/a": "drifted" });
  const unrefreshed = await project.preview("--refresh");
  expect([unrefreshed.changes, unrefreshed.output]).toEqual([
    {},
    expect.stringMatching(/not refreshed.*--run-program/s),
  ]);
  await project.up("--refresh", "--run-program");
  expect(project.lines("objects/a")).toEqual(["1"]);
  expect((await project.fails("destroy")).output).toMatch(/ephemeral value in token.*--run-program/s);
  expect(project.resource("a")).toBeDefined();
  await project.destroy("--run-program");
  expect(project.read("calls.txt")).toMatch(/delete object .*token=hush/);
});

test("every provider setting is a secret, from a block or from stack config", async () => {
  const project = await createProbeProject(`
    provider "probe" { region = "first-place" }
    resource "probe_plain" "a" { v = "1" }
    resource "probesdk_object" "b" {
      name = "b"
      v    = "1"
    }`);
  await project.pulumi("config", "set", "probesdk:region", "second-place");
  const { output } = await project.up("--diff");
  expect(project.read("calls.txt")).toContain("region=second-place");
  expect(output + project.stateText()).not.toMatch(/first-place|second-place/);
  await project.preview("--expect-no-changes");
});

test.each(["validate", "plan", "create"])(
  "an error in %s is shown once, with its place and no secret",
  async (call) => {
    const program = (port: string) => `resource "probe_faulty" "a" {
      fault = "refuse-${call}"
      rule { port = ${port} }
    }
    variable "port" { default = "eighty" }`;
    const project = await createProbeProject(program("var.port"));
    const { output, events } = await project.fails("up");
    expect(output).toMatch(/bad port.*on main\.tf line 3.*rule \{ port = var\.port \}.*eighty/s);
    expect(events.filter((event) => event.diagnosticEvent?.message.includes("bad port"))).toHaveLength(1);

    project.write({ "main.tf": program("sensitive(var.port)") });
    const hidden = await project.fails("up");
    expect(hidden.output).toContain("bad port");
    expect(shown(hidden) + project.stateText()).not.toContain("eighty");
  },
);
