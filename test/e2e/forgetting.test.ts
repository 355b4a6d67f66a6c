import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { createProbeProject, requiredProviders } from "../support/driver.ts";

const removed = (address: string) => `removed {\n from = ${address}\n lifecycle { destroy = false }\n}\n`;
const moved = (from: string, to: string) => `moved {\n from = ${from}\n to = ${to}\n}\n`;
const object = (name: string, value: string, more = "") =>
  `resource "probe_object" "${name}" {\n v = 1\n name = ${value}\n ${more}\n}\n`;

test("removed with destroy = false forgets a driver's resources in one update, however the run goes", async () => {
  const first = (generation: number) =>
    [
      'provider "probesdk" {}\nmodule "m" { source = "./m" }\n',
      'resource "probesdk_object" "many" {\n count = 2\n v = 1\n name = "many-${count.index}"\n}\n',
      'resource "probesdk_timed" "many" { v = "same name" }\n',
      object("base", '"base-1"'),
      object("dependent", '"on-${probe_object.base.name}"'),
      object("old", `"deposed-${generation}"`, "lifecycle { create_before_destroy = true }"),
      moved("gone_thing.base", "probe_object.base"),
    ].join("");
  const project = await createProbeProject(first(1), {
    "m/main.tf": `${requiredProviders(["probe"]) + object("inner", '"inner"') + object("out", '"out-1"')}
      resource "terraform_data" "note" {}`,
  });
  const objects = () => readdirSync(project.path("objects")).sort();
  await project.up();
  const failing = 'resource "terraform_data" "fails" { input = tonumber(probe_object.old.id) }\n';
  project.write({ "main.tf": first(2) + failing });
  await project.fails("up");
  expect(project.resources().filter(({ name }) => name === "old")).toHaveLength(2);

  const second = [
    object("base", '"base-2"'),
    object("out", '"out-2"'),
    moved("module.m.probe_object.out", "probe_object.out"),
    moved("probe_object.old", "probe_object.renamed"),
    ...["module.m", "probesdk_object.many", "probe_object.dependent", "probe_object.renamed"].map(removed),
  ].join("");
  project.write({ "main.tf": second, "versions.tf": requiredProviders(["probe"]) });
  const { output } = await project.preview();
  expect(output).toContain("probesdk_object.many is forgotten, not destroyed");
  expect(output).toContain("many[1] (probesdk:index/object:Object)");
  expect(output).not.toMatch(/(m\.out|many) \(probe/);

  const kept = ["base-2", "deposed-1", "deposed-2", "inner", "many-0", "many-1", "on-base-1", "out-2"];
  project.write({ "main.tf": second + failing.replace(".old.", ".base."), "calls.txt": "" });
  await project.fails("up");
  expect(objects()).toEqual(kept);

  project.write({ "main.tf": second });
  expect((await project.up("--target", project.resource("many[0]").urn)).changes).toEqual({ delete: ["many[0]"] });
  project.env.PULUMI_EXPERIMENTAL = "true";
  await project.preview("--save-plan", "plan.json");
  expect((await project.up("--plan", "plan.json")).output).toContain("Forgotten, not destroyed.");
  expect(objects()).toEqual(kept);
  const deletes = project.lines("calls.txt").flatMap((line) => /^delete (?:object name|v)=(\S+)/.exec(line)?.[1] ?? []);
  expect(deletes.sort()).toEqual(["base-1", "out-1", "same"]);
  const left = project.resources().filter(({ type }) => !type.startsWith("pulumi:p"));
  expect(left.map(({ name }) => name).sort()).toEqual(["base", "out"]);
});
