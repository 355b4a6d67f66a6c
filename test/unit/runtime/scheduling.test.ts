import { expect, test } from "vitest";
import { WHOLE_BLOCK_LIMIT } from "../../../src/runtime/core/upstream.ts";
import { nameOf } from "../../support/project.ts";
import { run } from "./run-helper.ts";

test("a resource waits only for what it refers to, also across the instances of a module", async () => {
  let release = () => {};
  const held = new Promise<undefined>((resolve) => {
    release = () => resolve(undefined);
  });
  const { names, failed } = await run(
    {
      "main.hcl": 'module "m" {\n source = "./m"\n count = 2\n}',
      "m/main.hcl": `resource "terraform_data" "first" {}
        resource "terraform_data" "second" { input = terraform_data.first.id }`,
    },
    {
      onRegister: ({ name }) => {
        if (name === "m[1].second") release();
        return name === "m[0].first" ? held : undefined;
      },
    },
  );
  expect(failed).toBe(false);
  expect(names.slice(-2)).toEqual(["m[1].second", "m[0].second"]);
});

test("dependencies follow references, and property dependencies follow values", async () => {
  const { monitor, dependenciesOf } = await run(`
    resource "terraform_data" "a" { count = 2 }
    resource "terraform_data" "unread" {}
    resource "terraform_data" "far" {}
    resource "terraform_data" "none" {
      count      = 0
      depends_on = [terraform_data.far]
    }
    locals { both = { used = terraform_data.a[1].id, spare = terraform_data.unread.id } }
    resource "terraform_data" "b" {
      input      = local.both.used
      depends_on = [terraform_data.none]
    }
    resource "terraform_data" "c" { input = terraform_data.b.output }`);
  expect(dependenciesOf("b")).toEqual(["a[0]", "a[1]", "far", "unread"]);
  expect(monitor.registration("b").propertyDependencies?.get("input")?.map(nameOf)).toEqual(["a[1]"]);
  expect(dependenciesOf("c")).toEqual(["b"]);
});

test("a reference to a large block depends on the instances that it uses, but depends_on on all", async () => {
  const size = WHOLE_BLOCK_LIMIT + 1;
  const { dependenciesOf } = await run({
    "main.hcl": `
      resource "terraform_data" "a" { for_each = toset([for n in range(${size}) : "k\${n}"]) }
      resource "terraform_data" "paired" { for_each = terraform_data.a }
      resource "terraform_data" "counting" { input = length(terraform_data.a) }
      resource "terraform_data" "after" {
        input      = terraform_data.a["k1"].id
        depends_on = [terraform_data.a]
      }
      module "m" {
        source   = "./m"
        for_each = terraform_data.a
        id       = each.value.id
      }`,
    "m/main.hcl": 'variable "id" {}\nresource "terraform_data" "inner" { input = var.id }',
  });
  expect(dependenciesOf('paired["k7"]')).toEqual(['a["k7"]']);
  expect(dependenciesOf('m["k7"].inner')).toEqual(['a["k7"]']);
  expect(dependenciesOf("counting")).toHaveLength(size);
  expect(dependenciesOf("after")).toHaveLength(size);
});

test("a long chain needs no deep stack", async () => {
  const links = Array.from({ length: 12_000 }, (_, n) => `l${n + 1} = local.l${n}`);
  const { failed, monitor } = await run(
    `locals {\n${links.reverse().join("\n")}\nl0 = 7\n}
    output "end" { value = local.l12000 }`,
    { preview: true },
  );
  expect(failed).toBe(false);
  expect(monitor.stackOutputs?.get("end")).toMatchObject({ value: 7 });
});

test("modules with types of their own may feed each other", async () => {
  const call = (name: string, other: string) => `module "${name}" {
    source = "./m"
    label  = "${name}"
    other  = module.${other}.id
    pulumi { type = "acme:index:Peer" }
  }\n`;
  const { failed, monitor } = await run({
    "main.hcl": call("a", "b") + call("b", "a"),
    "m/main.hcl": `variable "label" {}\nvariable "other" {}
      resource "terraform_data" "own" {}
      resource "terraform_data" "link" { input = var.other }
      output "id" { value = terraform_data.own.id }`,
  });
  expect(failed).toBe(false);
  expect([...monitor.registration("a").inputs.keys()]).toEqual(["label"]);
});

test("create_before_destroy spreads to dependencies only in the Terraform dialect", async () => {
  const source = `variable "flag" { default = true }
    resource "terraform_data" "base" {}
    resource "terraform_data" "middle" {
      input = terraform_data.base.id
      lifecycle { create_before_destroy = var.flag }
    }
    resource "terraform_data" "top" { input = terraform_data.middle.id }`;
  const orderIn = async (file: string) => {
    const { monitor } = await run({ [file]: source }, { preview: true });
    return ["base", "middle", "top"].map((name) => monitor.registration(name).deleteBeforeReplace);
  };
  expect(await orderIn("main.tf")).toEqual([false, false, true]);
  expect(await orderIn("main.hcl")).toEqual([undefined, false, undefined]);
});

test.each([
  { count: 2, dependencies: ["m[0].inner", "m[1].inner"] },
  { count: WHOLE_BLOCK_LIMIT + 1, dependencies: [] },
])(
  "a splat waits for all $count instances of a module, but state lists only a few",
  async ({ count, dependencies }) => {
    const { names, dependenciesOf } = await run({
      "main.tf": `module "m" {\n source = "./m"\n count = ${count}\n}
      resource "terraform_data" "after" { input = module.m[*].fixed }`,
      "m/main.tf": 'resource "terraform_data" "inner" {}\noutput "fixed" { value = 1 }',
    });
    expect(names.at(-1)).toBe("after");
    expect(dependenciesOf("after")).toEqual(dependencies);
  },
);
