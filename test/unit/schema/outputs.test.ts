import { describe, expect, it } from "vitest";
import { parsePropertyPath } from "../../../src/config/property-paths.ts";
import { evaluateConstant } from "../../../src/eval/constant.ts";
import { type FromPulumiOptions, fromPulumi, resultFromPulumi } from "../../../src/schema/from-pulumi.ts";
import { pulumiPath } from "../../../src/schema/paths.ts";
import { referencesIn, resourceReference } from "../../../src/schema/reference.ts";
import type { ResourceShape } from "../../../src/schema/shape.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { parseExpression } from "../../../src/syntax/parse.ts";
import { stringValue } from "../../../src/values/build.ts";
import { DYNAMIC } from "../../../src/values/type.ts";
import { typeExpression } from "../../../src/values/type-name.ts";
import type { ObjectValue } from "../../../src/values/value.ts";
import { openPackage, plain } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "./packages.ts";

const server = (await openPackage([CLOUD], [NIMBUS])).resource("nimbus_instance");
const native = await openPackage([NATIVE, CLOUD]);
const thing = native.resource("native_apps_v1_thing");

function wire(data: object) {
  const { expression } = parseExpression({ name: "wire", text: JSON.stringify(data) });
  return (evaluateConstant(expression, []) as ObjectValue).entries;
}

function receive(shape: ResourceShape, data: object, options: FromPulumiOptions = { preview: false }) {
  return fromPulumi(wire(data), shape.outputs, options);
}

describe("outputs", () => {
  it("have Terraform's names and types", () => {
    const values = receive(server, {
      zones: ["b", "a"],
      bootDisk: { sizeGb: 1 },
      tags: {},
      password: "p",
      port: "80",
      __meta: "x",
    });
    expect(plain(values)).toEqual({
      zone: ["a", "b"],
      boot_disk: [{ size_gb: 1, volume_id: null }],
      tags: {},
      password: { secret: "p" },
      port: 80,
      disk: [],
      ingress: [],
      address: null,
      filename: null,
      image: null,
      legacy: null,
      name: null,
    });
    expect(
      ["zone", "boot_disk", "tags", "ingress", "image"].map((name) =>
        typeExpression(values.get(name)?.type ?? DYNAMIC),
      ),
    ).toEqual([
      "set(string)",
      "list(object({size_gb = number, volume_id = string}))",
      "map(string)",
      "set(object({cidr_blocks = list(string), from_port = number}))",
      "string",
    ]);
  });

  it("are unknown in a preview only where the provider may yet give them", () => {
    const inputs = wire({ image: "a", bootDisk: {} });
    const creating = plain(receive(server, { bootDisk: {} }, { preview: true, inputs }));
    expect(creating).toMatchObject({
      image: "?",
      address: "?",
      port: null,
      boot_disk: [{ size_gb: null, volume_id: "?" }],
    });
    const unchanged = plain(receive(server, { image: "a", bootDisk: {} }, { preview: true, exists: true, inputs }));
    expect(JSON.stringify(unchanged)).not.toContain("?");
    expect(plain(receive(thing, { tree: {} }, { preview: true }))).toMatchObject({
      size: "?",
      tree: { leaf_value: "?" },
    });
  });

  it("pick a union's member, and keep keys of maps and untyped values", () => {
    const values = receive(thing, {
      store: { kind: "drive", driveLetter: "C" },
      probe: { urlPath: "/" },
      routes: { myApi: { urlPath: "/", retries: 1 } },
      extra: { camelCase: 1 },
      tree: { subTrees: [{ leafValue: "x" }, { subTrees: [] }] },
    });
    expect(plain(values)).toMatchObject({
      store: { kind: "drive", drive_letter: "C" },
      probe: { url_path: "/", retries: null },
      routes: { myApi: { url_path: "/", retries: 1 } },
      extra: { camelCase: 1 },
      tree: {
        sub_trees: [
          { leaf_value: "x", sub_trees: null },
          { leaf_value: null, sub_trees: [] },
        ],
      },
    });
  });

  it("resolve references", () => {
    const identity = { urn: "urn:a", name: "a", type: "t" };
    const outputs = new Map([["owner", resourceReference(identity)]]);
    expect(referencesIn(outputs)).toEqual([identity]);
    const values = fromPulumi(outputs, thing.outputs, { preview: false, resolve: ({ urn }) => stringValue(urn) });
    expect(plain(values).owner).toBe("urn:a");
  });

  it("of a function are an object or one value", () => {
    const options = { preview: true };
    const joinAll = native.findProviderFunction("join_all");
    expect(joinAll && plain(resultFromPulumi(wire({ anyName: "x" }), joinAll, options))).toBe("x");
    expect(plain(resultFromPulumi(wire({ thingId: "1" }), native.dataSource("native_apps_v1_thing"), options))).toEqual(
      { thing_id: "1" },
    );
    expect(plain(resultFromPulumi(wire({}), native.dataSource("native_apps_v1_thing"), options))).toEqual({
      thing_id: "?",
    });
  });
});

describe("property paths", () => {
  function translate(shape: ResourceShape, text: string) {
    const diagnostics: Diagnostic[] = [];
    const range = { file: { name: "main.tf", text }, start: 0, end: text.length };
    const path = pulumiPath(
      { value: parsePropertyPath(text) ?? [], range },
      [shape.inputs, shape.outputs],
      diagnostics,
    );
    return path ?? `${diagnostics[0]?.detail} ${diagnostics[0]?.hint}`;
  }

  it.each([
    [server, "boot_disk[0].size_gb", "bootDisk.sizeGb"],
    [server, "boot_disk.size_gb", "bootDisk.sizeGb"],
    [server, "disk[1].size_gb", "disks[1].sizeGb"],
    [server, "ingress[*].cidr_blocks", "ingress[*].cidrBlocks"],
    [server, 'tags["a.b_c"]', 'tags["a.b_c"]'],
    [server, "tags.cost_center", "tags.cost_center"],
    [server, "tags[0]", 'tags["0"]'],
    [server, "address", "address"],
    [server, "tgas", 'There is no attribute named "tgas" here. Did you mean "tags"?'],
    [server, "disk.size_gb", '"size_gb" stands where an index of a list belongs. Put [0] or [*] before it.'],
    [thing, "store.drive_letter", "store.driveLetter"],
    [thing, "extra.a_b[2]", "extra.a_b[2]"],
    [thing, "routes.my_api.url_path", "routes.my_api.urlPath"],
  ])("%#: translates", (shape, text, expected) => {
    expect(translate(shape, text)).toBe(expected);
  });

  it("come from the schema too", () => {
    expect([thing.replaceOnChanges, thing.aliases, server.secretOutputs]).toEqual([
      ["routes[*].urlPath"],
      ["native:apps/v0:Thing"],
      ["password"],
    ]);
  });
});
