import { rmSync } from "node:fs";
import { join } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { LocalWorkspace } from "@pulumi/pulumi/automation/index.js";
import { afterAll, expect, it, vi } from "vitest";
import { linkPlugin, OWN_PLUGINS } from "../../src/packages/own-plugins.ts";
import { ROOT } from "../../tools/project.mjs";
import { createDriverProject } from "../support/driver.ts";
import { type Files, temporaryDirectory } from "../support/files.ts";
import {
  bytes,
  gitBackend,
  json,
  makeCertificate,
  makeRepository,
  publish,
  startServer,
  status,
  tarball,
} from "../support/module-servers.ts";
import { BASE_ENVIRONMENT } from "../support/process.ts";
import type { Project } from "../support/project.ts";

const SECRET = "s3cret-token";
const served = temporaryDirectory();
const certificate = makeCertificate(served);
const [web, registry] = await Promise.all([startServer(), startServer(certificate)]);
afterAll(() => {
  web.close();
  registry.close();
});
web.serve("/git/*", gitBackend(served));

const FIRST = {
  "main.tf": `
    terraform {
      required_providers {
        probe = { source = "acme/probe", configuration_aliases = [probe.far] }
      }
    }
    provider "probe" {}
    variable "zone_count" { type = number }
    resource "probe_tagged" "old" {
      count = var.zone_count
      tags  = { from = path.module }
    }
    resource "probe_tagged" "far" { provider = probe.far }
    output "near_tags" { value = try(probe_tagged.old[0].tags_all, null) }
    output "far_sides" { value = [for each in [probe_tagged.far] : { side_name = each.tags_all.side }] }
  `,
  "modules/extra/main.tf": 'module "inner" { source = "./inner" }\noutput "side" { value = module.inner.side }',
  "modules/extra/inner/main.tf": `
    terraform {
      required_providers {
        probe = { source = "acme/probe" }
      }
    }
    resource "probe_tagged" "it" {}
    output "side" { value = probe_tagged.it.tags_all.side }
  `,
};
const MOVE = "moved {\n from = probe_tagged.old\n to = probe_tagged.near\n}\n";
const SECOND = { ...FIRST, "main.tf": FIRST["main.tf"].replaceAll(/\bold\b/g, "near") + MOVE };

const OUTPUTS = { near: { from: ".terraform/packages/net/index", side: "near" }, far: "far" };

async function projectWith(files: Files, stack?: false) {
  const project = await createDriverProject(files, ["probe"], { env: { SSL_CERT_FILE: certificate.file }, stack });
  for (const plugin of OWN_PLUGINS) linkPlugin(plugin, join(ROOT, "dist"), project.env);
  return project;
}

function add(project: Project, ...args: string[]) {
  return project.pulumi("package", "add", "hcl-module", ...args, "--", "--name", "net");
}

function forgetModules(project: Project) {
  for (const path of [join(project.home, "modules"), project.path(".terraform")]) rmSync(path, { recursive: true });
}

function gitSource(name: string) {
  const repository = makeRepository(join(served, name));
  for (const [tag, files] of Object.entries({ "v1.0.0": FIRST, "v2.0.0": SECOND })) {
    repository.commit(files);
    repository.git("tag", tag);
  }
  return `git::${web.origin}/git/${name}`;
}

const YAML = `name: test
runtime: yaml
resources:
  main:
    type: net:index:Module
    properties:
      zoneCount: 1
      providerConfig:
        probe: { default_tags: { side: near } }
        probeFar: { token: ${SECRET}, default_tags: { side: far } }
  extra:
    type: net:extra:Module
    properties:
      providerConfig:
        probe: { default_tags: { side: "\${main.farSides[0].sideName}-too" } }
outputs:
  near: \${main.nearTags}
  far: \${main.farSides[0].sideName}
  extra: \${extra.side}
`;

it("deploys a registry's module from YAML, upgrades it across a move, and destroys it with the source gone", async () => {
  const releases = { "1.0.0": FIRST, "2.0.0": SECOND };
  const handlers = Object.entries(releases).map(async ([version, files]) => [
    version,
    json({ location: web.serve(`/${version}.tgz`, bytes(await tarball(files))) }),
  ]);
  const source = publish(registry, "acme/net/probe", Object.fromEntries(await Promise.all(handlers)));
  const project = await projectWith({ "Pulumi.yaml": YAML });
  await add(project, source, "1.0.0");
  const { changes, output } = await project.up();
  expect(changes.create).toEqual(["extra", "extra-inner", "extra-inner.it", "main", "main-far", "main-old[0]"]);
  expect(project.resource("test-dev").outputs).toEqual({ ...OUTPUTS, extra: "far-too" });
  expect(output + project.stateText()).not.toContain(SECRET);

  await add(project, source, "2.0.0");
  for (const version of Object.keys(releases)) web.serve(`/${version}.tgz`, status(404));
  forgetModules(project);
  expect((await project.up()).changes).toEqual({});
  expect(project.resource("main-near[0]").outputs.tags_all).toEqual(OUTPUTS.near);

  forgetModules(project);
  project.write({ "pulumi-hcl.packages.json": null });
  expect((await project.destroy("--refresh")).output).not.toContain("outdated");
  expect(project.resources()).toEqual([]);
});

const HCL = `
pulumi {
  required_providers {
    probe = { source = "acme/probe" }
  }
}
provider "probe" { default_tags = { side = "near" } }
resource "pulumi_providers_probe" "far" { default_tags = { side = "far" } }
resource "net_module" "main" {
  zone_count      = 1
  provider_config = { probe_far = pulumi_providers_probe.far }
}
output "near" { value = net_module.main.near_tags }
output "far" { value = net_module.main.far_sides[0].side_name }
`;

it("deploys a module in git from HCL with the program's providers, and holds it to its provider's hashes", async () => {
  const project = await projectWith({ "main.hcl": HCL });
  await add(project, `${gitSource("hcl")}?ref=v1.0.0`);
  await project.up();
  expect(project.resource("test-dev").outputs).toEqual(OUTPUTS);
  expect(project.resource("main-far").provider).toContain(project.resource("far").urn);
  expect(project.resource("main-old[0]").provider).toContain(project.resource("probe").urn);

  project.write({
    "main.hcl": HCL.replace("pulumi_providers_probe.far }", '{ colour = 1, default_tags = { a = "b" } } }'),
  });
  expect((await project.fails("preview")).output).toMatch(/providerConfig.probeFar.*colour is not expected/s);

  const lock = "pulumi-hcl.packages.json";
  project.write({ [lock]: project.read(lock).replace(/h1:.{4}/, "h1:AAAA"), "main.hcl": "" });
  expect((await project.tryPulumi("install")).output).toContain("matches no hash in the module's package");
});

it("deploys a module in git from TypeScript, with the stack's config for its default provider", async () => {
  const project = await projectWith({}, false);
  const source = `${gitSource("typescript")}?ref=v2.0.0`;
  const { stdout } = await project.pulumi("package", "get-schema", "hcl-module", source, "--", "--name", "net");
  const { name, version, parameterization } = JSON.parse(stdout);

  /** What a generated SDK does. */
  class Module extends pulumi.ComponentResource {
    declare readonly nearTags: pulumi.Output<Record<string, string>>;
    declare readonly farSides: pulumi.Output<{ sideName: string }[]>;

    constructor(args: pulumi.Inputs) {
      const reference = pulumi.runtime.registerPackage({
        baseProviderName: parameterization.baseProvider.name,
        baseProviderVersion: parameterization.baseProvider.version,
        baseProviderDownloadUrl: "",
        packageName: name,
        packageVersion: version,
        base64Parameter: parameterization.parameter,
      });
      super("net:index:Module", "main", { ...args, nearTags: undefined, farSides: undefined }, {}, true, reference);
    }
  }
  const program = async () => {
    const probeFar = { token: pulumi.secret(SECRET), default_tags: { side: "far" } };
    const main = new Module({ zoneCount: 1, providerConfig: { probeFar } });
    return { near: main.nearTags, far: main.farSides.apply(([first]) => first?.sideName) };
  };
  // The Automation API finds the CLI through this process's environment, and hands that on.
  for (const [key, value] of Object.entries({ ...BASE_ENVIRONMENT, ...project.env })) vi.stubEnv(key, value);
  try {
    const settings = { workDir: project.root, projectSettings: { name: "test", runtime: "nodejs" as const } };
    const stack = await LocalWorkspace.createStack({ projectName: "test", stackName: "dev", program }, settings);
    await stack.setConfig("probe:default_tags", { value: '{ "side": "near" }' });
    const { outputs } = await stack.up();
    expect({ near: outputs.near?.value, far: outputs.far?.value }).toEqual(OUTPUTS);
  } finally {
    vi.unstubAllEnvs();
  }
  expect(project.stateText()).not.toContain(SECRET);
});
