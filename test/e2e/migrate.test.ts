// `pulumi-hcl migrate` and `export`, between the real Terraform and the real Pulumi.

import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { hasTerraform, requiredProviders } from "../support/driver.ts";
import { differencesIn, Estate } from "../support/estate.ts";
import { temporaryDirectory } from "../support/files.ts";
import { startServer } from "../support/module-servers.ts";
import { createProject, type Json } from "../support/project.ts";

const PASSWORD = "made-up-password";
const NO_CHANGES = "The preview has no changes.";

function filesHolding(text: string, directory: string) {
  return readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && readFileSync(join(entry.parentPath, entry.name), "utf8").includes(text))
    .map((entry) => join(entry.parentPath, entry.name));
}

/** By address, without what Terraform records more fully than Pulumi does. */
function instancesIn(state: string) {
  const blocks = JSON.parse(state).resources.filter(({ mode }: Json) => mode === "managed");
  return Object.fromEntries(
    blocks.flatMap(({ module, type, name, provider, instances }: Json) =>
      instances.map(({ index_key, dependencies, sensitive_attributes, ...instance }: Json) => [
        [module, type, name, index_key].join(" "),
        { ...instance, provider, sensitive: new Set(sensitive_attributes.map(JSON.stringify)) },
      ]),
    ),
  );
}

describe.skipIf(!(await hasTerraform()))("with Terraform", () => {
  test("an estate moves in unchanged, is edited, and moves back", async () => {
    const temporary = temporaryDirectory();
    const estate = new Estate({ big: "" }, ["probe", "probesdk"], { TF_VAR_password: PASSWORD, TMPDIR: temporary });
    cpSync(join(ROOT, "test", "cases", "estate"), estate.directory, { recursive: true });
    await estate.apply();
    const snapshot = () => ["terraform.tfstate", "calls.txt", "log.txt"].map((name) => estate.read(name));
    const [before, holders] = [snapshot(), filesHolding(PASSWORD, estate.root)];

    const migrated = await estate.migrate();
    expect(migrated.stderr).toBe("");
    expect(migrated.stdout).toContain(`Adopted 21 resources into the stack default.\n${NO_CHANGES}`);
    expect(snapshot()).toEqual(before);
    expect([...filesHolding(PASSWORD, estate.root), ...filesHolding(PASSWORD, temporary)]).toEqual(holders);
    expect(estate.resource("frozen").protect).toBe(true);
    expect(estate.resource("far").dependencies).toEqual([estate.resource("kept").urn]);
    expect((await estate.preview("--expect-no-changes")).output).not.toMatch(/not adopted/);

    const untouched = await estate.exec("pulumi-hcl", ["export"]);
    expect(untouched.stderr).toBe("");
    expect(instancesIn(untouched.stdout)).toEqual(instancesIn(estate.read("terraform.tfstate")));
    expect(JSON.parse(untouched.stdout).outputs).toEqual(JSON.parse(estate.read("terraform.tfstate")).outputs);

    estate.write({
      "terraform.tfvars": 'edition = "second"\n',
      "main.tf": estate.read("main.tf").replace("count            = 2", "count = 1"),
    });
    const { update, create, delete: deleted } = (await estate.up()).changes;
    expect([update, create]).toEqual([["far"], expect.arrayContaining(['shelf["second"].book[1]'])]);
    expect(deleted).toEqual(expect.arrayContaining(["provisioned[1]", 'shelf["first"].book[0]']));
    expect(["queued[1]", "desk[1].top"].map((name) => estate.resource(name).outputs.name)).toEqual([
      "queued-y",
      "desk-y",
    ]);
    expect(estate.lines("log.txt").sort()).toEqual(["gone 1", "made 0", "made 1"]);
    expect(estate.read("calls.txt")).toMatch(/update object name=far .* by=.?create.* region=south/);
    expect((await estate.migrate()).stdout).toContain(`so it is left as it is.\n${NO_CHANGES}`);

    expect((await estate.moveBack()).stderr).toBe("");
    expect(await estate.plan()).toEqual([]);
    expect((await estate.tryMigrate()).stderr).toContain("Both states have changed");
  });

  test("what Terraform had yet to do is listed, survives an export, and is done by the first update", async () => {
    const providers = `provider "probe" { region = "north" }
provider "probe" {
  alias  = "south"
  region = "south"
}\n`;
    const program = (version: number) => `resource "probe_object" "deposed" {
  name = "deposed-${version}"
  v    = "d"
  lifecycle { create_before_destroy = true }
  provisioner "local-exec" { command = "test ! -e broken" }
}
resource "terraform_data" "tainted" {}\n`;
    const provisioner = 'provisioner "local-exec" { command = "echo ran >> log.txt" }';
    const triggered = (trigger: number) => `resource "terraform_data" "triggered" {
  triggers_replace = ${trigger}
  provisioner "local-exec" { command = "echo made >> log.txt" }
  provisioner "local-exec" {
    when    = destroy
    command = "echo gone >> log.txt"
  }
}`;
    const dropped = `resource "probe_object" "base" {
  provider = probe.south
  name     = "base"
  v        = "b"
}
resource "probe_object" "a_top" {
  provider = probe.south
  name     = "top"
  v        = probe_object.base.name
}
resource "time_static" "gone" {}
resource "probe_object" "forgotten" {
  name = "forgotten"
  v    = "f"
}
resource "probe_plain" "old" {
  v = "moved"
  ${provisioner}
}
resource "terraform_data" "renamed" {
  ${provisioner}
}
${triggered(1)}
resource "terraform_data" "edited" { input = 1 }
output "plain" { value = 1 }
output "secret" {
  value     = 1
  sensitive = true
}`;
    const estate = new Estate({ "main.tf": providers + program(1), "rest.tf": dropped }, ["probe", "time"]);
    await estate.apply();
    await estate.terraform("taint", "terraform_data.tainted");
    estate.write({ "main.tf": providers + program(2), broken: "" });
    await estate.tryTerraform(["apply", "-auto-approve", "-target=probe_object.deposed"]);
    rmSync(estate.path("broken"));
    estate.write({
      "versions.tf": requiredProviders(["probe"]),
      "objects/found": "f\n",
      "rest.tf": `removed {
  from = probe_object.forgotten
  lifecycle { destroy = false }
}
moved {
  from = probe_plain.old
  to   = probe_moved.new
}
resource "probe_moved" "new" {
  value = "moved"
  ${provisioner}
}
moved {
  from = terraform_data.renamed
  to   = terraform_data.named["a"]
}
resource "terraform_data" "named" {
  for_each = toset(["a"])
  ${provisioner}
}
import {
  to = probe_object.found
  id = "found"
}
resource "probe_object" "found" {
  name = "found"
  v    = "f"
  ${provisioner}
}
${triggered(2)}
resource "terraform_data" "edited" { input = 2 }
output "plain" { value = 2 }
output "secret" {
  value     = 2
  sensitive = true
}`,
    });
    const planned = await estate.plan();
    estate.write({ "calls.txt": "", "log.txt": "" });

    estate.write({ "main.tf": program(2) });
    expect((await estate.tryMigrate()).stderr).toMatch(/Provider configuration not present[\s\S]*south/);
    estate.write({ "main.tf": providers + program(2) });
    const { stdout, stderr } = await estate.migrate();
    expect(stderr).toMatch(/^Warning: Resource left out\n\n.*probe_object\.forgotten.*\n$/);
    expect(differencesIn(stdout)).toEqual([
      "delete probe_object.a_top",
      "delete probe_object.base",
      "replace probe_object.deposed (tainted)",
      "delete probe_object.deposed (deposed object)",
      "import probe_object.found",
      "update terraform_data.edited (input)",
      "replace terraform_data.tainted (tainted)",
      "replace terraform_data.triggered",
      "delete time_static.gone",
      "update output.plain",
      "update output.secret",
    ]);
    expect(estate.lines("calls.txt")).toEqual([]);

    await estate.moveBack();
    expect(await estate.plan()).toEqual(planned.filter((line) => !/^(move|remove) /.test(line)));

    await estate.up();
    const deletes = estate
      .lines("calls.txt")
      .flatMap((line) => /^delete object name=(\S+) .*region=(\S+)/.exec(line)?.slice(1).join(" ") ?? []);
    expect(deletes.filter((line) => line.endsWith("south"))).toEqual(["top south", "base south"]);
    expect(deletes.filter((line) => line.endsWith("north")).sort()).toEqual(["deposed-1 north", "deposed-2 north"]);
    expect(estate.lines("log.txt")).toEqual(["gone", "made"]);
    expect(existsSync(estate.path("objects/forgotten"))).toBe(true);
  });

  test("each workspace becomes a stack with its own variables, and a failed run can be repeated", async () => {
    const estate = new Estate(
      {
        "main.tf": `terraform {\n  backend "local" {}\n}
variable "size" { default = 1 }
variable "password" { sensitive = true }
resource "terraform_data" "a" {
  count = var.size
  input = [terraform.workspace, var.password]
}`,
        "env/prod.tfvars": `size = 2\npassword = "${PASSWORD}"\n`,
        "wrong.tfvars": `password = "${PASSWORD}"\n`,
      },
      [],
    );
    const backend = ["--backend-config", "path=main.state", "--backend-config", "workspace_dir=states"];
    await estate.terraform("init", "-backend-config=path=main.state", "-backend-config=workspace_dir=states");
    await estate.terraform("apply", "-auto-approve", `-var=password=${PASSWORD}`);
    await estate.terraform("workspace", "new", "prod");
    await estate.terraform("apply", "-auto-approve", "-var-file=env/prod.tfvars");

    const asked = await estate.exec("pulumi-hcl", ["migrate"]);
    expect([asked.code, asked.stderr]).toEqual([2, expect.stringContaining("Add --yes")]);
    const service = await startServer();
    const withEnv = (env: Json) => estate.exec("pulumi-hcl", ["migrate", "--yes"], { env });
    expect((await withEnv({ PULUMI_BACKEND_URL: service.origin })).stderr).toContain("Not logged in to Pulumi");
    service.close();
    expect(existsSync(estate.path("Pulumi.yaml"))).toBe(false);
    expect((await withEnv({ PULUMI_CONFIG_PASSPHRASE: undefined })).stderr).toContain("Set PULUMI_CONFIG_PASSPHRASE");

    const wrong = await estate.migrate("--var-file", "wrong.tfvars", "--var-file", "wrong.tfvars");
    expect(differencesIn(wrong.stdout)).toEqual(["delete terraform_data.a[1]"]);
    expect((await estate.migrate("--var-file", "env/prod.tfvars")).stdout).toContain(`stack prod.\n${NO_CHANGES}`);

    rmSync(estate.path(".terraform"), { recursive: true });
    expect((await estate.tryMigrate("--workspace", "default", ...backend)).stderr).toContain(
      "pulumi config set --secret password",
    );
    await estate.pulumi("config", "set", "--secret", "password", PASSWORD);
    expect((await estate.preview()).output).toMatch(/state is not adopted[\s\S]*pulumi-hcl migrate/);
    expect((await estate.migrate(...backend)).stdout).toContain(`stack default.\n${NO_CHANGES}`);
    expect((await estate.preview("--stack", "prod", "--expect-no-changes")).output).not.toContain("backend block");

    await estate.terraform("init", "-backend-config=path=main.state", "-backend-config=workspace_dir=states");
    await estate.terraform("workspace", "select", "prod");
    await estate.moveBack("--stack", "prod");
    expect(await estate.plan("-var-file=env/prod.tfvars")).toEqual([]);
  });
});

/** What Terraform leaves for these blocks, with no arguments. */
function stateOf(...blocks: [address: string, attributes?: Json][]) {
  const resources = blocks.map(([address, attributes]) => {
    const [type, name] = address.split(".");
    const source = type === "null_resource" ? "registry.terraform.io/hashicorp/null" : "terraform.io/builtin/terraform";
    const instances = [{ attributes: { id: name, ...attributes } }];
    return { mode: "managed", type, name, provider: `provider["${source}"]`, instances };
  });
  return JSON.stringify({ version: 4, lineage: "one", serial: 1, resources });
}

test("a stack that came from elsewhere is never replaced, and its export lists what Terraform cannot hold", async () => {
  const estate = new Estate(
    {
      "main.tf": `resource "terraform_data" "a" {
  pulumi { name = "chosen one" }
}
resource "pulumi_stash" "own" { input = 1 }
resource "terraform_data" "late" {}`,
      "terraform.tfstate": stateOf(["terraform_data.a"]),
    },
    [],
  );
  estate.write({ "Pulumi.yaml": "name: mine\nruntime: nodejs\n" });
  expect((await estate.tryMigrate()).stderr).toContain("Another project is here");
  estate.write({ "Pulumi.yaml": "name: mine\nruntime: hcl\n" });
  await estate.pulumi("stack", "init", "default");
  expect((await estate.exec("pulumi-hcl", ["export"])).stderr).toContain("Nothing to export");
  expect((await estate.up()).output).toContain("terraform.tfstate holds resources that Terraform manages");
  const before = estate.stateText();
  expect((await estate.tryMigrate()).stderr).toContain("Stack is not empty");
  expect(estate.stateText()).toBe(before);

  const provisioned = estate
    .read("main.tf")
    .replace('"late" {}', '"late" {\n  provisioner "local-exec" { command = "true" }\n}');
  estate.write({ "main.tf": provisioned });
  const { stdout, stderr } = await estate.exec("pulumi-hcl", ["export"]);
  expect(JSON.parse(stdout).resources.map(({ name }: Json) => name)).toEqual(["a", "late"]);
  expect(stderr.match(/^ {2}\S.*/gm)).toEqual(["  own (pulumi:index:Stash)", "  terraform_data.late"]);

  estate.write({ "main.tf": "broken {" });
  const withoutProgram = await estate.exec("pulumi-hcl", ["export"]);
  expect(JSON.parse(withoutProgram.stdout).resources.map(({ name }: Json) => name)).toEqual(["late"]);
  expect(withoutProgram.stderr).toMatch(/The program does not run[\s\S]*chosen one/);
});

test("state from a pipe is encrypted, and a null_resource that is being moved keeps its ID and provisioner", async () => {
  const estate = new Estate(
    {
      "main.tf": `moved {
  from = null_resource.old
  to   = terraform_data.new
}
resource "terraform_data" "new" {
  triggers_replace = { a = sensitive("${PASSWORD}") }
  provisioner "local-exec" { command = "false" }
}`,
      "backend.tf": 'terraform {\n  backend "pg" {}\n}',
    },
    [],
  );
  estate.write({ "Pulumi.yaml": "name: piped\nruntime: hcl\n" });
  expect((await estate.tryMigrate()).stderr).toContain("terraform state pull | pulumi-hcl migrate --state -");
  // As a new stack in Pulumi Cloud, this one has no secrets provider in its state.
  await estate.pulumi("stack", "init", "default");
  await estate.exec("pulumi", ["stack", "import"], { input: '{"version": 3, "deployment": {}}' });
  expect(estate.stateText()).not.toContain("secrets_providers");

  const input = stateOf(["null_resource.old", { triggers: { a: PASSWORD } }]);
  expect((await estate.exec("pulumi-hcl", ["migrate", "--yes", "--state", "-"], { input })).stdout).toContain(
    NO_CHANGES,
  );
  expect(estate.resource("new").id).toBe("old");
  expect(estate.stateText()).not.toContain(PASSWORD);
});

test("a remote state that the config points at a stack is read from that stack, with its secrets", async () => {
  const upstream = await createProject(
    { "main.tf": `output "keys" { value = ["a"] }\noutput "password" { value = sensitive("${PASSWORD}") }` },
    { name: "upstream" },
  );
  await upstream.up();
  const estate = new Estate(
    {
      "Pulumi.default.yaml": "config:\n  hcl:remoteStates: { net: organization/upstream/dev }\n",
      "main.tf": `data "terraform_remote_state" "net" { backend = "local" }
resource "terraform_data" "a" {
  count = length(data.terraform_remote_state.net.outputs.keys)
  provisioner "local-exec" { command = "false \${data.terraform_remote_state.net.outputs.password}" }
}`,
      "terraform.tfstate": stateOf(["terraform_data.a"]),
    },
    [],
    { PULUMI_BACKEND_URL: upstream.env.PULUMI_BACKEND_URL },
  );
  expect((await estate.migrate()).stdout).toContain(NO_CHANGES);
  expect(filesHolding(PASSWORD, join(upstream.backend, ".pulumi"))).toEqual([]);
});
