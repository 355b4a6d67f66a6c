import { expect, test } from "vitest";
import { adoptState } from "../../../src/adopt/adopt.ts";
import { temporaryDirectory } from "../../support/files.ts";
import type { Json } from "../../support/project.ts";
import { plain } from "../../support/schemas.ts";
import { describe, settingsFor } from "../pcl/to-pcl-helper.ts";

const CLOUD = 'terraform {\n  required_providers {\n    nimbus = { source = "pulumi/cloud" }\n  }\n}\n';

/** An entry of a state file, from an address such as `module.a[0].type.name`. */
function stored(address: string, instances: Json[], others: Json = {}) {
  const [, module, data, type, name] = /^(?:(module\..*)\.)??(data\.)?(\w+)\.(\w+)$/.exec(address) ?? [];
  const provider = 'provider["registry.terraform.io/acme/nimbus"]';
  return { module, mode: data ? "data" : "managed", type, name, provider, instances, ...others };
}

const withId = (id: string, others: Json = {}) => ({ attributes: { id }, ...others });

async function adopt(files: Record<string, string>, resources: Json[], variables: Record<string, string> = {}) {
  const settings = settingsFor(temporaryDirectory(files));
  const state = { name: "terraform.tfstate", text: JSON.stringify({ version: 4, resources }) };
  const environment = { ...settings.environment, ...variables };
  const { result = [], diagnostics } = await adoptState({ ...settings, environment, state, workspace: "default" });
  const nameOf = (key: string | undefined) => result.find((each) => each.key === key)?.logicalName;
  const rows = result.map(({ logicalName, id, parent, provider }) =>
    [logicalName, id, parent && `in ${nameOf(parent)}`, provider && `by ${nameOf(provider)}`].filter(Boolean).join(" "),
  );
  return { result, rows: rows.sort(), messages: diagnostics.map(describe) };
}

test("names follow the program: its name options, moves and added counts", async () => {
  const { rows, messages } = await adopt(
    {
      "main.tf": `resource "terraform_data" "named" {
  pulumi { name = "chosen-\${terraform.workspace}" }
}
resource "terraform_data" "counted" { count = 1 }
resource "terraform_data" "unapplied" {}
module "m" {
  source   = "./m"
  for_each = toset(["a.b"])
}
moved {
  from = terraform_data.old
  to   = module.m["a.b"].terraform_data.inner
}`,
      "m/main.tf": 'resource "terraform_data" "inner" {}',
    },
    [
      stored("terraform_data.named", [withId("1")]),
      stored("terraform_data.counted", [withId("2")]),
      stored("terraform_data.old", [withId("3")]),
    ],
  );
  expect(messages).toEqual([]);
  expect(rows).toEqual(["chosen-default 1", "counted[0] 2", 'm["a.b"]', 'm["a.b"].inner 3 in m["a.b"]']);
});

test("a Pulumi package reads its resources by ID, with the providers and data sources that the program has", async () => {
  const { result, rows } = await adopt(
    {
      "main.tf": `${CLOUD}
variable "region" {}
provider "nimbus" {
  alias  = "far"
  region = var.region
}
data "nimbus_image" "base" {}
resource "nimbus_instance" "web" {
  for_each = toset(data.nimbus_image.base.owner_id)
  provider = nimbus.far
  image    = "i"
}`,
    },
    [
      stored("data.nimbus_image.base", [{ attributes: { owner_id: ["x"] } }]),
      stored("nimbus_instance.web", [
        {
          index_key: "x",
          attributes: {
            id: "i-1",
            image: "old",
            password: "made-up",
            address: "a",
            tags: {},
            boot_disk: [{ size_gb: 8, volume_id: "v" }],
          },
        },
      ]),
    ],
    { TF_VAR_region: "south" },
  );
  expect(rows).toEqual(["far", 'web["x"] i-1 by far']);
  expect(result.map(({ type, inputs, outputs }) => [type, plain(inputs), outputs])).toEqual([
    ["pulumi:providers:cloud", { region: "south" }, undefined],
    ["cloud:compute/server:Server", { image: "old", bootDisk: { sizeGb: 8 } }, undefined],
  ]);
});

test("a provider inside a module is put at the top, and one that is not known stops the import", async () => {
  const files = {
    "main.tf": `${CLOUD}variable "region" {}\nmodule "m" {\n  source = "./m"\n  region = var.region\n}`,
    "m/main.tf": `${CLOUD}variable "region" {}\nprovider "nimbus" { region = var.region }\nresource "nimbus_instance" "a" { image = "i" }`,
  };
  const resources = [stored("module.m.nimbus_instance.a", [withId("1")])];
  const known = await adopt(files, resources, { TF_VAR_region: "south" });
  expect(known.rows).toEqual(["m", "m.a 1 in m by m.nimbus", "m.nimbus"]);
  expect(known.messages).toContainEqual(expect.stringMatching(/^m\/main.tf line 7: Provider imported elsewhere/));
  const unknown = await adopt(files, resources);
  expect(unknown.rows).toEqual([]);
  expect(unknown.messages).toContainEqual(expect.stringMatching(/^m\/main.tf line 7: Provider is not known/));
});

test("what the program does not make keeps its default name, and what cannot be imported is listed", async () => {
  const { rows, messages } = await adopt(
    {
      "main.tf": `${CLOUD}
variable "keys" { type = set(string) }
resource "terraform_data" "keyed" { for_each = var.keys }
resource "terraform_data" "broken" {
  provisioner "local-exec" { command = "false" }
}
resource "nimbus_instance" "nameless" { image = "i" }`,
    },
    [
      stored("terraform_data.keyed", [withId("1", { index_key: "k" })]),
      stored("terraform_data.broken", [withId("2", { status: "tainted" }), withId("3", { deposed: "00000001" })]),
      stored("nimbus_instance.nameless", [{ attributes: { image: "i" } }]),
      stored("module.gone[0].module.deep.nimbus_instance.a", [withId("4")]),
      stored(
        "other_thing.a",
        Array.from({ length: 12 }, (_, index_key) => withId("5", { index_key })),
      ),
    ],
  );
  expect(rows).toEqual([
    "broken 2",
    "gone[0]",
    "gone[0].deep in gone[0]",
    "gone[0].deep.a 4 in gone[0].deep",
    'keyed["k"] 1',
  ]);
  expect(messages.map((message) => message.replace(/^.*?: (.*?: \S+).*/, "$1"))).toEqual([
    'Resource not in the program: terraform_data.keyed["k"]',
    "Tainted resource: terraform_data.broken",
    "Not imported: terraform_data.broken",
    "Not imported: nimbus_instance.nameless",
    "Resource not in the program: module.gone[0].module.deep.nimbus_instance.a",
    ...Array.from({ length: 12 }, (_, index) => `Not imported: other_thing.a[${index}]`),
  ]);
});

test("a secret is kept as one, and is no input", async () => {
  const input = { value: { password: "made-up" }, type: ["object", { password: "string" }] };
  const instance = { attributes: { id: "1", input }, sensitive_attributes: [[{ type: "get_attr", value: "input" }]] };
  const { result } = await adopt({ "main.tf": 'resource "terraform_data" "a" {}' }, [
    stored("terraform_data.a", [instance]),
  ]);
  expect(plain(result[0]?.inputs ?? new Map())).toEqual({ input: null });
  expect(plain(result[0]?.outputs ?? new Map()).input).toEqual({
    type: { secret: JSON.stringify(input.type) },
    value: { secret: input.value },
  });
});

test.each([
  '{"version": 4, "resources": [], "password": "made-up"',
  '{"version": 3, "modules": [{"password": "made-up"}]}',
  '{"encrypted_data": "made-up"}',
  '{"version": 4, "resources": [{"name": "made-up"}]}',
])("a file that is not state is refused without being quoted: %s", (text) => {
  const options = { ...settingsFor(temporaryDirectory()), state: { name: "a.tfstate", text }, workspace: "default" };
  expect(() => adoptState(options)).toThrow(/^Invalid state file: (?!.*made-up).*a\.tfstate/s);
});

test("a state without resources is an error", async () => {
  const { messages } = await adopt({ "main.tf": "locals {}" }, []);
  expect(messages).toEqual([expect.stringContaining("Nothing to import")]);
});
