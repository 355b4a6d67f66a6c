import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { deploy } from "../../examples/component/typescript/deploy.ts";
import { ROOT } from "../../tools/project.mjs";
import { startServer } from "../support/module-servers.ts";
import { BASE_ENVIRONMENT } from "../support/process.ts";
import { createProject, type Project } from "../support/project.ts";

const EXAMPLE = join(ROOT, "examples/component");
const SECRET = "s3cret-key";
const PLUGIN = "runtime: hcl\n";

describe("the example component", () => {
  function expectDeployed(project: Project, dependency = "main-subnet[1]") {
    const main = project.resource("main");
    expect(main.type).toBe("acme-net:index:Network");
    expect(main.inputs.addressPlan.baseCidr).toBe("10.0.0.0/16");
    expect(main.outputs.subnetCidrs).toEqual(["10.0.0.0/24", "10.0.1.0/24"]);
    const children = project.resources().filter(({ parent }) => parent === main.urn);
    expect(children.map(({ name }) => name).sort()).toEqual(["main-network", "main-subnet[0]", "main-subnet[1]"]);
    expect(project.resource("server").dependencies).toContain(project.resource(dependency).urn);
    expect(project.stateText()).not.toContain(SECRET);
  }

  it("is added to an HCL project and deployed", async () => {
    const project = await createProject({ "Pulumi.yaml": "name: test\nruntime: hcl\n" }, { copy: EXAMPLE });
    await project.pulumi("package", "add", "./acme-net");
    await project.pulumi("config", "set", "--secret", "vpn_key", SECRET);
    const preview = await project.preview();
    expect(preview.changes).toEqual({ create: ["main", "main-network", "main-subnet[0]", "main-subnet[1]", "server"] });
    expect(preview.output + (await project.up()).output).not.toContain(SECRET);
    expectDeployed(project);
    expect(await project.outputs()).toEqual({
      server_subnet: "10.0.1.0/24",
      vpn: { gateway_address: "10.0.0.1", shared_key: SECRET },
    });
    expect((await project.preview()).changes).toEqual({});
  });

  it("is deployed from YAML", async () => {
    const yaml = readFileSync(join(EXAMPLE, "yaml/Pulumi.yaml"), "utf8").replace("../acme-net", "./acme-net");
    const project = await createProject({ "Pulumi.yaml": yaml }, { copy: EXAMPLE });
    expect((await project.pulumi("install")).output).not.toContain("error");
    await project.pulumi("config", "set", "--secret", "vpnKey", SECRET);
    await project.up();
    // Pulumi YAML records the component, not the child that an output came from.
    expectDeployed(project, "main");
    expect(await project.outputs()).toEqual({
      serverSubnet: "10.0.1.0/24",
      vpn: { gatewayAddress: "10.0.0.1", sharedKey: SECRET },
    });
  });

  it("is deployed from TypeScript", async () => {
    const project = await createProject({}, { name: "component-typescript", stack: false });
    // The Automation API finds the CLI through this process's environment, and hands that on.
    for (const [name, value] of Object.entries({ ...BASE_ENVIRONMENT, ...project.env })) vi.stubEnv(name, value);
    const { outputs } = await deploy(SECRET, { workDir: project.root }).finally(() => vi.unstubAllEnvs());
    expectDeployed(project);
    expect(outputs).toEqual({
      serverSubnet: { value: "10.0.1.0/24", secret: false },
      vpn: { value: { gatewayAddress: "10.0.0.1", sharedKey: SECRET }, secret: true },
    });
  });

  it("has a schema that Pulumi accepts", async () => {
    const project = await createProject({}, { copy: EXAMPLE, stack: false });
    const schema = JSON.parse((await project.pulumi("package", "get-schema", "./acme-net")).stdout);
    expect(schema).toMatchObject({ name: "acme-net", version: "2.1.0" });
    expect(schema.resources["acme-net:index:Network"]).toMatchObject({
      isComponent: true,
      requiredInputs: ["addressPlan", "vpnKey"],
      inputProperties: {
        addressPlan: { $ref: "#/types/acme-net:index:AddressPlan", description: "How the address range is divided" },
        zoneCount: { type: "number", default: 2 },
        vpnKey: { type: "string", secret: true },
      },
      properties: {
        networkId: { type: "string" },
        subnetCidrs: { type: "array", items: { type: "string" } },
        vpn: { $ref: "#/types/acme-net:index:Vpn", secret: true },
      },
    });
    await project.pulumi("package", "gen-sdk", "./acme-net", "--language", "hcl", "--out", "sdk");
    expect(JSON.parse(project.read("sdk/hcl/hcl.sdk.json"))).toMatchObject({ Name: "acme-net", Version: "2.1.0" });
  });
});

const TERRAFORM_MODULE = `
variable "first_label" { type = string }
variable "generation" { default = 1 }
variable "password" {
  type      = string
  default   = "unset"
  sensitive = true
}
resource "time_static" "created" { triggers = { label = var.first_label } }
resource "terraform_data" "old_name" {
  input            = "\${trimspace(file("\${path.module}/greeting.txt"))} \${var.password}"
  triggers_replace = var.generation
  lifecycle {
    precondition {
      condition     = var.first_label != "bad"
      error_message = "That label is not allowed."
    }
  }
}
module "inner" {
  source = "./inner"
  text   = var.first_label
}
resource "terraform_data" "provisioned" {
  provisioner "local-exec" { command = "echo ran >> \${path.module}/log" }
}
output "year" { value = time_static.created.year }
output "labels" { value = try([{ first_label = var.first_label }], []) }
output "echo" { value = module.inner.echo }
`;

const CONSUMER = `
pulumi {
  required_providers {
    stamp = { source = "pulumi/stamp" }
    time  = { source = "hashicorp/time" }
  }
}
variable "label" { default = "fixed" }
variable "generation" { default = 1 }
resource "pulumi_providers_time" "chosen" {}
resource "terraform_data" "seed" {}
resource "terraform_data" "first" {}
resource "stamp_module" "a" {
  first_label = terraform_data.seed.id
  password    = "plain-password"
  generation  = var.generation
  providers   = [pulumi_providers_time.chosen]
}
resource "stamp_module" "b" {
  first_label      = var.label
  depends_on       = [terraform_data.first]
  retain_on_delete = true
  lifecycle { prevent_destroy = true }
}
output "echo" { value = stamp_module.a.echo }
# A list of maps would equal no tuple of objects, which is what the first release gave.
output "as_before" { value = stamp_module.b.labels == [{ first_label = var.label }] }
`;

it("runs an ordinary Terraform module, twice, with the caller's options, moves, conditions and provisioners", async () => {
  // The CLI would look online for a plugin that the package wrongly asked for. This keeps that on loopback.
  const proxy = await startServer();
  onTestFinished(proxy.close);
  const project = await createProject(
    {
      "main.hcl": CONSUMER,
      "stamp/PulumiPlugin.yaml": PLUGIN,
      "stamp/main.tf": TERRAFORM_MODULE,
      "stamp/greeting.txt": "hello\n",
      "stamp/inner/main.tf": 'variable "text" { type = string }\noutput "echo" { value = upper(var.text) }\n',
    },
    { providers: ["time"], env: { TF_VAR_generation: "1", HTTPS_PROXY: proxy.origin } },
  );
  await project.pulumi("package", "add", "./stamp");
  expect((await project.pulumi("install")).output).not.toContain("error");
  const schema = JSON.parse((await project.pulumi("package", "get-schema", "./stamp")).stdout);
  expect(schema.version).toBe("0.0.0-dev");
  expect(schema.resources["stamp:index:Module"].properties).toEqual({
    year: { type: "number" },
    echo: { type: "string" },
    labels: expect.objectContaining({ items: { type: "object", additionalProperties: { type: "string" } } }),
  });

  expect((await project.preview()).changes.create).toContain("a-created");
  await project.up();
  const seed = project.resource("seed");
  expect(project.resource("test-dev").outputs).toEqual({ echo: seed.id.toUpperCase(), as_before: true });
  expect(project.resource("a-created").propertyDependencies.triggers).toEqual([seed.urn]);
  expect(project.resource("a-created").provider).toContain(project.resource("chosen").urn);
  expect(project.resource("b-created").provider).toContain("::default");
  expect(project.resource("b").dependencies).toEqual([project.resource("first").urn]);
  expect(project.resource("b-created")).toMatchObject({ protect: true, retainOnDelete: true });
  expect(project.resource("a-inner").parent).toBe(project.resource("a").urn);
  expect(project.stateText()).not.toContain("plain-password");

  // The variable of that name inside b must not see the caller's environment.
  project.env.TF_VAR_generation = "2";
  const move = "moved {\n from = terraform_data.old_name\n to = terraform_data.new_name\n}\n";
  project.write({
    "stamp/main.tf": `${TERRAFORM_MODULE.replace("old_name", "new_name")}${move}output "added" { value = 7 }\n`,
    "added.hcl": 'output "added" { value = stamp_module.b.added }\n',
  });
  expect((await project.up()).changes).toEqual({ update: ["a"], replace: ["a-new_name"] });
  expect(project.resource("test-dev").outputs.added).toBe(7);
  expect(project.lines("stamp/log")).toEqual(["ran", "ran"]);

  const before = project.resources().map(({ urn }) => urn);
  project.env.TF_VAR_label = "bad";
  const { output } = await project.fails("up");
  expect(output).toContain("on main.tf line 15");
  expect(output).toContain("That label is not allowed.");
  expect(project.resources().map(({ urn }) => urn)).toEqual(expect.arrayContaining(before));
});

it("shows a package's mistakes where they are, and refuses to deploy a package as a program", async () => {
  const project = await createProject({
    "main.hcl": 'pulumi {\n  component { name = "A" }\n  package { name = "a" }\n}\n',
    "broken/PulumiPlugin.yaml": PLUGIN,
    "broken/main.hcl": 'pulumi {\n  component { name = "1st" }\n  package { version = "1.0" }\n}\n',
  });
  const schema = await project.tryPulumi("package", "get-schema", "./broken");
  expect(schema.ok).toBe(false);
  expect(schema.output).toMatch(
    /Invalid component name\s+on main.hcl line 2.*Invalid package version\s+on main.hcl line 3/s,
  );
  const { output } = await project.fails("preview");
  expect(output).toMatch(/component block\s+on main.hcl line 2.*package block\s+on main.hcl line 3/s);
});
