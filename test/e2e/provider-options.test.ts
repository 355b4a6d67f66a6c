// Provider configurations, resource options and the engine's partial updates, in real state.
import { expect, it } from "vitest";
import type { Files } from "../support/files.ts";
import { createProject } from "../support/project.ts";

const TIME = 'pulumi {\nrequired_providers {\ntime = { source = "hashicorp/time" }\n}\n}\n';

/** With the `time` provider installed. */
function timeProject(name: string, files: Files, bridged = false) {
  return createProject({ "time.hcl": TIME, ...files }, { name, providers: ["time"], bridged });
}

it.each(["driver", "bridge"])(
  "gives each resource the provider that it asks for, inherits or is passed (%s)",
  async (through) => {
    const project = await timeProject(
      "providers",
      {
        "main.hcl": `
      provider "time" {}
      provider "time" {
        alias            = "east"
        env_var_mappings = { EAST_ZONE = "TZ" }
      }
      provider "time" {
        alias    = "zone"
        for_each = toset(["a", "b"])
      }
      resource "pulumi_providers_time" "explicit" {}

      resource "time_static" "default" {}
      resource "time_static" "aliased" { provider = time.east }
      resource "time_static" "explicit" { provider = pulumi_providers_time.explicit }
      resource "time_static" "keyed" {
        for_each = toset(["a", "b"])
        provider = time.zone[each.key]
      }
      module "inherits" { source = "./outer" }
      module "given" {
        source    = "./outer"
        for_each  = toset(["b"])
        providers = { clock = time.zone[each.key] }
      }
      module "both" {
        source    = "./both"
        providers = { time = time.east, time.other = pulumi_providers_time.explicit }
      }`,
        "method.hcl":
          through === "bridge"
            ? 'call "east" "terraform_config" {}\noutput "config" { value = call.east.terraform_config.result }'
            : "",
        "outer/main.tf": `
      terraform {
        required_providers {
          clock = { source = "hashicorp/time" }
        }
      }
      resource "time_static" "this" { provider = clock }
      module "inner" { source = "../inner" }`,
        "inner/main.tf": 'resource "time_static" "this" {}',
        "both/main.tf": `
      terraform {
        required_providers {
          time = { source = "hashicorp/time", configuration_aliases = [time.other] }
        }
      }
      resource "time_static" "one" {}
      resource "time_static" "other" { provider = time.other }`,
      },
      through === "bridge",
    );
    await project.preview();
    await project.up();
    const resources = project.resources();
    const providerOf = (reference: string) => resources.find(({ urn, id }) => `${urn}::${id}` === reference)?.name;
    const served = resources
      .filter(({ type }) => type.startsWith("time:"))
      .map(({ name, provider }) => [name, providerOf(provider)]);
    expect(Object.fromEntries(served)).toEqual({
      default: "time",
      aliased: "east",
      explicit: "explicit",
      'keyed["a"]': 'zone["a"]',
      'keyed["b"]': 'zone["b"]',
      "inherits.this": "time",
      "inherits.inner.this": "time",
      'given["b"].this': 'zone["b"]',
      'given["b"].inner.this': 'zone["b"]',
      "both.one": "east",
      "both.other": "explicit",
    });
    expect(project.resource("east").inputs.__internal.envVarMappings).toEqual({ EAST_ZONE: "TZ" });
    expect(Object.keys(await project.outputs())).toEqual(through === "bridge" ? ["config"] : []);
    await project.preview("--expect-no-changes");
    await project.destroy();
  },
);

const OPTIONS = `
variable "round" { default = 1 }
module "group" { source = "./group" }
resource "time_static" "anchor" { triggers = { round = var.round } }

resource "time_static" "child" { parent = time_static.kept }
resource "time_static" "in_module" { parent = module.group }
resource "time_static" "protected" { protect = true }
resource "time_static" "kept" { retain_on_delete = true }
resource "time_static" "goes_along" { deleted_with = time_static.kept }
resource "time_static" "follows" { replace_with = [time_static.anchor] }
resource "time_static" "triggered" { replacement_trigger = "round \${var.round}" }
resource "time_static" "secret" { additional_secret_outputs = [rfc3339] }
resource "time_offset" "rebuilt" {
  offset_days        = var.round
  replace_on_changes = [offset_days]
}
resource "time_offset" "quiet" {
  offset_days = var.round
  pulumi { hide_diffs = ["offset_days"] }
}
resource "time_static" "adopted" {
  triggers  = {}
  import_id = "2020-02-12T06:36:13Z"
}
resource "time_static" "by_name" {
  pulumi { name = "name-\${var.round}" }
  aliases = ["name-1"]
}
resource "time_static" "by_urn" {
  pulumi { name = "urn-\${var.round}" }
  aliases = ["urn:pulumi:dev::options::time:index/static:Static::urn-1"]
}
resource "time_static" "by_parent" {
  parent  = var.round == 1 ? null : time_static.kept
  aliases = [{ no_parent = true }]
}
output "secret" { value = time_static.secret.rfc3339 }
`;

it("keeps every resource option in state, and the engine acts on it", async () => {
  const project = await timeProject("options", { "main.hcl": OPTIONS, "group/main.hcl": "" });
  expect((await project.up()).changes.import).toEqual(["adopted"]);
  const urn = (name: string) => project.resource(name).urn;
  const expected = {
    child: { parent: urn("kept") },
    in_module: { parent: urn("group") },
    protected: { protect: true },
    kept: { retainOnDelete: true },
    goes_along: { deletedWith: urn("kept") },
    follows: { replaceWith: [urn("anchor")] },
    triggered: { replacementTrigger: "round 1" },
    secret: { additionalSecretOutputs: ["rfc3339"], outputs: { rfc3339: { ciphertext: expect.any(String) } } },
    rebuilt: { replaceOnChanges: ["offset_days"] },
    quiet: { hideDiff: ["offset_days"] },
    adopted: { importID: "2020-02-12T06:36:13Z", outputs: { year: 2020 } },
    "options-dev": { outputs: { secret: { ciphertext: expect.any(String) } } },
  };
  for (const [name, options] of Object.entries(expected)) expect(project.resource(name), name).toMatchObject(options);

  project.env.TF_VAR_round = "2";
  expect((await project.up()).changes).toEqual({
    replace: ["anchor", "follows", "rebuilt", "triggered"],
    update: ["quiet"],
  });
  expect([urn("name-2"), urn("urn-2"), urn("by_parent")].map((each) => each.split("::").slice(2).join(" "))).toEqual([
    "time:index/static:Static name-2",
    "time:index/static:Static urn-2",
    "time:index/static:Static$time:index/static:Static by_parent",
  ]);
  expect((await project.fails("destroy")).output).toContain("protected");
  expect(project.resource("protected")).toBeDefined();
});

it("chooses a plugin by version and plugin_download_url", async () => {
  const project = await createProject({
    "main.hcl": `
      resource "command_local_command" "chosen" {
        create              = "true"
        version             = "1.2.3"
        plugin_download_url = "http://127.0.0.1:1/plugins"
      }`,
  });
  await project.up();
  const provider = project.resources().find(({ urn }) => project.resource("chosen").provider.startsWith(`${urn}::`));
  expect(provider?.inputs).toMatchObject({
    version: "1.2.3",
    __internal: { pluginDownloadURL: "http://127.0.0.1:1/plugins" },
  });
});

it("reads another stack's plain and secret outputs", async () => {
  const files = { "main.hcl": 'output "zones" { value = ["a", "b"] }\noutput "key" { value = sensitive("hunter2") }' };
  const source = await createProject(files, { name: "source" });
  await source.up();
  const reader = await createProject(
    {
      "main.hcl": `
        resource "pulumi_stackreference" "source" { name = "organization/source/\${pulumi.stack}" }
        resource "terraform_data" "user" { input = "key=\${pulumi_stackreference.source.outputs["key"]}" }
        resource "terraform_data" "zone" { for_each = toset(pulumi_stackreference.source.outputs.zones) }
        output "zone" { value = pulumi_stackreference.source.outputs["zones"][1] }
        output "key" { value = terraform_data.user.output }`,
    },
    { name: "reader", beside: source },
  );
  expect((await reader.preview()).changes.create).toEqual(["user", 'zone["a"]', 'zone["b"]']);
  const { output } = await reader.up();
  expect(await reader.outputs()).toEqual({ zone: "b", key: "key=hunter2" });
  expect(reader.resource("reader-dev").outputs).toMatchObject({ zone: "b", key: { ciphertext: expect.any(String) } });
  expect(output + reader.stateText()).not.toContain("hunter2");

  reader.write({ "other.hcl": 'resource "pulumi_stackreference" "other" { name = "organization/source/nope" }' });
  expect((await reader.fails("up")).output).toContain("nope");
});

it("honours --target, --continue-on-error and --refresh", async () => {
  const project = await timeProject("partial", {
    "main.hcl": `
      variable "start" { default = "2024-01-01T00:00:00Z" }
      resource "time_static" "a" { rfc3339 = var.start }
      resource "time_offset" "after_a" {
        base_rfc3339 = time_static.a.rfc3339
        offset_days  = time_static.a.day + 1
      }
      resource "time_sleep" "b" { create_duration = "1ms" }
      output "year" { value = provider::time::rfc3339_parse(time_offset.after_a.rfc3339).year }`,
  });
  const names = () =>
    project
      .resources()
      .filter(({ type }) => type.startsWith("time:"))
      .map(({ name }) => name)
      .sort();
  await project.up("--target", "**::b");
  expect(names()).toEqual(["b"]);
  await project.up();
  expect(await project.outputs()).toEqual({ year: 2024 });

  project.write({
    "more.hcl": `
      resource "command_local_command" "broken" { create = "exit 3" }
      resource "time_static" "after_broken" { triggers = { out = upper(command_local_command.broken.stdout) } }
      resource "time_sleep" "slow" { create_duration = "500ms" }
      resource "time_static" "after_slow" { depends_on = [time_sleep.slow] }`,
  });
  await project.fails("up", "--continue-on-error");
  expect(names()).toEqual(["a", "after_a", "after_slow", "b", "slow"]);

  // A refresh finds that the rotation is over, and the same update then creates it anew.
  project.write({
    "more.hcl": 'resource "time_rotating" "key" {\nrfc3339 = "2020-01-01T00:00:00Z"\nrotation_days = 1\n}',
  });
  await project.up();
  expect((await project.up("--refresh")).changes).toEqual({ create: ["key"] });
  expect((await project.attempt("refresh", "--run-program")).ok).toBe(true);
  expect(names()).toEqual(["a", "after_a", "b"]);
});
