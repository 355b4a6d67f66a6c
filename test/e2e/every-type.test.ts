// Generated from real schemas: every resource and data source, by name and through the wire.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { PackageLibrary } from "../../src/packages/library.ts";
import { Plugins } from "../../src/packages/plugins.ts";
import { descriptorOfSchema } from "../../src/packages/sdks.ts";
import { fromPulumi } from "../../src/schema/from-pulumi.ts";
import type { Package } from "../../src/schema/package.ts";
import { primitiveValue } from "../../src/schema/primitives.ts";
import type { ProviderSchemas } from "../../src/schema/provider-schemas.ts";
import type { ObjectShape, Shape } from "../../src/schema/shape.ts";
import { TerraformTokens } from "../../src/schema/terraform-tokens.ts";
import { toPulumi } from "../../src/schema/to-pulumi.ts";
import type { Diagnostic } from "../../src/syntax/diagnostic.ts";
import { capsuleValue, nullValue, objectValue, stringValue, tupleValue } from "../../src/values/build.ts";
import { deepUnmarked } from "../../src/values/marking.ts";
import { ARCHIVE, ASSET } from "../../src/values/type.ts";
import type { Value } from "../../src/values/value.ts";
import { TOOLS_BIN } from "../../tools/project.mjs";
import { overTheWire } from "../support/fake-monitor.ts";
import { createProject, type Json } from "../support/project.ts";
import { FakeSchemas, placeAt, plain } from "../support/schemas.ts";

const SOURCE = { attributes: new Map(), blocks: [], range: { file: { name: "main.hcl", text: "" }, start: 0, end: 0 } };

const project = await createProject({}, { providers: ["openstack"], stack: false });
const json = async (...args: string[]) => JSON.parse((await project.pulumi("package", ...args)).stdout);
const tool = (name: string) => JSON.parse(readFileSync(join(TOOLS_BIN, name), "utf8"));
const OPENSTACK = "terraform-provider-openstack/openstack";

const DOCUMENTS: [string, Json, Json][] = [
  [
    "openstack",
    await json("get-schema", "terraform-provider", OPENSTACK),
    await json("get-mapping", "terraform", "terraform-provider", "openstack", "--", OPENSTACK),
  ],
  ["kubernetes", tool("kubernetes-schema.json"), tool("kubernetes-terraform-mapping.json")],
];

/** No two leaves are alike, so that properties which change places are noticed. A type is not entered twice over. */
class Filler {
  private count = 0;
  private readonly open = new Set<string | undefined>();

  properties(shape: ObjectShape) {
    this.open.add(shape.token);
    const filled = Array.from(shape.properties.values(), ({ name, shape: inner, constant }) => {
      return [name, constant === undefined ? this.value(inner) : primitiveValue(constant)] as const;
    });
    this.open.delete(shape.token);
    return new Map(filled);
  }

  value(shape: Shape): Value {
    const count = ++this.count;
    switch (shape.kind) {
      case "object":
        return this.open.has(shape.token) ? nullValue() : objectValue(this.properties(shape));
      case "list":
      case "set":
      case "single":
        return tupleValue([this.value(shape.element)].filter(({ kind }) => kind !== "null"));
      case "map":
        return objectValue([["keptAs_written", this.value(shape.element)]]);
      case "union":
        return this.value(shape.members[count % shape.members.length] as Shape);
      case "any":
        return objectValue([["keptAs_written", stringValue(`${count}`)]]);
      case "asset":
      case "archive":
        return capsuleValue(shape.kind === "asset" ? ASSET : ARCHIVE, { from: "path", source: `${count}` });
      case "reference":
        return objectValue([], { urn: `urn:pulumi:s::p::${shape.token}::n`, name: "n", type: shape.token });
      default: {
        const primitive = { string: `s${count}`, number: count + 0.5, integer: count, bool: count % 2 === 0 };
        return primitiveValue(shape.allowed?.[count % shape.allowed.length] ?? primitive[shape.kind]);
      }
    }
  }
}

function expectRoundTrip(type: string, shape: ObjectShape, declared: object | undefined) {
  const diagnostics: Diagnostic[] = [];
  const values = new Filler().properties(shape);
  const wire = overTheWire(toPulumi(values, shape, diagnostics, { source: SOURCE, environment: {} }));
  expect(diagnostics, type).toEqual([]);
  expect([...wire.keys()].sort(), type).toEqual(Object.keys(declared ?? {}).sort());
  const data = (entries: Map<string, Value>) => plain(deepUnmarked(objectValue(entries)));
  expect(data(fromPulumi(wire, shape, { preview: false })), type).toEqual(data(values));
}

describe.each(DOCUMENTS)("%s", async (name, schema, mapping) => {
  const library = new PackageLibrary(
    new FakeSchemas([schema], [mapping]),
    await Plugins.open(project.directory, project.env),
    placeAt(project.directory, project.env),
  );
  const usage = { localNames: [], terraformNames: [name], fits: () => true };
  const found: Package = await library.load(
    descriptorOfSchema((key) => schema[key]),
    usage,
  );
  const named = (section: "resources" | "dataSources", typeOf: (token: string) => string | undefined) => [
    ...found.tokens(section).map((token) => [typeOf(token) ?? "", token]),
    ...Object.entries<Json>(mapping[section] ?? {}).map(([type, { tok }]) => [type, tok]),
  ];

  it("has a name for every resource, and gives every value back", () => {
    expect(found.tokens("resources")).toEqual(Object.keys(schema.resources));
    for (const [type, token] of named("resources", (each) => found.resourceType(each))) {
      // Kubernetes's mapping lists a few types that the package has dropped.
      if (!schema.resources[token]) continue;
      const shape = found.resource(type);
      expect(shape.token, type).toBe(token);
      expectRoundTrip(type, shape.inputs, schema.resources[token].inputProperties);
      expectRoundTrip(type, shape.outputs, schema.resources[token].properties);
    }
    expectRoundTrip("provider", found.provider.inputs, schema.provider.inputProperties);
  });

  // Kubernetes has no data sources, and its mapping holds no Terraform schema.
  if (name === "kubernetes") return;

  it("has a name for every data source, and gives every value back", () => {
    for (const [type, token] of named("dataSources", (each) => found.dataSourceType(each))) {
      const shape = found.dataSource(type);
      expect(shape.token, type).toBe(token);
      expectRoundTrip(type, shape.inputs, schema.functions[token].inputs?.properties);
      expectRoundTrip(type, shape.outputs, schema.functions[token].outputs?.properties);
    }
  });

  it("knows every attribute by Terraform's name, at every depth", () => {
    const missing = (fields: Json, shapes: Shape[], path: string): string[] =>
      Object.entries<Json>(fields).flatMap(([field, { element }]) => {
        const inner = shapes.flatMap((shape) => (shape.kind === "object" && shape.properties.get(field)?.shape) || []);
        if (inner.length === 0) return [`${path}.${field}`];
        return missing(
          element?.resource ?? {},
          inner.map((shape) => ("element" in shape ? shape.element : shape)),
          `${path}.${field}`,
        );
      });
    const lost = [
      ...Object.entries(mapping.provider.resources).map(
        ([type, fields]) => [type, fields, found.resource(type)] as const,
      ),
      ...Object.entries(mapping.provider.dataSources).map(
        ([type, fields]) => [type, fields, found.dataSource(type)] as const,
      ),
    ].flatMap(([type, fields, { inputs, outputs }]) => missing(fields, [inputs, outputs], type));
    expect(lost).toEqual([]);
  });
});

it("has a Terraform provider's names and sets from the provider itself, where the engine offers no mapping", async () => {
  const schema = DOCUMENTS[0]?.[1];
  const environment = { ...project.env, PULUMI_DEBUG_PROVIDERS: "terraform-provider:1" }; // keeps the index out
  const library = new PackageLibrary(
    new FakeSchemas([schema]),
    await Plugins.open(project.directory, environment),
    placeAt(project.directory, environment),
  );
  const found = await library.load(descriptorOfSchema((key) => schema[key]));
  const { properties } = found.resource("openstack_compute_instance_v2").inputs;
  expect(["personality", "vendor_options", "network"].map((name) => properties.get(name))).toMatchObject([
    { pulumiName: "personalities", shape: { kind: "set" } },
    { pulumiName: "vendorOptions", shape: { kind: "single", collection: "set" } },
    { pulumiName: "networks", shape: { kind: "list" } },
  ]);
  library.close();
});

it("the driver gives every type the bridge's token", () => {
  const [, , mapping] = DOCUMENTS[0] ?? [];
  const tokens = new TerraformTokens("openstack", {
    names: (kind: string) => Object.keys(mapping[kind] ?? {}).sort(),
  } as ProviderSchemas);
  for (const kind of ["resources", "dataSources"] as const) {
    const theirs = Object.entries<Json>(mapping[kind]).map(([type, { tok }]) => [type, tok]);
    expect(theirs.length).toBeGreaterThan(50);
    expect(theirs.map(([type]) => [type, tokens.tokenOf(kind, type)])).toEqual(theirs);
  }
});
