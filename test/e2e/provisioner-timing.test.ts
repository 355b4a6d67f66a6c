// When provisioners run, over the life of a stack. Unless a test expects a warning, the logs are Terraform's.
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createProbeProject } from "../support/driver.ts";
import { createProject, type Deployment, type Json, type Project } from "../support/project.ts";

const onCreate = (text: string) => `provisioner "local-exec" { command = "echo ${text} >> log.txt" }\n`;
const onDestroy = (text: string) =>
  `provisioner "local-exec" {\n when = destroy\n command = "echo ${text} >> log.txt"\n}\n`;
const data = (name: string, ...body: string[]) => `resource "terraform_data" "${name}" {\n${body.join("\n")}\n}\n`;
const object = (name: string, ...body: string[]) =>
  `resource "probe_object" "${name}" {\n name = "x"\n v = "1"\n${body.join("\n")}\n}\n`;

/** What has been logged since the last call. */
function logged(project: Project) {
  const lines = project.lines("log.txt");
  project.write({ "log.txt": "" });
  return lines;
}

function warningsOf({ output }: Deployment) {
  return [...new Set(Array.from(output.matchAll(/^ +warning: ([A-Z].*)/gm), ([, summary]) => summary))].sort();
}

test("an object that is made again with its old ID is provisioned, and its destroy provisioner does not run", async () => {
  const gate = 'provisioner "local-exec" { command = "test ! -e closed" }';
  const body = [gate, onCreate("made ${self.id}"), onDestroy("gone ${self.id}")];
  const project = await createProbeProject(object("a", ...body));
  await project.up();
  expect(logged(project)).toEqual(["made x"]);

  // Moved in the same update, and with a failure before the provisioner.
  const moved = "moved {\n from = probe_object.a\n to = probe_object.b\n}";
  project.write({ "objects/x": null, closed: "", "main.tf": object("b", ...body) + moved });
  await project.fails("up", "--refresh");
  project.write({ closed: null });
  await project.up();
  expect(logged(project)).toEqual(["made x"]);

  project.write({ "objects/x": null });
  await project.pulumi("refresh", "--yes", "--skip-preview");
  const urn = project.resource("b:create-provisioner-1").urn.replace(/\$command:.*/, "::b");
  expect(warningsOf(await project.up("--target", urn))).toContain("Provisioners are not targeted");
  await project.up();
  expect(logged(project)).toEqual(["made x"]);

  expect((await project.up()).changes).toEqual({});
  await project.destroy();
  expect(logged(project)).toEqual(["gone x"]);
});

test("after a targeted replacement each provisioner runs once, with the values of its own object", async () => {
  const createFirst = "lifecycle { create_before_destroy = true }";
  const project = await createProject({
    "main.tf":
      data("fixed", onCreate("made fixed"), onDestroy("gone fixed")) +
      data("own", onCreate("made ${self.id}"), onDestroy("gone ${self.id}")) +
      data("first", createFirst, onCreate("made first"), onDestroy("gone first")),
  });
  await project.up();
  logged(project);
  const before = project.resource("own").id;
  const flags = ["fixed", "own", "first"].flatMap((name) => ["--target-replace", project.resource(name).urn]);
  const { output } = await project.preview(...flags);
  const hinted = Array.from(output.matchAll(/--target '.*?::(\w+:\w+)-provisioner-1'/g), ([, name]) => name);
  expect(hinted.sort()).toEqual(["first:create", "own:create", "own:destroy"]);

  await project.up(...flags);
  expect(logged(project).sort()).toEqual([`gone ${before}`, "gone fixed", "made fixed"].sort());
  await project.up();
  const { id } = project.resource("own");
  expect(logged(project).sort()).toEqual([`made ${id}`, "made first"].sort());
  await project.destroy();
  expect(logged(project).sort()).toEqual([`gone ${id}`, "gone first", "gone fixed"].sort());
});

test("taking a destroy provisioner out runs nothing, and a preview tells where Terraform would differ", async () => {
  const project = await createProject({
    "main.tf":
      data("stays", onDestroy("one"), onDestroy("two")) +
      data("shrinks", "count = 1", onDestroy("shrunk")) +
      data("dropped", onDestroy("dropped")) +
      data("edited", onDestroy("old")) +
      data("gains") +
      data("late") +
      data("removed"),
  });
  await project.up();
  const program = (stays: string) =>
    data("stays", stays) +
    data("shrinks", "count = 0", onDestroy("shrunk")) +
    data("edited", "triggers_replace = 1", onDestroy("new")) +
    data("gains", onCreate("gained")) +
    data("late", "triggers_replace = 1", onDestroy("late")) +
    `removed {\n from = terraform_data.removed\n${onDestroy("removed")}}`;
  project.write({ "main.tf": program(onDestroy("two")) });
  const preview = await project.preview();
  expect(warningsOf(preview)).toEqual([
    "Destroy provisioner does not run for the old object",
    "Destroy provisioner runs from the state",
    "Destroy provisioner runs without its edit",
    "Provisioner of a removed block does not run",
    "Provisioner runs on an existing resource",
  ]);
  expect(preview.output.match(/state delete '.*::(.*)'/g)).toEqual([expect.stringContaining("::dropped:destroy")]);
  await project.up();
  expect(logged(project).sort()).toEqual(["dropped", "gained", "old", "shrunk"]);

  const again = await project.preview();
  expect([again.changes, warningsOf(again)]).toEqual([{}, []]);
  await project.destroy();
  expect(logged(project).sort()).toEqual(["late", "new", "two"]);
});

test("an import block runs no create provisioner, until the object is replaced", async () => {
  const resource = object("a", onCreate("made"), onDestroy("gone"));
  const project = await createProbeProject(`${resource}import {\n to = probe_object.a\n id = "x"\n}`, {
    "objects/x": "1\n",
  });
  await project.up();
  project.write({ "main.tf": resource });
  expect([(await project.up()).changes, logged(project)]).toEqual([{}, []]);
  await project.up("--replace", project.resource("a").urn);
  expect(logged(project)).toEqual(["gone", "made"]);
});

test("provisioners from Terraform's state can be edited and destroyed, also as the first release left them", async () => {
  const program = (word: string) =>
    data("a", onCreate(word), onDestroy(`gone ${word}`)) + data("b", onCreate(word), onDestroy("gone b"));
  const attributes = (id: string) => ({ id, input: null, output: null, triggers_replace: null });
  const resources = ["a", "b"].map((name) => ({
    mode: "managed",
    type: "terraform_data",
    name,
    provider: 'provider["terraform.io/builtin/terraform"]',
    instances: [{ schema_version: 0, attributes: attributes(`id-${name}`) }],
  }));
  const project = await createProject({
    "main.tf": program("one"),
    "terraform.tfstate": JSON.stringify({ version: 4, resources }),
  });
  await project.pulumi(
    "import",
    "--from",
    "hcl",
    "terraform.tfstate",
    "--yes",
    "--protect=false",
    "--generate-code=false",
  );

  const state: Json = JSON.parse((await project.pulumi("stack", "export")).stdout);
  for (const { urn, inputs, outputs } of state.deployment.resources.filter(({ urn }: Json) => urn.includes("::b:"))) {
    for (const name of ["stdout", "stderr", "interpreter"]) for (const each of [inputs, outputs]) delete each[name];
    if (urn.includes(":create"))
      for (const each of [inputs, outputs]) Object.assign(each, { create: "echo one >> log.txt", update: ":" });
  }
  writeFileSync(project.path("released.json"), JSON.stringify(state));
  await project.pulumi("stack", "import", "--file", "released.json");

  project.write({ "main.tf": program("two") });
  const { changes, output } = await project.up();
  expect(changes).toEqual({ update: ["a:destroy-provisioner-1"] });
  const repair = await project.exec("sh", ["-c", /pulumi stack export .*/.exec(output)?.[0] ?? "false"]);
  expect(repair.ok, repair.output).toBe(true);
  await project.destroy();
  expect(logged(project).sort()).toEqual(["gone b", "gone two"]);
});

test("a Pulumi package that creates first runs the destroy provisioner last, and the preview says so", async () => {
  const program = (provisioners: string) => `
    terraform {
      required_providers {
        command = { source = "pulumi/command" }
      }
    }
    resource "command_local_command" "c" {\n${provisioners}}`;
  const project = await createProject({ "main.hcl": program(onCreate("made") + onDestroy("gone")) });
  await project.up();
  const replace = ["--replace", project.resource("c").urn];
  expect(warningsOf(await project.preview(...replace))).toEqual(["Destroy provisioner may act on the replacement"]);
  await project.up(...replace);
  project.write({ "main.hcl": program("") });
  await project.up();
  expect(logged(project)).toEqual(["made", "made", "gone"]);
});
