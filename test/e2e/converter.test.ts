import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { convert, RUNNERS } from "../support/convert.ts";
import { createProject } from "../support/project.ts";

const RECORDED = join(ROOT, "test", "cases", "state");
const PASSWORD = "made-up-password";

test.each(RUNNERS)(
  "an example converted to YAML has the same resources and outputs, with the $runner",
  async ({ bridged }) => {
    const project = await createProject(
      {},
      { copy: join(ROOT, "examples", "terraform-provider"), providers: ["time"], bridged },
    );
    await project.pulumi("install");
    const refused = await project.tryPulumi("convert", "--from", "hcl", "--language", "yaml", "--out", "../refused");
    expect(refused.ok).toBe(false);
    expect(refused.output).toMatch(
      /main\.tf:\d+,.*Not converted; PCL has no function like provider::time::rfc3339_parse/,
    );

    project.write({ "main.tf": project.read("main.tf").replace(/# The provider's functions.*/s, "") });
    await project.up();
    const outputs = await project.outputs();
    const { converted } = await convert(project, "yaml", "--strict");
    expect(converted.read("Pulumi.yaml")).toContain("runtime: yaml");
    expect((await converted.up()).changes).toEqual({});
    expect(await converted.outputs()).toEqual(outputs);

    await converted.destroy();
    expect((await converted.up()).changes).toEqual({ create: ["released", "support_ends"] });
    const base = converted.resource("released").outputs.rfc3339;
    expect(converted.resource("support_ends").inputs).toMatchObject(
      bridged ? { baseRfc3339: base, offsetMonths: 18 } : { base_rfc3339: base, offset_months: 18 },
    );
  },
);

test.each(RUNNERS)(
  "modules and instances give valid PCL, and their aliases keep the resources of a stack, with the $runner",
  async ({ bridged }) => {
    const main = `
terraform {
  required_providers {
    time = { source = "hashicorp/time" }
  }
}
resource "time_static" "root" {
  for_each = toset(["a", "b"])
  triggers = { key = each.key }
}
module "outer" {
  source = "../outer"
  count  = 2
  start  = time_static.root["a"].rfc3339
}
output "ends" { value = module.outer[*].end }`;
    const outer = `
variable "start" { type = string }
module "inner" {
  source = "./shift"
  start  = var.start
  hours  = 1
}
output "end" { value = module.inner.end }`;
    const files = {
      "Pulumi.yaml": "name: test\nruntime: hcl\nmain: src\n",
      "src/main.tf": main,
      "outer/main.tf": outer,
      "outer/shift/main.tf": readFileSync(join(RECORDED, "modules", "shift", "main.tf")),
    };
    const project = await createProject(files, { providers: ["time"], bridged });
    await project.pulumi("install");
    await project.up();
    const outputs = await project.outputs();

    const strict = await project.pulumi("convert", "--from", "hcl", "--language", "pcl", "--strict", "--out", "../pcl");
    expect(strict.output).toMatch(/main\.tf:7,.*Instances get new names/);

    const { converted } = await convert(project, "hcl", "--", "--instance-options");
    const { changes } = await converted.up();
    expect(Object.keys(changes).filter((operation) => operation !== "update")).toEqual([]);
    expect(converted.resource("outer-1-inner-end").type).toBe("time:index/offset:Offset");
    expect(await converted.outputs()).toEqual(outputs);
  },
);

test.each(RUNNERS)(
  "what Terraform applied is imported, and the unchanged files create, replace and delete nothing, with the $runner",
  async ({ bridged }) => {
    const project = await createProject({}, { copy: RECORDED, providers: ["time"], bridged });
    project.addPlugin("command", "1.2.1", join(ROOT, ".test", "stand-ins", "pulumi-resource-command"));
    await project.pulumi("install");
    await project.pulumi("config", "set", "--secret", "password", PASSWORD);
    const flags = ["--from", "hcl", "terraform.tfstate", "--yes", "--skip-preview", "--protect=false"];
    await project.pulumi("import", ...flags, "--generate-code=false");
    expect(project.stateText()).not.toContain(PASSWORD);
    expect(project.resource('team["web.app"].shift[0].end').urn).toContain("::hcl:index:Module$hcl:index:Module$time:");
    expect(project.resource("on_call.end").provider).toContain("::other::");

    // The import leaves secret inputs to the first update.
    const { steps } = await project.preview();
    expect(steps.filter(({ op }) => op !== "same" && op !== "update").map(({ op, name }) => [op, name])).toEqual([]);
    expect((await project.up()).changes).toEqual({ update: ["epoch"] });
    const recorded: Record<string, { value: unknown }> = JSON.parse(project.read("terraform.tfstate")).outputs;
    expect(await project.outputs()).toEqual({ ends: recorded.ends?.value, epoch_id: recorded.epoch_id?.value });
    await project.destroy();
    expect(project.lines("log.txt")).toEqual(["destroyed"]);

    project.write({ "main.tf": project.read("main.tf").replace(/^provider "time" \{[^}]*\}|^.*time\.other.*$/gm, "") });
    const { output } = await project.pulumi("import", ...flags, "--diff");
    expect(output).toContain('resource "time_static" "guarded"');
    expect(output).not.toContain(PASSWORD);
  },
);
