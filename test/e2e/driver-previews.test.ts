// What a preview says of a Terraform provider's resources, and that the update keeps to it.
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { createDriverProject, createProbeProject } from "../support/driver.ts";
import type { Deployment } from "../support/project.ts";

function detailedDiff({ events }: Deployment, name: string) {
  const steps = events.flatMap((event) => event.resourcePreEvent?.metadata ?? []);
  const { detailedDiff } = steps.find(({ urn, op }) => urn.endsWith(`::${name}`) && /^(update|replace)$/.test(op));
  return Object.fromEntries(
    Object.entries<{ diffKind: string }>(detailedDiff).map(([path, { diffKind }]) => [path, diffKind]),
  );
}

test.each(["probe", "probesdk"])(
  "a diff of %s shows the provider's own change, and what forces a replacement",
  async (provider) => {
    const program = (team: string) => `
    provider "${provider}" { default_tags = { team_name = "${team}" } }
    resource "${provider}_tagged" "tagged" { tags = { own_name = "x" } }
    resource "${provider}_object" "named" {
      name = "${team}"
      v    = "of ${team}"
    }`;
    const project = await createProbeProject(program("red"));
    await project.up();
    project.write({ "main.tf": program("blue") });
    project.env.PULUMI_EXPERIMENTAL = "true";
    const preview = await project.preview("--diff", "--save-plan", "plan.json");
    expect(detailedDiff(preview, "tagged")).toEqual({ "tags_all.team_name": "update" });
    expect(detailedDiff(preview, "named")).toMatchObject({ name: "update-replace", v: "update" });
    expect(preview.output).toContain("Forces replacement: name\n");
    expect(preview.output).toMatch(/tags_all: \{\s+~ team_name: "red" => "blue"/);
    expect((await project.up("--plan", "plan.json")).changes).toEqual({ update: ["tagged"], replace: ["named"] });
    await project.preview("--expect-no-changes");
  },
);

test.each(["probe", "probesdk"])("%s imports by identity, and keeps it through an upgrade", async (provider) => {
  const program = (identity: string) => `import {
      to       = ${provider}_object.a
      identity = ${identity}
    }
    resource "${provider}_object" "a" {
      name = "a"
      v    = "kept"
    }`;
  const project = await createProbeProject(program('{ nmae = "a" }'), { "objects/a": "kept" });
  expect((await project.fails("preview")).output).toMatch(/Invalid import identity.*on main\.tf line 3.*nmae/s);
  project.write({ "main.tf": program('{ name = "a" }') });
  expect((await project.up()).changes).toEqual({ import: ["a"] });
  expect(project.lines("calls.txt").filter((line) => /^(create|update|delete)/.test(line))).toEqual([]);
  await project.preview("--expect-no-changes");

  project.write({ "main.tf": "", v1: "", trace: "" });
  expect((await project.up("--refresh")).changes).toEqual({ delete: ["a"] });
  expect(project.read("trace.txt")).toContain("identity upgrade name=a");
});

test("a name that is required and left out is made up, and kept", async () => {
  const project = await createProbeProject('resource "probe_object" "a" { v = "1" }');
  await project.up();
  const { name } = project.resource("a").outputs;
  expect(name).toMatch(/^a-[\da-f]{7}$/);
  project.write({ "main.tf": 'resource "probe_object" "a" { v = "2" }' });
  expect((await project.up()).changes).toEqual({ update: ["a"] });
  expect(project.read(`objects/${name}`)).toContain("2");
});

test("two providers of one type each run their own resources", async () => {
  const project = await createDriverProject(
    {
      "main.tf": `
        terraform {
          required_providers {
            probe = { source = "acme/probe" }
            fork  = { source = "other/probe" }
          }
        }
        provider "fork" { region = "elsewhere" }
        resource "probe_plain" "a" { v = "1" }
        resource "probe_plain" "b" {
          provider = fork
          v        = "2"
        }`,
    },
    ["probe"],
  );
  const namespaces = join(dirname(project.env.TF_CLI_CONFIG_FILE ?? ""), "mirror", "registry.opentofu.org");
  cpSync(join(namespaces, "acme"), join(namespaces, "other"), { recursive: true });
  await project.up();
  expect(["a", "b"].map((name) => project.resource(name).outputs.__hcl.provider)).toEqual([
    "registry.opentofu.org/acme/probe",
    "registry.opentofu.org/other/probe",
  ]);
  await project.preview("--expect-no-changes");
  await project.destroy();
});

test("a data source waits for the update of a resource that it names", async () => {
  const program = (v: string) => `
    resource "probe_object" "source" {
      name = "source"
      v    = "${v}"
    }
    data "probe_object" "read" { name = probe_object.source.name }
    resource "probesdk_object" "reader" {
      name = data.probe_object.read.v
      v    = "1"
    }`;
  const project = await createProbeProject(program("first"));
  await project.up();
  await project.preview("--expect-no-changes");
  project.write({ "main.tf": program("second") });
  const changes = { update: ["source"], replace: ["reader"] };
  expect((await project.preview()).changes).toEqual(changes);
  expect((await project.up()).changes).toEqual(changes);
});

test("a data source waits for the update of a resource of any package in its depends_on", async () => {
  const program = (input: number) => `
    resource "terraform_data" "first" { input = ${input} }
    data "probe_object" "read" {
      name       = "a"
      depends_on = [terraform_data.first]
    }
    resource "probe_plain" "reader" { v = data.probe_object.read.v }`;
  const project = await createProbeProject(program(1), { "objects/a": "same" });
  await project.up();
  await project.preview("--expect-no-changes");
  project.write({ "main.tf": program(2) });
  expect((await project.preview()).changes).toEqual({ update: ["first", "reader"] });
  expect((await project.up()).changes).toEqual({ update: ["first"] });
});
