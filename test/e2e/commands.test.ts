// The shipped `pulumi-hcl`, with real plugins.
import { existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { createProject, type Project } from "../support/project.ts";

async function validate(project: Project) {
  const { stdout } = await project.exec("pulumi-hcl", ["validate", "--json"]);
  return JSON.parse(stdout).diagnostics.map(({ severity, summary, detail }) => `${severity}: ${summary}: ${detail}`);
}

test("fmt and graph", async () => {
  const project = await createProject(
    { "main.hcl": 'resource terraform_data a {\ninput="${1}"\n}\n' },
    { stack: false },
  );
  const run = (...args: string[]) => project.exec("pulumi-hcl", args);
  expect(await run("fmt", "--check")).toMatchObject({ code: 3, output: "main.hcl\n" });
  expect(await run("fmt", "--diff")).toMatchObject({ code: 0, stdout: expect.stringContaining("+  input = 1\n") });
  expect(project.read("main.hcl")).toBe('resource "terraform_data" "a" {\n  input = 1\n}\n');
  expect(await project.exec("pulumi-hcl", ["fmt", "-"], { input: "a=1\n" })).toMatchObject({ output: "a = 1\n" });
  expect(await run("graph")).toMatchObject({ code: 0, output: 'flowchart RL\n  n1["terraform_data.a"]\n' });
});

test("validate asks a bridged Terraform provider, and a run shares its index", async () => {
  const copy = join(ROOT, "examples/terraform-provider");
  const project = await createProject({}, { copy, providers: ["time"], bridged: true });
  const missing = [expect.stringMatching(/^warning: .* hashicorp\/time are not checked, because it.* not installed/)];

  const index = join(project.home, "hcl/schemas");
  const cache = join(project.home, "dynamic_tf_plugins");
  rmSync(cache, { recursive: true });
  expect(await validate(project)).toEqual(missing);
  expect(existsSync(cache)).toBe(false);

  project.addTerraformProvider("time");
  expect(await validate(project)).toEqual([]);
  const entries = readdirSync(index);
  expect(entries).toContainEqual(expect.stringContaining("-mapping-"));
  await project.preview();
  expect(readdirSync(index)).toEqual(entries);

  project.write({ "more.tf": 'resource "time_sleep" "a" {\n  create_duraton = "1s"\n}\n' });
  expect(await validate(project)).toEqual([expect.stringMatching(/^error: .*Did you mean "create_duration"/s)]);
});

test("validate accepts the recorded program of a large provider", async () => {
  const copy = join(ROOT, "test/cases/providers/openstack/program");
  const project = await createProject({}, { copy, providers: ["openstack"], stack: false });
  const found = await validate(project);
  expect(found.filter((problem) => !problem.startsWith("warning: Deprecated"))).toEqual([]);
});

test("validate asks a Pulumi plugin, only warns of one that does not answer, and leaves nothing running", async () => {
  const project = await createProject(
    {
      "main.hcl": 'resource "broken_thing" "a" {}\nresource "terraform_data" "b" { inptu = broken_thing.a.id }\n',
      plugin: "#!/bin/sh\n(sleep 5; touch outlived) &\nexit 7\n",
    },
    { stack: false },
  );
  project.addPlugin("broken", "1.0.0", project.path("plugin"));
  expect(await validate(project)).toEqual([
    expect.stringMatching(/^error: Unsupported argument/),
    expect.stringMatching(/^warning: .*pulumi\/broken .* exit code 7/),
  ]);
  project.write({ "main.hcl": 'resource "command_local_command" "a" { craete = "true" }\n' });
  expect(await validate(project)).toEqual([expect.stringMatching(/^error: .*Did you mean "create"/s)]);
  await sleep(5000);
  expect(existsSync(project.path("outlived"))).toBe(false);
});

test("validate asks a component that runs from source through the CLI", async () => {
  const project = await createProject({}, { copy: join(ROOT, "examples/component"), stack: false });
  expect(await validate(project)).toEqual([]);
  project.write({ "more.hcl": 'resource "acme_net_network" "wrong" { nope = 1 }\n' });
  expect(await validate(project)).toContainEqual(expect.stringMatching(/^error: Unsupported argument.*"nope"/));
});

test("symbolic links, spaces in paths, byte-order marks and CRLF make no difference", async () => {
  const saved = (text: string) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
  const project = await createProject(
    {
      "Pulumi.yaml": "name: test\nruntime: hcl\nmain: my infra\n",
      "shared files/main file.hcl": saved(`variable "size" {}
        module "net" { source = "./linked net" }
        resource "terraform_data" "a" { input = [var.size, module.net.zone] }
        output "found" { value = terraform_data.a.output }\n`),
      "shared files/the net/main.tf":
        'output "zone" { value = yamldecode(file("${path.module}/my data.yaml")).zone }\n',
      "shared files/the net/my data.yaml": saved("zone: north\n"),
      "shared files/values": saved("size = 3\n"),
      "my infra/empty.hcl": "",
    },
    { directoryName: "My Project (1)" },
  );
  symlinkSync("../shared files/main file.hcl", project.path("my infra/main file.hcl"));
  symlinkSync("../shared files/the net", project.path("my infra/linked net"));
  symlinkSync("../shared files/values", project.path("my infra/my values.auto.tfvars"));
  const link = join(project.root, "a link");
  symlinkSync(project.directory, link);
  expect((await project.exec("pulumi-hcl", ["validate", link])).output).toBe("Valid.\n");
  expect((await project.up("--cwd", link)).changes.create).toEqual(["a", "net"]);
  expect(await project.outputs()).toEqual({ found: [3, "north"] });

  project.write({ "shared files/main file.hcl": null });
  const broken = await project.fails("up");
  expect(broken.output).toContain("main file.hcl cannot be read: it is a symbolic link whose target is missing");
  expect(project.resource("a").type).toBe("pulumi:index:Stash");
});
