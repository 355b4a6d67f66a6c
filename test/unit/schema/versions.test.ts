import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { getRequiredPackages } from "../../../src/host/packages.ts";
import { driverDescriptor } from "../../../src/packages/driver.ts";
import { Installation } from "../../../src/packages/installation.ts";
import { openPackages } from "../../../src/packages/packages.ts";
import { descriptorOfSchema, printSdk, readSdk } from "../../../src/packages/sdks.ts";
import { upgradeProviders } from "../../../src/packages/upgrade.ts";
import { printVersionConstraint } from "../../../src/sources/version-constraint.ts";
import type { DiagnosticError } from "../../../src/syntax/diagnostic.ts";
import { type Files, temporaryDirectory, writeFiles } from "../../support/files.ts";
import type { Json } from "../../support/project.ts";
import { NO_NETWORK, PLATFORM } from "../../support/provider-servers.ts";
import { FakeSchemas } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "./packages.ts";
import { loadTree, told } from "./program.ts";

const LOCK = "pulumi-hcl.providers.json";

function requires(name: string, source: string, version?: string) {
  return `terraform {\nrequired_providers {\n${name} = { source = "${source}"${version ? `, version = "${version}"` : ""} }\n}\n}\n`;
}

const uses = (...types: string[]) => types.map((type) => `resource "${type}" "x" {}\n`).join("");
const CALL = 'module "m" { source = "./m" }\n';

function bridged(source: string, version: string, name = source.split("/")[1] ?? "") {
  const value = Buffer.from(JSON.stringify({ remote: { url: `registry.opentofu.org/${source}`, version } }));
  return {
    [`sdks/${name}/hcl.sdk.json`]: printSdk({
      name: "terraform-provider",
      version: "1.1.4",
      parameterization: { name, version, value },
    }),
  };
}

function project(files: Files, ...plugins: string[]) {
  const directory = temporaryDirectory(files);
  const environment = {
    PULUMI_HOME: temporaryDirectory(),
    PATH: join(directory, "bin"),
    ...NO_NETWORK,
    HOME: directory,
  };
  const place = { projectDirectory: directory, programDirectory: directory, environment };
  const install = (plugin: string) =>
    writeFiles(environment.PULUMI_HOME, { [`plugins/resource-${plugin}/plugin`]: "" });
  plugins.forEach(install);

  /** What the engine is told, or why it is told nothing. */
  async function required() {
    const info = { rootDirectory: directory, programDirectory: directory } as Json;
    const context = { environment, engineAddress: "", signal: new AbortController().signal };
    try {
      const { packages = [], specs = [] } = await getRequiredPackages({ info }, context);
      const named = packages.map((each) => each.parameterization ?? each);
      const { tree } = await loadTree(directory);
      const installation = await Installation.read(tree, place, []);
      const open = installation.requirements.all.filter((each) => installation.choiceFor(each).kind === "absent");
      return [
        ...named.map(({ name, version }) => `${name} ${version ?? "latest"}`),
        ...specs.map(({ parameters }) => `install ${parameters?.join(" ")}`),
        ...open.map(({ source, constraints }) =>
          ["open", source.text, ...constraints.map((each) => printVersionConstraint(each.constraint))].join(" "),
        ),
      ];
    } catch (cause) {
      return told((cause as DiagnosticError).diagnostics);
    }
  }

  async function open(source = new FakeSchemas([CLOUD, NATIVE], [NIMBUS])) {
    const { tree } = await loadTree(directory);
    return { tree, source, packages: await openPackages({ ...place, tree, source }, []) };
  }

  const upgrade = async () => upgradeProviders([{ ...(await loadTree(directory)), directory }], place);
  const pins = () =>
    existsSync(join(directory, LOCK)) ? JSON.parse(readFileSync(join(directory, LOCK), "utf8")).providers : undefined;
  return {
    directory,
    place,
    install,
    required,
    open,
    pins,
    upgrade,
    write: (more: Files) => writeFiles(directory, more),
  };
}

describe("a Pulumi package's version", () => {
  const asking = (version?: string) => ({ "main.hcl": requires("cloud", "pulumi/cloud", version) });

  it("is the newest installed that all modules allow, and stays", async () => {
    const files = {
      "main.hcl": requires("cloud", "pulumi/cloud", ">= 1.1") + CALL,
      "m/main.hcl": requires("c", "pulumi/cloud", "~> 1.0, != 1.10.0"),
    };
    const { required, install, pins, upgrade, write } = project(
      files,
      "cloud-v1.0.0",
      "cloud-v1.2.0",
      "cloud-v1.10.0",
      "cloud-v2.0.0",
      "cloud-v1.3.0",
      "cloud-v1.3.0.partial",
    );
    expect(await required()).toEqual(["cloud 1.2.0"]);
    install("cloud-v1.9.0");
    expect([await required(), pins()]).toEqual([["cloud 1.2.0"], { "pulumi/cloud": "1.2.0" }]);
    expect((await upgrade()).after).toEqual(new Map([["pulumi/cloud", "1.9.0"]]));
    expect(await required()).toEqual(["cloud 1.9.0"]);
    write(asking(">= 2.0"));
    expect([await required(), pins()]).toEqual([["cloud 2.0.0"], { "pulumi/cloud": "2.0.0" }]);
  });

  it("is the pinned one on a machine that has another", async () => {
    const files = { ...asking(">= 1.0"), [LOCK]: '{"providers": {"pulumi/cloud": "1.2.0"}}' };
    expect(await project(files, "cloud-v1.5.0").required()).toEqual(["cloud 1.2.0"]);
  });

  it.each([
    [undefined, "latest"],
    [">= 4.0.0", "latest"],
    ["~> 4.16", "4.16.0"],
    ["> 4.1.0, < 5.0", "4.1.1"],
    ["< 5.0", "4.0.0"],
    ["4.2", "4.2.0"],
    ["3.0.0-alpha.1+sha.1", "3.0.0-alpha.1+sha.1"],
  ])("for %s with no plugin is %s", async (constraint, version) => {
    const { required, pins } = project(asking(constraint));
    expect([await required(), pins()]).toEqual([[`cloud ${version}`], undefined]);
  });

  it("is an error when nothing fits", async () => {
    expect(await project(asking("~> 4.16"), "cloud-v3.0.0").required()).toEqual([
      '3 «"~> 4.16"» The provider pulumi/cloud must satisfy "~> 4.16" (main.hcl line 3). The installed plugin has version 3.0.0. Install one that fits, such as with `pulumi plugin install resource cloud 4.16.0`.',
    ]);
    const files = {
      "main.hcl": requires("cloud", "pulumi/cloud", "1.0.0") + CALL,
      "m/main.hcl": requires("cloud", "pulumi/cloud", ">= 2.0"),
    };
    expect((await project(files).required())[0]).toContain(
      '"1.0.0" (main.hcl line 3) and ">= 2.0.0" (m/main.hcl line 3). No version can',
    );
  });

  it("of a plugin on PATH is checked against its schema, and never looked up online", async () => {
    const { open, required } = project({ ...asking(">= 2.0"), "bin/pulumi-resource-cloud": "" }, "cloud-v2.0.0");
    const { packages, tree } = await open(new FakeSchemas([{ ...CLOUD, version: "1.0.0" }]));
    expect(await required()).toEqual([]);
    await expect(packages.forProvider(tree.module, "cloud")).rejects.toThrow("The installed plugin has version 1.0.0");
  });

  it("is named with its line and the places tried when its plugin cannot be had", async () => {
    const { packages, tree } = await project(asking("1.2.0")).open(new FakeSchemas([]));
    const [message] = await packages.forProvider(tree.module, "cloud").catch(({ diagnostics }) => told(diagnostics));
    expect(message).toMatch(/^3 «.*pulumi\/cloud.*Places tried: pulumi-resource-cloud on PATH; .*cloud-v1\.2\.0; /s);
    expect(message).toContain("pulumi plugin install resource cloud 1.2.0 --file");
  });

  it("is not guessed past a damaged file", async () => {
    expect((await project({ ...asking(), [LOCK]: "<<<<<<<" }).required())[0]).toContain("merge conflict");
    expect((await project({ ...asking(), "sdks/x/hcl.sdk.json": "{}" }).required())[0]).toContain(
      "does not describe a package",
    );
  });
});

describe("a Terraform provider", () => {
  const asking = (version: string) => ({ "main.tf": requires("time", "hashicorp/time", version) });

  const ID = "registry.opentofu.org/hashicorp/time";

  it("is the driver's, unless it has a descriptor of the bridge", async () => {
    const { required, write, pins } = project({
      "main.tf": requires("time", "hashicorp/time", "~> 0.9") + CALL,
      "m/main.tf": requires("time", "registry.terraform.io/HashiCorp/time", ">= 0.10"),
    });
    expect(await required()).toEqual(["open hashicorp/time ~> 0.9 >= 0.10.0"]);
    write(bridged("hashicorp/time", "0.14.2"));
    expect([await required(), pins()]).toEqual([["time 0.14.2"], { [ID]: "0.14.2" }]);
    write({ sdks: null });
    expect([await required(), pins()]).toEqual([["time 0.14.2"], { [ID]: "0.14.2" }]);
  });

  it("stays with the bridge when its constraint changes", async () => {
    const { required, open } = project({ ...bridged("hashicorp/time", "0.14.2"), ...asking(">= 1.0") });
    expect(await required()).toEqual(["install hashicorp/time >= 1.0.0"]);
    const { packages, tree } = await open();
    await expect(packages.forProvider(tree.module, "time")).rejects.toMatchObject({
      diagnostics: [{ hint: expect.stringContaining("Run `pulumi install`") }],
    });
  });

  it("stays with the bridge through an upgrade, which leaves alone what the user added", async () => {
    const newer = { [`terraform.d/plugins/${ID}/0.15.0/${PLATFORM}/terraform-provider-time`]: "" };
    const files = { ...asking(">= 0.1"), ...bridged("hashicorp/time", "0.14.2"), ...newer };
    const chosen = project(files);
    const added = project({ ...files, "Pulumi.yaml": "packages:\n  time: { source: terraform-provider }\n" });
    expect([(await chosen.upgrade()).needsInstall, (await added.upgrade()).needsInstall]).toEqual([true, false]);
    expect([await chosen.required(), await added.required()]).toEqual([
      ["install hashicorp/time 0.15.0"],
      ["time 0.14.2"],
    ]);
  });

  it("is matched to a descriptor of the driver by its source", async () => {
    const descriptor = driverDescriptor({ source: "registry.opentofu.org/acme/time", version: "2.0.0" });
    const { required, write } = project({ "sdks/time/hcl.sdk.json": printSdk(descriptor), ...asking("1.0.0") });
    expect(await required()).toEqual(["time 1.0.0+hashicorp"]);
    write({ "main.tf": requires("clock", "acme/time", ">= 1.0") });
    expect(await required()).toEqual(["time 2.0.0"]);
    write({ "main.tf": requires("clock", "acme/time", "~> 3.1") });
    expect((await required())[0]).toContain("pulumi package add hcl-provider registry.opentofu.org/acme/time 3.1.0");
  });

  it("may share its name with another", async () => {
    const files = {
      "main.tf": requires("time", "hashicorp/time", "1.0.0") + CALL,
      "m/main.tf": requires("time", "acme/time", "2.0.0"),
    };
    const withBridge = { ...files, ...bridged("hashicorp/time", "1.0.0") };
    expect(await project(files).required()).toEqual(["time 1.0.0", "time 2.0.0+acme"]);
    expect(await project(withBridge).required()).toEqual(["time 1.0.0", "time 2.0.0+acme"]);
    expect(await project({ ...withBridge, ...bridged("acme/time", "2.0.0", "time2") }).required()).toEqual([
      "time 1.0.0",
      "time2 2.0.0",
    ]);
  });
});

describe("the provider of a type", () => {
  it.each<[string, Files, string[]]>([
    [
      "follows each module's dialect",
      { "main.hcl": uses("random_pet") + CALL, "m/main.tf": uses("null_resource") },
      ["random latest", "open hashicorp/null"],
    ],
    [
      "has its block's constraint in old code",
      { "main.tf": 'provider "aws" { version = "~> 2.7" }' },
      ["open hashicorp/aws ~> 2.7"],
    ],
    [
      "may be configured by Terraform's name",
      { "main.hcl": `provider "google" {}\n${uses("google_storage_bucket")}` },
      ["gcp latest"],
    ],
    ["is none for built-ins", { "main.hcl": uses("terraform_data", "pulumi_stackreference") }, []],
    [
      "may have another name",
      { "main.hcl": uses("google_storage_bucket", "azurerm_subnet", "azure_native_web_site", "pulumi_providers_aws") },
      ["gcp latest", "azure latest", "azure-native latest", "aws latest"],
    ],
    [
      "is the longest declared name",
      { "main.hcl": requires("a", "pulumi/a") + requires("a-b", "pulumi/a-b") + uses("a_b_c") },
      ["a latest", "a-b latest"],
    ],
    [
      "is the root's package in a public module",
      {
        "main.hcl": requires("gcp", "pulumi/gcp", "8.0.0") + CALL,
        "m/main.tf": requires("google", "hashicorp/google", "< 7"),
      },
      ["gcp 8.0.0"],
    ],
    [
      "is the root's in a module that does not declare it",
      { "main.hcl": uses("aws_vpc") + CALL, "m/main.tf": uses("aws_subnet") },
      ["aws latest"],
    ],
    [
      "is what the call passes",
      {
        "main.hcl": `${requires("cloud", "pulumi/cloud")}module "m" {\nsource = "./m"\nproviders = { nimbus = cloud }\n}`,
        "m/main.tf": requires("nimbus", "acme/nimbus"),
      },
      ["cloud latest"],
    ],
    ["is what was added", { "main.hcl": uses("time_static"), ...bridged("hashicorp/time", "0.14.2") }, ["time 0.14.2"]],
    [
      "includes command for a provisioner",
      { "main.tf": 'resource "terraform_data" "x" {\nprovisioner "local-exec" { command = "a" }\n}' },
      ["command latest"],
    ],
  ])("%s", async (_, files, expected) => {
    expect(await project(files).required()).toEqual(expected);
  });

  it("is one package under every local name, with one request for each document", async () => {
    const { packages, tree, source } = await project({
      "main.hcl": requires("nimbus", "pulumi/cloud") + CALL,
      "m/main.tf": requires("n", "acme/nimbus", "9.0.0"),
    }).open();
    const inModule = await packages.forProvider(tree.children.get("m")?.module ?? tree.module, "n");
    expect(inModule).toBe(await packages.forProvider(tree.module, "nimbus"));
    expect(inModule.resource("nimbus_instance").token).toBe("cloud:compute/server:Server");
    expect(source.requests).toEqual(["schema cloud", "mapping nimbus"]);
  });

  it.each([
    ["native_apps_v1_thing", []],
    ["native_terraform_name", ["mapping native"]],
  ])("of %s needs the mappings %j", async (type, mappings) => {
    const { packages, tree, source } = await project({ "main.hcl": uses(type) }).open();
    await packages.forProvider(tree.module, "native");
    expect(source.requests.filter((request) => request.startsWith("mapping"))).toEqual(mappings);
  });
});

describe("sdks/", () => {
  it("is in the official host's format", async () => {
    const parameter = Buffer.from(
      '{"remote":{"url":"registry.opentofu.org/hashicorp/time","version":"0.14.2"}}',
    ).toString("base64");
    const schema: Json = {
      name: "time",
      version: "0.14.2",
      parameterization: { baseProvider: { name: "terraform-provider", version: "1.1.4" }, parameter },
    };
    const descriptor = descriptorOfSchema((name) => schema[name]);
    expect(JSON.parse(printSdk(descriptor))).toEqual({
      Name: "terraform-provider",
      Kind: "resource",
      Version: "1.1.4",
      PluginDownloadURL: "",
      Checksums: null,
      Parameterization: { Name: "time", Version: "0.14.2", Value: parameter },
      ExtensionParameterization: null,
      source: "registry.opentofu.org/hashicorp/time",
    });
    expect(await readSdk(temporaryDirectory({ "hcl.sdk.json": printSdk(descriptor) }))).toEqual(descriptor);
  });
});
