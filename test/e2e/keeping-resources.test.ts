// Edits and upgrades after which a careless host would recreate or delete something.
import { expect, test } from "vitest";
import { createProject } from "../support/project.ts";

test("modules with the official Go host's types come over untouched", async () => {
  const typed = (type: string, isOld: boolean) => (isOld ? `pulumi { type = "components:index:${type}" }` : "");
  const files = (isOld: boolean) => ({
    "main.tf": `module "net" {\n source = "./modules/my-net"\n count = 2\n ${typed("MyNet", isOld)}\n}`,
    "modules/my-net/main.tf": `resource "terraform_data" "vpc" {}
      module "dns" {\n source = "../dns_zone"\n ${typed("DnsZone", isOld)}\n}`,
    "modules/dns_zone/main.tf": 'resource "terraform_data" "zone" {}',
  });
  const project = await createProject(files(true));
  await project.up();
  const { id, urn } = project.resource("net[1].dns.zone");
  expect(urn).toContain("::components:index:MyNet$components:index:DnsZone$pulumi:index:Stash::");

  project.write(files(false));
  expect((await project.up()).changes).toEqual({});
  expect(project.resource("net[1].dns.zone").urn).toContain("::hcl:index:Module$hcl:index:Module$pulumi:index:Stash::");
  expect(project.resource("net[1].dns.zone").id).toBe(id);
});

test("starting to ignore triggers_replace replaces nothing, and ceasing to catches up", async () => {
  const program = (trigger: number, ignored: string) => ({
    "main.tf": `resource "terraform_data" "a" {
      triggers_replace = { n = ${trigger}, word = sensitive("plum-7731") }
      lifecycle { ignore_changes = [${ignored}] }
    }
    output "n" { value = terraform_data.a.triggers_replace.n }`,
  });
  const project = await createProject(program(1, ""));
  await project.up();
  project.write(program(2, "triggers_replace"));
  expect((await project.up()).changes).toEqual({});
  expect(project.resource("test-dev").outputs).toEqual({ n: 1 });
  expect(project.stateText()).not.toContain("plum-7731");
  project.write(program(2, ""));
  expect((await project.up()).changes).toEqual({ replace: ["a"] });
});

test("removed with destroy = false deletes nothing, and the command that it names lets the run go on", async () => {
  const project = await createProject({
    "main.tf": 'module "m" {\n source = "./m"\n}\nresource "terraform_data" "other" {}',
    "m/main.tf": `resource "terraform_data" "moves_out" {}
      resource "terraform_data" "kept" {
        for_each = toset(["it's"])
        provisioner "local-exec" {
          when    = destroy
          command = "echo destroyed >> log.txt"
        }
      }`,
  });
  await project.up();
  project.write({
    "main.tf": `resource "terraform_data" "moved_out" {}
      moved {
        from = module.m.terraform_data.moves_out
        to   = terraform_data.moved_out
      }
      removed {
        from = module.m
        lifecycle { destroy = false }
      }`,
  });
  const { output, changes } = await project.fails("up");
  expect(changes).toEqual({});
  expect(output).toContain("main.tf line 6");
  const command = /pulumi state delete .*/.exec(output)?.[0];
  expect(command).not.toContain("moves_out");

  const forgetting = await project.exec("sh", ["-c", `${command} --yes`]);
  expect(forgetting.ok, forgetting.output).toBe(true);
  expect((await project.up()).changes).toEqual({ delete: ["other"] });
  expect(project.lines("log.txt")).toEqual([]);
});

test("a dependent that is replaced too runs its destroy provisioner first, as in Terraform", async () => {
  const logging = (name: string) => `
    provisioner "local-exec" { command = "echo create ${name} >> log.txt" }
    provisioner "local-exec" {
      when    = destroy
      command = "echo destroy ${name} >> log.txt"
    }`;
  const project = await createProject({
    "main.tf": `variable "v" { default = 1 }
      resource "terraform_data" "a" {
        triggers_replace = var.v ${logging("a")}
      }
      resource "terraform_data" "b" {
        triggers_replace = [terraform_data.a.id] ${logging("b")}
      }`,
  });
  await project.up();
  project.env.TF_VAR_v = "2";
  await project.up();
  expect(project.lines("log.txt").slice(2)).toEqual(["destroy b", "destroy a", "create a", "create b"]);
});

test("a targeted update does not drop instances whose count it cannot know", async () => {
  const project = await createProject({ "main.tf": 'resource "terraform_data" "many" { count = 2 }' });
  await project.up();
  project.write({
    "main.tf": `resource "terraform_data" "size" { input = 2 }
      resource "terraform_data" "many" { count = terraform_data.size.output }`,
  });
  const { output } = await project.fails("up", "--target", "**::many*");
  expect(output).toContain("main.tf line 2");
  expect(project.resources().filter(({ name }) => name.startsWith("many"))).toHaveLength(2);
});

test("an input that is made sensitive later leaves the plain state, and its siblings stay plain", async () => {
  const program = (word: string) => ({
    "main.tf": `resource "terraform_data" "a" { input = { user = "ana", word = ${word} } }
      output "user" { value = terraform_data.a.output.user }`,
  });
  const project = await createProject(program('"plum-7731"'));
  await project.up();
  project.write(program('sensitive("plum-7731")'));
  await project.up();
  expect(project.stateText()).not.toContain("plum-7731");
  expect(project.resource("test-dev").outputs).toEqual({ user: "ana" });
});
