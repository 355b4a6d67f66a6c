import fc from "fast-check";
import { expect, test } from "vitest";
import { formatAddress, type InstanceAddress } from "../../../src/config/instance-address.ts";
import { type CheckpointResource, checkpointProperties, checkpointValue } from "../../../src/engine/checkpoint.ts";
import { Addresses } from "../../../src/export/addresses.ts";
import { exportedOutputs } from "../../../src/export/outputs.ts";
import { RECORD_TYPE, recordOutputs } from "../../../src/runtime/blocks/registration/instance-names.ts";
import { logicalName } from "../../../src/runtime/core/logical-names.ts";
import { MODULE_TYPE, STACK_TYPE, stackUrn, urnUnder } from "../../../src/runtime/core/urn.ts";
import { readStateFile } from "../../../src/terraform/state-file.ts";
import { sensitivePathsIn, writeStateFile } from "../../../src/terraform/state-writer.ts";
import { objectValue, setValue, stringValue, tupleValue, unknownValue } from "../../../src/values/build.ts";
import { withMarks } from "../../../src/values/marking.ts";
import { SENSITIVE } from "../../../src/values/marks.ts";
import { DYNAMIC, listType, mapType, objectType, STRING, setType } from "../../../src/values/type.ts";
import { typeToJson } from "../../../src/values/type-json.ts";
import type { Value } from "../../../src/values/value.ts";

const STACK: CheckpointResource = { urn: stackUrn("p", "s"), type: STACK_TYPE, custom: false };

/** The stack, the modules along an address, and the resource at it. */
function resourcesAt(address: InstanceAddress, moduleType = MODULE_TYPE) {
  const resources = [STACK];
  for (const [depth, step] of address.entries()) {
    const parent = resources.at(-1)?.urn ?? "";
    const type = step.type ? "a:index/b:B" : moduleType;
    const urn = urnUnder(parent, [type], logicalName(address.slice(0, depth + 1)));
    resources.push({ urn, type, parent, custom: step.type !== undefined });
  }
  return resources;
}

function addressAmong(resources: CheckpointResource[]) {
  return new Addresses(resources, new Map()).of(resources.at(-1)?.urn ?? "", "a_b");
}

const key = fc.oneof(
  fc.constant(undefined),
  fc.nat(),
  fc.constantFrom('a"].b["', "a::b", "${x}", "%{y}", "\x07\x00"),
  fc.string({ unit: "binary" }).map((text) => text.normalize()),
);
const step = fc.record({ name: fc.constantFrom("a", "b-c", "_é"), key });
const address = fc
  .tuple(fc.array(step, { maxLength: 3 }), step)
  .map(([modules, last]): InstanceAddress => [...modules, { ...last, type: "a_b" }]);

test("every address survives the way through a name in the stack and the state file", () => {
  fc.assert(
    fc.property(address, (written) => {
      const instance = {
        ...{ address: addressAmong(resourcesAt(written)) ?? [], provider: { source: "h/n/a" }, dependencies: [] },
        ...{ object: { schemaVersion: 0, json: "{}", sensitivePaths: [] }, isTainted: false, isDeposed: false },
      };
      const text = writeStateFile({ lineage: "", serial: 1, instances: [instance], outputs: new Map() });
      expect(readStateFile(text, "state").map((each) => formatAddress(each.address))).toEqual([formatAddress(written)]);
    }),
  );
});

test("a part of a component has no address", () => {
  expect(addressAmong(resourcesAt([{ name: "c" }, { type: "a_b", name: "r" }], "acme:index:Thing"))).toBeUndefined();
});

test("a renumbered instance has its real key, and the object that it displaced is an old one", () => {
  const urnOf = (key: number) =>
    resourcesAt([
      { name: "m", key },
      { type: "a_b", name: "n" },
    ]).at(-1)?.urn ?? "";
  const outputs = checkpointProperties(recordOutputs(new Map([[urnOf(0), urnOf(1)]])));
  const record = { urn: urnUnder(STACK.urn, [RECORD_TYPE], "r"), type: RECORD_TYPE, custom: false, outputs };
  const addresses = new Addresses([record], new Map());
  expect(
    [0, 1, 2].map(urnOf).map((urn) => [formatAddress(addresses.of(urn, "a_b") ?? []), addresses.isDisplaced(urn)]),
  ).toEqual([
    ["module.m[0].a_b.n", true],
    ["module.m[0].a_b.n", false],
    ["module.m[2].a_b.n", false],
  ]);
});

test("a sensitive path steps into a map by index, into an object by name, and not into a set", () => {
  const secret = withMarks(stringValue("s"), SENSITIVE);
  const value = objectValue(Object.entries({ map: objectValue([["k", secret]]), set: tupleValue([secret]) }));
  const type = objectType(new Map(Object.entries({ map: mapType(STRING), set: setType(STRING) })));
  expect(sensitivePathsIn(value, type)).toEqual([
    [
      { type: "get_attr", value: "map" },
      { type: "index", value: { value: "k", type: "string" } },
    ],
    [{ type: "get_attr", value: "set" }],
  ]);
});

test.each<[string, Value | undefined, unknown, boolean]>([
  ["the same value", setValue(STRING, [stringValue("a")]), ["set", "string"], true],
  ["another value", setValue(STRING, [stringValue("edited")]), ["set", "string"], true],
  ["an unknown list", unknownValue(listType(DYNAMIC)), ["list", "string"], true],
  ["a tuple with an unknown", tupleValue([unknownValue()]), ["tuple", ["string"]], true],
  ["an unknown of no type", unknownValue(), ["tuple", ["string"]], false],
  ["no program", undefined, ["tuple", ["string"]], false],
])("a stored output keeps its value, and takes its type from %s", (_, model, type, isTyped) => {
  const { values, untyped } = exportedOutputs({ o: ["a"] }, undefined, new Map(model && [["o", model]]));
  const value = values.get("o") ?? unknownValue();
  expect([checkpointValue(value), typeToJson(value.type), untyped]).toEqual([["a"], type, isTyped ? [] : ["o"]]);
});
