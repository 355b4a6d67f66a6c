import { describe, expect, it } from "vitest";
import { checkArguments } from "../../../src/schema/check-arguments.ts";
import { evaluateArguments } from "../../../src/schema/evaluate-arguments.ts";
import type { ResourceShape } from "../../../src/schema/shape.ts";
import { toPulumi } from "../../../src/schema/to-pulumi.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { objectValue, stringValue, tupleValue, unknownValue } from "../../../src/values/build.ts";
import { deepMarks, withMarks } from "../../../src/values/marking.ts";
import { comingFrom, resourcesIn } from "../../../src/values/marks.ts";
import { listType, STRING } from "../../../src/values/type.ts";
import type { Value } from "../../../src/values/value.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { openPackage, plain } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "./packages.ts";
import { loadTree, told } from "./program.ts";

const server = (await openPackage([CLOUD], [NIMBUS])).resource("nimbus_instance");
const thing = (await openPackage([NATIVE, CLOUD])).resource("native_apps_v1_thing");

const other = { urn: "urn:other", name: "other", type: "native:apps/v1:Thing", id: "1" };
const VARIABLES: Record<string, Value> = {
  later: unknownValue(),
  later_list: unknownValue(listType(STRING)),
  other: withMarks(objectValue([["id", stringValue("1")]], other), comingFrom(other)),
  none: withMarks(tupleValue([]), comingFrom(other)),
};

/** The body starts on line 2. */
async function send(shape: ResourceShape, body: string | object, environment = {}) {
  const files =
    typeof body === "string"
      ? { "main.tf": `resource "a_b" "c" {\n${body}\n}\n` }
      : { "main.tf.json": JSON.stringify({ resource: { a_b: { c: body } } }) };
  const { tree, context } = await loadTree(temporaryDirectory(files));
  const source = tree.module.resources.get("a_b.c")?.arguments;
  if (!source) throw new Error("The resource was not read.");
  const checked: Diagnostic[] = [];
  const converted: Diagnostic[] = [];
  checkArguments(source, shape.inputs, checked, { outputs: shape.outputs });
  const scope = { context, lookUp: ({ name }: { name?: string } & object) => VARIABLES[name ?? ""] ?? unknownValue() };
  const values = evaluateArguments(source, shape.inputs, scope, converted);
  const sent = toPulumi(values, shape.inputs, converted, { source, environment });
  return { sent, inputs: plain(sent), checked: told(checked), problems: told(converted) };
}

describe("with a Terraform mapping", () => {
  it("renames, pluralises, flattens and coerces", async () => {
    const { inputs, checked, problems } = await send(
      server,
      `image = 7
      port = "80"
      password = "hunter2"
      tags = { Cost_Center = true, __proto__ = "x" }
      zone = ["b", "a", "b"]
      filename = "app.zip"
      legacy = null
      boot_disk { size_gb = 10 }
      disk { size_gb = 1 }
      disk {}
      ingress { from_port = 22 }
      ingress { from_port = "22" }`,
    );
    expect([checked, problems]).toEqual([["warning 8 «legacy» Use image."], []]);
    expect(inputs).toEqual({
      image: "7",
      port: 80,
      password: { secret: "hunter2" },
      tags: JSON.parse('{"Cost_Center": "true", "__proto__": "x"}'),
      zones: ["b", "a"],
      code: { archive: { from: "path", source: "app.zip" } },
      bootDisk: { sizeGb: 10 },
      disks: [{ sizeGb: 1 }, {}],
      ingress: [{ fromPort: 22 }],
    });
  });

  it.each([
    ["{ size_gb = 1 }", { sizeGb: 1 }],
    ["[{ size_gb = 1 }]", { sizeGb: 1 }],
    ["[]", undefined],
    ["var.later", "?"],
  ])("takes boot_disk = %s", async (written, sent) => {
    const { inputs, problems } = await send(server, `image = "a"\nboot_disk = ${written}`);
    expect([inputs.bootDisk, problems]).toEqual([sent, []]);
  });

  it("reports every mistake that the source shows, each once", async () => {
    const { checked } = await send(
      server,
      `imgae = "a"
      address = "x"
      port = 1.5
      bootDisk = {}
      disk = [{ size = 1 }, { size_gb = "big" }]
      tags { a = 1 }
      boot_disk {}
      boot_disk {}
      ingress "x" {}
      zone = "a"`,
    );
    expect(checked).toEqual([
      '2 «imgae» An argument named "imgae" is not expected here. Did you mean "image"?',
      '3 «address» The provider decides "address", so it cannot be set. Remove it.',
      "4 «1.5» The value of port must be a whole number.",
      '5 «bootDisk» An argument named "bootDisk" is not expected here. Did you mean "boot_disk"?',
      '6 «size» An argument named "size" is not expected in disk[0]. Did you mean "size_gb"?',
      '6 «"big"» The value of disk[1].size_gb must be a whole number, but is a string.',
      '11 «"a"» The value of zone must be a set, but is a string.',
      '7 «tags» "tags" is an argument that takes a map, not a block. Write it as tags = …',
      '9 «boot_disk» There may be only one "boot_disk" block here.',
      '10 «"x"» A "ingress" block takes no label.',
      '10 «ingress "x"» The argument "from_port" is required, but is not set.',
    ]);
  });

  it("locates what only the values show", async () => {
    const { problems } = await send(
      server,
      `image = lookup({}, "a", null)
      port = 9007199254740993
      tags = var.later_list
      disk { size_gb = 1 }
      disk { size_gb = lower("X") }
      boot_disk = merge({ size_gb = 1 }, { colour = "red" })`,
    );
    expect(problems).toEqual([
      '2 «lookup({}, "a", null)» The argument "image" is required, but is not set.',
      "3 «9007199254740993» The value of port is too large to reach the provider unchanged, since Pulumi's numbers are 64-bit floats.",
      "4 «var.later_list» The value of tags must be a map, but is a list of string.",
      '6 «lower("X")» The value of disk[1].size_gb must be a whole number, but is a string.',
      expect.stringMatching(/^warning 7 .* "colour" is not expected in boot_disk. It is left out./),
    ]);
  });

  it("shows no key or value of a secret", async () => {
    const { problems } = await send(
      server,
      `image = "a"\ntags = sensitive({ k3y = [] })\nboot_disk = sensitive({ k3y = 1 })`,
    );
    expect(problems.map((problem) => problem.replace(/«.*»/, ""))).toEqual([
      "3  The value of tags[(sensitive)] must be a string, but is a tuple.",
      "warning 4  A key of this sensitive value is not expected in boot_disk. It is left out.",
    ]);
  });

  it("keeps a generated name out where the program says null", async () => {
    expect((await send(server, 'image = "a"\nname = null\nport = null')).inputs).toEqual({ image: "a", name: null });
  });

  it("reads blocks in JSON", async () => {
    const { inputs, checked, problems } = await send(server, {
      image: "a",
      disk: { "//": "a comment", size_gb: 1 },
      boot_disk: [{ size_gb: "${1 + 1}" }],
      ingress: { from_port: 1 },
      dynamic: { ingress: { for_each: [2], content: { from_port: "${ingress.value}" } } },
    });
    expect([checked, problems]).toEqual([[], []]);
    expect(inputs).toEqual({
      image: "a",
      disks: [{ sizeGb: 1 }],
      bootDisk: { sizeGb: 2 },
      ingress: [{ fromPort: 1 }, { fromPort: 2 }],
    });
  });
});

it("takes blocks in the singular and the plural under a mapping that has no Terraform schema", async () => {
  const fields = { disk: { element: { fields: {} } }, boot_disk: { maxItemsOne: true } };
  const partial = { name: "nimbus", resources: { nimbus_instance: { tok: "cloud:compute/server:Server", fields } } };
  const shape = (await openPackage([CLOUD], [partial])).resource("nimbus_instance");
  const { inputs, checked, problems } = await send(
    shape,
    'image = "a"\ndisk { volume_id = "1" }\ndisks { volume_id = "2" }',
  );
  expect([inputs.disks, checked, problems]).toEqual([[{ volumeId: "1" }, { volumeId: "2" }], [], []]);
  expect([shape.outputs.properties.has("disk"), shape.outputs.properties.get("boot_disk")?.shape.kind]).toEqual([
    true,
    "single",
  ]);
});

describe("dynamic blocks", () => {
  const disks = (forEach: string, name = "disk") =>
    send(
      server,
      `image = "a"\ndynamic "${name}" {\nfor_each = ${forEach}\niterator = it\ncontent { size_gb = it.value }\n}`,
    );

  it.each([
    ["[2, 1]", [{ sizeGb: 2 }, { sizeGb: 1 }]],
    ["toset([2, 1])", [{ sizeGb: 1 }, { sizeGb: 2 }]],
    ["{ b = 1, a = 2 }", [{ sizeGb: 2 }, { sizeGb: 1 }]],
    ["[]", undefined],
    ["var.later", "?"],
    ["[var.later]", [{ sizeGb: "?" }]],
    ["toset([1, var.later])", "?"],
    ["sensitive([1])", { secret: [{ sizeGb: { secret: 1 } }] }],
  ])("over %s", async (forEach, sent) => {
    const { inputs, problems } = await disks(forEach);
    expect([inputs.disks, problems]).toEqual([sent, []]);
  });

  it("refuses what is no collection, and a second block where one is allowed", async () => {
    expect((await disks("null")).problems[0]).toMatch(/^4 «null» .* but is null/);
    expect((await disks("[1, 2]", "boot_disk")).problems[0]).toMatch(/only one "boot_disk" block/);
  });

  it("finds no fault in content that may never be used", async () => {
    const body = (forEach: string) =>
      `image = "a"\ndynamic "disk" {\nfor_each = ${forEach}\ncontent { size_gb = {}.a }\n}`;
    expect((await send(server, body("var.later"))).problems).toEqual([]);
    expect((await send(server, body("[1]"))).problems).toHaveLength(1);
  });

  it("keeps static and dynamic blocks in order, and their origins", async () => {
    const { inputs, sent } = await send(
      server,
      `image = "a"
      disk { size_gb = 1 }
      dynamic "disk" {
        for_each = concat(var.none, [2])
        content { size_gb = disk.value + disk.key }
      }
      disk { size_gb = 3 }`,
    );
    expect(inputs.disks).toEqual([{ sizeGb: 1 }, { sizeGb: 2 }, { sizeGb: 3 }]);
    const origins = Array.from(sent, ([name, value]) => [name, resourcesIn(deepMarks(value)?.origin).size]);
    expect(origins).toEqual([
      ["image", 0],
      ["disks", 1],
    ]);
  });
});

describe("by the schema alone", () => {
  const defaults = { apiVersion: "apps/v1", region: "north" };

  it("fills in constants, then the environment, then defaults", async () => {
    expect((await send(thing, "region = null")).inputs).toEqual(defaults);
    const { inputs } = await send(thing, "", { NATIVE_REGION: "south", NATIVE_DEBUG: "True" });
    expect(inputs).toEqual({ ...defaults, region: "south", debug: true });
  });

  it.each([
    ["http_port = 80", { HTTPPort: 80 }],
    ['http_port = "80"', { HTTPPort: "80" }],
    ["http_port = true", { HTTPPort: "true" }],
    ['tier = "Basic"', { tier: "Basic" }],
    ['store = { kind = "drive", drive_letter = "C" }', { store: { kind: "drive", driveLetter: "C" } }],
    ['store {\nkind = "bucket"\nbucket_name = "b"\n}', { store: { kind: "bucket", bucketName: "b" } }],
    ['store = { kind = var.later, drive_letter = "C" }', { store: "?" }],
    ['probe = { url_path = "/" }', { probe: { urlPath: "/", retries: 3 } }],
    ['probe = { commandLine = "ls" }', { probe: { commandLine: "ls" } }],
    [
      'tree {\nsub_trees {\nsub_trees { leaf_value = "x" }\n}\n}',
      { tree: { subTrees: [{ subTrees: [{ leafValue: "x" }] }] } },
    ],
    ['routes "my_api" { url_path = "/" }', { routes: { my_api: { urlPath: "/", retries: 3 } } }],
    ["extra = { snake_case = [{ a_b = null }] }", { extra: { snake_case: [{ a_b: null }] } }],
    ['content = stringAsset("x")', { content: { asset: { from: "text", source: "x" } } }],
    ["owner = var.other", { owner: { reference: "urn:other" } }],
    ["size = 0.1", { size: 0.1 }],
    ["size = 1e30", { size: 1e30 }],
  ])("sends %s", async (body, sent) => {
    const { inputs, checked, problems } = await send(thing, body);
    expect([inputs, checked, problems]).toEqual([{ ...defaults, ...sent }, [], []]);
  });

  it.each([
    ['tier = "premium"', 'must be one of "Basic", "Premium". Did you mean "Premium"?'],
    ['store = { drive_letter = "C" }', 'with "kind" set to one of "bucket", "drive"'],
    ['store = { kind = "drive", bucket_name = "b" }', '"bucket_name" is not expected in store'],
    ['probe = { url_path = "/", retrys = 1 }', 'Did you mean "retries"?'],
    ["http_port = []", "must be a whole number or a string, but is a tuple"],
    ['content = "x"', "must be an asset, but is a string. Make one with fileAsset"],
    ['owner = "id"', "must be a resource, but is a string"],
    ["tree = {}\ntree {}", "set both as an argument and as a block"],
  ])("refuses %s before the run", async (body, message) => {
    expect((await send(thing, body)).checked).toEqual([expect.stringContaining(message)]);
  });
});
