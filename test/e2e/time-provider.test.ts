// The real `time` provider, through the real terraform-provider bridge and through the driver.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, TOOLS_BIN } from "../../tools/project.mjs";
import { createProject } from "../support/project.ts";

const CASES = join(ROOT, "test", "cases", "providers", "time");

const PROGRAM = `
pulumi {
  required_providers {
    time = { source = "hashicorp/time", version = ">= 0.14" }
  }
}
variable "token" { sensitive = true }
variable "offsets" {
  default = { keep = { days = 1, era = "a" }, edit = { days = 2, era = "a" }, swap = { days = 3, era = "a" }, drop = { days = 4, era = "a" } }
}
locals { start = "2024-01-01T00:00:00Z" }

resource "time_static" "base" {
  rfc3339  = local.start
  triggers = { token = var.token, note = jsonencode(keys(var.offsets)) }
  lifecycle { ignore_changes = [triggers["note"]] }
  timeouts { create = "90s" }
}
resource "time_static" "era" {
  for_each = var.offsets
  triggers = { era = each.value.era }
  lifecycle { create_before_destroy = false }
}
resource "time_offset" "next" {
  for_each     = var.offsets
  base_rfc3339 = time_static.base.rfc3339
  offset_days  = each.value.days
  depends_on   = [terraform_data.first]
}
resource "terraform_data" "first" {}

output "days" { value = { for name, offset in time_offset.next : name => offset.day } }
output "token" { value = time_static.base.triggers.token }
`;

it("takes a bridged program from pulumi install to destroy, with main: set", async () => {
  const project = await createProject(
    { "Pulumi.yaml": "name: test\nruntime: hcl\nmain: src\n", "src/main.hcl": PROGRAM },
    { providers: ["time"], bridged: true },
  );
  await project.pulumi("config", "set", "--secret", "token", "hunter2");
  await project.pulumi("install");
  expect(JSON.parse(project.read("sdks/time/hcl.sdk.json")).source).toBe("registry.opentofu.org/hashicorp/time");
  expect(JSON.parse(project.read("pulumi-hcl.providers.json"))).toEqual({
    providers: { "registry.opentofu.org/hashicorp/time": "0.14.2" },
  });

  const keyed = (name: string) => ["drop", "edit", "keep", "swap"].map((key) => `${name}["${key}"]`);
  const created = { create: ["base", ...keyed("era"), "first", ...keyed("next")] };
  expect((await project.preview()).changes).toEqual(created);
  const { changes, output } = await project.up();
  expect(changes).toEqual(created);
  expect(await project.outputs()).toEqual({ days: { keep: 2, edit: 3, swap: 4, drop: 5 }, token: "hunter2" });
  expect(output + project.stateText()).not.toContain("hunter2");

  const base = project.resource("base", "time:index/static:Static");
  const next = project.resource('next["keep"]', "time:index/offset:Offset");
  expect(base).toMatchObject({ ignoreChanges: ["triggers.note"], customTimeouts: { create: 90 } });
  expect(base.sourcePosition).toMatch(/src\/main\.hcl#13\b/);
  expect(base.inputs.triggers.token).toHaveProperty("ciphertext");
  expect(next.dependencies.toSorted()).toEqual([project.resource("first").urn, base.urn]);
  expect(next.propertyDependencies.baseRfc3339).toEqual([base.urn]);
  expect(next.propertyDependencies.offsetDays ?? []).toEqual([]);

  await project.preview("--expect-no-changes");
  await project.up("--expect-no-changes", "--refresh");

  project.write({
    "src/terraform.tfvars":
      'offsets = { keep = { days = 1, era = "a" }, edit = { days = 9, era = "a" }, swap = { days = 3, era = "b" } }',
  });
  const edited = await project.up();
  expect(edited.changes).toEqual({
    update: ['next["edit"]'],
    replace: ['era["swap"]'],
    delete: ['era["drop"]', 'next["drop"]'],
  });
  expect(edited.steps.filter(({ name }) => name === 'era["swap"]').map(({ op }) => op)).toEqual([
    "delete-replaced",
    "replace",
    "create-replacement",
  ]);

  const before = project.stateText();
  project.write({
    "src/typo.hcl":
      'resource "time_offset" "a" { offset_dys = 1 }\nresource "time_statik" "b" {}\noutput "c" { value = time_static.base.yaer }\n',
  });
  const failed = await project.fails("up");
  for (const name of ["offset_days", "time_static", "year"]) expect(failed.output).toContain(`Did you mean "${name}"?`);
  expect(failed.output).toContain("on typo.hcl line 3");
  expect(project.resources()).toHaveLength(JSON.parse(before).checkpoint.latest.resources.length);

  await project.destroy();
  expect(project.resources()).toEqual([]);
});

it.each(["driver", "bridge"])(
  "gives the outputs of terraform apply through the %s, with imports, moves and functions",
  async (through) => {
    const [first, second] = JSON.parse(readFileSync(join(CASES, "recorded.json"), "utf8"));
    const project = await createProject(
      {},
      { copy: join(CASES, "1"), providers: ["time"], bridged: through === "bridge" },
    );
    const imported = ['adopted["first"]', 'adopted["second"]', "window[0].opened"];
    expect((await project.preview()).changes.import).toEqual(imported);
    expect((await project.up()).changes.import).toEqual(imported);
    expect(await project.outputs()).toEqual(first);
    await project.preview("--expect-no-changes");

    cpSync(join(CASES, "2"), project.directory, { recursive: true });
    expect((await project.up()).changes).toEqual({
      update: ['region["southern"]', "window[0]", "window[0].closes"],
      replace: ["release"],
      delete: ['region["west"]'],
    });
    expect(await project.outputs()).toEqual(second);
  },
);

it("uses what pulumi package add added, from a registry address or a binary", async () => {
  const project = await createProject({ "main.hcl": "" }, { providers: ["time"] });
  const added = await project.pulumi("package", "add", "terraform-provider", "hashicorp/time");
  expect(added.output).toContain('time = { source = "hashicorp/time" }');
  project.write({
    "main.hcl": `
      resource "time_static" "a" { rfc3339 = "2024-01-01T00:00:00Z" }
      output "day" { value = provider::time::rfc3339_parse(time_static.a.rfc3339).weekday_name }`,
  });
  await project.up();
  expect(await project.outputs()).toEqual({ day: "Monday" });

  const local = await createProject({ "main.tf": project.read("main.hcl") }, { beside: project, name: "local" });
  await local.pulumi("package", "add", "terraform-provider", join(TOOLS_BIN, "terraform-provider-time"));
  await local.up();
  expect(await local.outputs()).toEqual({ day: "Monday" });
  expect(existsSync(local.path("pulumi-hcl.providers.json"))).toBe(false);
});
