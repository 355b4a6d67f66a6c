import { expect, test } from "vitest";
import { adoptStack } from "../../../src/adopt/whole-stack.ts";
import { withoutStack } from "../../../src/runtime/inspect.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { type Json, nameOf } from "../../support/project.ts";
import { describe, settingsFor } from "../pcl/to-pcl-helper.ts";

const PROVIDER = 'provider["terraform.io/builtin/terraform"]';

function data(name: string, ...instances: Json[]) {
  const whole = instances.map((instance) => ({ attributes: { id: name }, ...instance }));
  return { mode: "managed", type: "terraform_data", name, provider: PROVIDER, instances: whole };
}

const after = (...names: string[]) => ({ dependencies: names.map((name) => `terraform_data.${name}`) });

async function adopt(program: string, ...resources: Json[]) {
  const settings = withoutStack(settingsFor(temporaryDirectory({ "main.tf": program })));
  const adopted = await adoptStack({ name: "state", text: JSON.stringify({ version: 4, resources }) }, settings);
  const objects = adopted.resources.filter(({ type }) => type === "pulumi:index:Stash");
  const order = objects.map(({ urn, dependencies = [] }) => [urn, ...dependencies].map(nameOf).join(" after "));
  return { ...adopted, order };
}

test("what Terraform recorded orders the dropped resources, and gives way to the program in a circle", async () => {
  const { order } = await adopt(
    `resource "terraform_data" "a" {}
resource "terraform_data" "b" { depends_on = [terraform_data.a] }`,
    data("a", after("b")),
    data("b", after("base")),
    data("top", after("base", "b")),
    data("base", {}),
  );
  expect(order).toEqual(["base", "a", "b after a after base", "top after base after b"]);
});

test("a dependency that the program implies is not stored again", async () => {
  const { order } = await adopt(
    `resource "terraform_data" "a" {}
resource "terraform_data" "b" { depends_on = [terraform_data.a] }
resource "terraform_data" "c" { depends_on = [terraform_data.b] }`,
    data("a", {}),
    data("b", after("a")),
    data("c", after("a", "b")),
  );
  expect(order).toEqual(["a", "b after a", "c after b"]);
});

test("a destroy provisioner shares its resource's protection, and one that cannot run is warned of", async () => {
  const provisioner = 'provisioner "local-exec" {\n when = destroy\n command = "true"\n}';
  const { resources, warnings } = await adopt(
    `resource "terraform_data" "a" {
  count = 1
  lifecycle { prevent_destroy = true }
  ${provisioner}
}
removed {
  from = terraform_data.old
  ${provisioner}
}`,
    data("a", { index_key: 0 }, { index_key: 1 }, { index_key: 2, status: "tainted" }),
    data("old", {}),
  );
  expect(resources.filter(({ protect }) => protect).map(({ urn }) => nameOf(urn))).toEqual([
    "a[0]",
    expect.stringMatching(/^a\[0\]:destroy/),
  ]);
  expect(warnings.map(describe)).toEqual([
    expect.stringMatching(/^main.tf line 4: Destroy provisioner will not run.*terraform_data\.a\[1\]/),
    expect.stringMatching(/^main.tf line 11: Destroy provisioner will not run.*terraform_data\.old/),
  ]);
});

test("one object that cannot be adopted stops all", async () => {
  const flat = data("flat", { attributes: undefined, attributes_flat: { id: "1" } });
  await expect(adopt('resource "terraform_data" "a" {}', data("a", {}), flat)).rejects.toThrow(
    /terraform_data\.flat is stored in the flat form/,
  );
  const cloud = 'terraform {\n required_providers {\n nimbus = { source = "pulumi/cloud" }\n}\n}\n';
  const server = { ...data("web", {}), type: "nimbus_instance", provider: 'provider["h/acme/nimbus"]' };
  await expect(adopt(`${cloud}resource "nimbus_instance" "web" { image = "i" }`, server)).rejects.toThrow(
    /belongs to a Pulumi package/,
  );
});
