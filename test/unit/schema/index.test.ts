import { readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { PackageLibrary } from "../../../src/packages/library.ts";
import { Plugins } from "../../../src/packages/plugins.ts";
import type { PackageDescriptor } from "../../../src/schema/descriptor.ts";
import { buildTable, documentInMemory } from "../../../src/schema/index/document.ts";
import { temporaryDirectory, writeFiles } from "../../support/files.ts";
import { FakeSchemas, placeAt } from "../../support/schemas.ts";
import { CLOUD, NIMBUS } from "./packages.ts";

describe("scanning", () => {
  const awkward = fc.string({
    unit: fc.constantFrom('"', "\\", "{", "}", "[", ",", "é", "a".repeat(23)),
    maxLength: 12,
  });
  const members = fc.dictionary(awkward, fc.oneof(awkward, fc.jsonValue({ maxDepth: 2 }), fc.array(awkward)));

  it("finds what JSON.parse finds", () => {
    const property = fc.property(members, members, fc.constantFrom(0, 2), (types, others, indent) => {
      const bytes = Buffer.from(JSON.stringify({ ...others, types }, null, indent));
      const expected = JSON.parse(bytes.toString());
      const document = documentInMemory(bytes, buildTable(bytes, new Set(["types"])));
      const read = (section: string) =>
        Object.fromEntries(document.names(section).map((name) => [name, document.get(section, name) ?? null]));
      expect([read(""), read("types")]).toEqual([expected, expected.types]);
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  it("refuses a document that is cut off anywhere", () => {
    const bytes = Buffer.from('{"a": "x\\"y", "types": {"b": [1, {"c": 2}]}, "d": 3}');
    for (let end = 0; end < bytes.length; end++)
      expect(() => buildTable(bytes.subarray(0, end), new Set(["types"]))).toThrow();
  });
});

describe("the index", () => {
  const PLUGIN = "plugins/resource-cloud-v1.0.0/pulumi-resource-cloud";
  const BOTH = ["schema cloud@1.0.0", "mapping nimbus"];

  function machine(environment = {}, files = {}) {
    const home = temporaryDirectory({ [PLUGIN]: "one", ...files });
    const directory = join(home, "hcl", "schemas");
    /** Gives what the engine was asked for. */
    async function run(
      descriptor: PackageDescriptor = { name: "cloud", version: "1.0.0" },
      mappings = [NIMBUS],
      schema: object = CLOUD,
    ) {
      const source = new FakeSchemas([schema], mappings);
      const all = { PULUMI_HOME: home, ...environment };
      const library = new PackageLibrary(source, await Plugins.open(home, all), placeAt(home, all));
      expect((await library.load(descriptor)).resource("cloud_compute_server").inputs.properties.has("disks")).toBe(
        true,
      );
      library.close();
      return source.requests;
    }
    const entry = () => join(directory, readdirSync(directory).find((name) => name.includes("schema")) ?? "");
    return { home, directory, run, entry };
  }

  it("is built once, also by two runs at a time", async () => {
    const { run, directory } = machine();
    expect(new Set((await Promise.all([run(), run()])).flat())).toEqual(new Set(BOTH));
    expect(await run()).toEqual([]);
    expect(readdirSync(directory)).toHaveLength(2);
  });

  it.each([
    ["emptied", (path: string) => truncateSync(path, 0)],
    ["cut off", (path: string) => truncateSync(path, statSync(path).size - 300)],
    [
      "changed and still JSON",
      (path: string) => writeFileSync(path, readFileSync(path, "utf8").replace("disks", "desks")),
    ],
  ])("is rebuilt when %s", async (_, damage) => {
    const { run, entry } = machine();
    await run();
    damage(entry());
    expect([await run(), await run()]).toEqual([["schema cloud@1.0.0"], []]);
  });

  it("is dropped when the disk has lost part of it", async () => {
    const { run, entry } = machine();
    await run();
    const { atime, mtime } = statSync(entry());
    writeFileSync(entry(), readFileSync(entry(), "utf8").replace('"disks"', "\0".repeat(7)));
    utimesSync(entry(), atime, mtime);
    await expect(run()).rejects.toThrow("Damaged schema index");
    expect(await run()).toEqual(["schema cloud@1.0.0"]);
  });

  it("follows a plugin that is installed again, and a newer one's mapping", async () => {
    const { run, home } = machine();
    await run();
    writeFiles(home, { [PLUGIN]: "another" });
    expect(await run()).toEqual(BOTH);
    writeFiles(home, { "plugins/resource-cloud-v2.0.0/pulumi-resource-cloud": "" });
    expect(await run()).toEqual(["mapping nimbus"]);
  });

  it("asks only once for the mapping of a package that merely looks bridged", async () => {
    const { run } = machine();
    const schema = { ...CLOUD, attribution: undefined };
    expect(await run(undefined, [], schema)).toEqual(["schema cloud@1.0.0", "mapping cloud"]);
    expect(await run(undefined, [], schema)).toEqual([]);
  });

  it("does not remember that a bridged package had no mapping", async () => {
    const { run } = machine();
    await run(undefined, []);
    expect(await run()).toEqual(["mapping nimbus"]);
  });

  it.each([
    ["has no version", {}, {}, undefined],
    ["is attached", { PULUMI_DEBUG_PROVIDERS: "a:1,cloud:2" }, {}, "1.0.0"],
    [
      "states no version",
      {},
      { "Pulumi.yaml": "plugins:\n  providers: [{name: cloud, path: bin}]", "bin/pulumi-resource-cloud": "" },
      "1.0.0",
    ],
    ["runs from source", {}, { "Pulumi.yaml": "packages:\n  cloud: ./cloud\n" }, "1.0.0"],
  ])("never serves a plugin that %s", async (_, environment, files, version) => {
    const { run } = machine(environment, files);
    await run({ name: "cloud", version });
    expect((await run({ name: "cloud", version }))[0]).toBe("schema cloud");
  });

  it("is done without where it cannot be written", async () => {
    expect(await machine({}, { hcl: "a file" }).run()).toEqual(BOTH);
  });
});
