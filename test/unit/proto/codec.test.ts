import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as codec from "../../../proto/codec.ts";
import { DeploymentInfo, RegisterResourceRequest } from "../../../proto/generated/resource.ts";

const require = createRequire(import.meta.url);
const { decode, encode, field, message } = codec;

function stubsOf(file: string) {
  return require(`@pulumi/pulumi/proto/${/^(hcl|loader|mapper)$/.test(file) ? "codegen/" : ""}${file}_pb.js`);
}

describe("the generated tables", () => {
  const files = readdirSync(new URL("../../../proto/generated", import.meta.url)).map((name) => name.slice(0, -3));

  test.each(files)("have every field of every message in the stubs of %s", async (file) => {
    const generated = await import(`../../../proto/generated/${file}.ts`);
    const messages = Object.entries(stubsOf(file)).filter(
      ([name, stub]) => generated[name] && typeof stub === "function",
    );
    expect(messages).not.toEqual([]);
    const spelling = (name: string) => name.toLowerCase().replace(/^pb_|(list|map)$/g, "");
    for (const [name, Stub] of messages) {
      const theirs = Object.keys(new Stub().toObject()).map((key) => spelling(key.replace(/(List|Map)$/, "")));
      expect(Object.keys(generated[name].zero()).map(spelling).sort(), name).toEqual(theirs.sort());
    }
  });

  test("write what the stubs read, and read what they write", () => {
    const request = {
      name: "naïve 😀",
      protect: false,
      dependencies: ["b", "a", ""],
      propertyDependencies: new Map([["x", { urns: ["1", "2"] }]]),
      aliases: [{ urn: "old" }, { spec: { name: "n", noParent: true } }],
      sourcePosition: { uri: "file:///a", line: 70_000, column: 1 },
    };
    const stub = stubsOf("resource").RegisterResourceRequest.deserializeBinary(
      encode(RegisterResourceRequest, request),
    );
    expect(stub.toObject()).toMatchObject({
      name: request.name,
      dependenciesList: request.dependencies,
      propertydependenciesMap: [["x", { urnsList: ["1", "2"] }]],
      aliasesList: [{ urn: "old" }, { spec: { name: "n", noparent: true } }],
      sourceposition: request.sourcePosition,
    });
    expect([stub.hasProtect(), stub.hasRetainondelete()]).toEqual([true, false]);
    const back = decode(RegisterResourceRequest, stub.serializeBinary());
    expect(back).toMatchObject({ ...request, retainOnDelete: undefined, type: "" });
  });

  test("read packed enumerations, also numbers from a newer engine, and negative integers", () => {
    const stub = new (stubsOf("resource").DeploymentInfo)().setSupportedfeaturesList([3, 999]).setParallel(-1);
    expect(decode(DeploymentInfo, stub.serializeBinary())).toMatchObject({
      supportedFeatures: ["RESOURCE_MONITOR_FEATURE_ALIAS_SPECS", "UNRECOGNIZED"],
      parallel: -1,
    });
  });
});

describe("a message", () => {
  const Sample = message({
    text: field(1, codec.string),
    count: field(2, codec.integer),
    ratio: field(300, codec.double),
    names: codec.map(4, codec.string),
  });

  test("round-trips", () => {
    const text = fc.string({ unit: "binary", maxLength: 400, size: "max" });
    const key = fc.oneof(fc.constantFrom("", "__proto__", "constructor"), fc.string());
    const names = fc.array(fc.tuple(key, text)).map((entries) => new Map(entries));
    const samples = fc.record(
      { text, count: fc.maxSafeInteger(), ratio: fc.double(), names },
      { noNullPrototype: true },
    );
    fc.assert(
      fc.property(samples, (sample) => void expect(decode(Sample, encode(Sample, sample))).toEqual(sample)),
      { seed: 1 },
    );
  });

  test("skips fields that it does not know", () => {
    const bytes = encode(Sample, { text: "a", count: 7, ratio: 0.5 });
    expect(decode(message({ count: field(2, codec.integer) }), bytes)).toEqual({ count: 7 });
    expect(decode(codec.Empty, bytes)).toEqual({});
  });

  test("that is cut short is refused", () => {
    expect(() => decode(Sample, encode(Sample, { text: "hello" }).subarray(0, -1))).toThrow("ends too early");
  });
});
