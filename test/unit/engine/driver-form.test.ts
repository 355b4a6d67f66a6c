// The stored form of a Terraform provider's objects.
import { expect, test } from "vitest";
import { attributesIn, isDriverState, storedObjectIn, toOutputs } from "../../../src/engine/driver/outputs.ts";
import { conform } from "../../../src/terraform/conform.ts";
import { toTerraformJson } from "../../../src/terraform/json.ts";
import { readSchema } from "../../../src/terraform/schema.ts";
import { isMapping } from "../../../src/values/inspect.ts";
import { isSensitive } from "../../../src/values/marking.ts";
import { memberAt } from "../../../src/values/paths.ts";
import { evaluated } from "../../support/evaluation.ts";
import { overTheWire } from "../../support/fake-monitor.ts";
import { plain } from "../../support/schemas.ts";

const SCHEMA = readSchema("acme_thing", {
  version: 2,
  fields: [
    { name: "serial", type: "number" },
    { name: "tags", type: ["map", "string"] },
    { name: "any", type: "dynamic" },
    { name: "rule", isBlock: true, nesting: "set", fields: [{ name: "port", type: "number" }] },
  ],
});

function stored(text: string) {
  const value = conform(evaluated(text), SCHEMA, (path, complaint) => expect.fail(`${path} ${complaint}`));
  const object = { value, private: Buffer.from("kept") };
  return { value, outputs: overTheWire(toOutputs(object, SCHEMA, "example.com/acme/acme")) };
}

test("an object is stored under Terraform's names, with notes for what JSON loses", () => {
  const { outputs } = stored('{ serial = 9007199254740993, any = toset(["a"]), rule = [{ port = 80 }] }');
  expect(plain(outputs)).toMatchObject({
    serial: "9007199254740993",
    any: ["a"],
    rule: [{ port: 80 }],
    __hcl: {
      format: 1,
      provider: "example.com/acme/acme",
      type: "acme_thing",
      schemaVersion: 2,
      types: JSON.stringify({ any: '["set","string"]', serial: "number" }),
    },
  });
  expect(Buffer.from(storedObjectIn(outputs).private).toString()).toBe("kept");
});

test.each([
  "{}",
  "{ serial = 0.1, tags = {}, any = [] }",
  "{ rule = [{ port = 9007199254740993 }, { port = 1 }] }",
  '{ tags = { "4dabf18193072939515e22adb298388d" = "a", __proto__ = "b", constructor = "c" } }',
  '{ any = { "é" = tomap({ a = 123456789012345678901234567890 }), b = tostring(null), c = [1, "1", null] } }',
  "{ any = tostring(null) }",
])("%s comes back whole, with and without its schema", (text) => {
  const { value, outputs } = stored(text);
  const json = toTerraformJson(value, SCHEMA.type);
  expect(toTerraformJson(attributesIn(outputs, SCHEMA), SCHEMA.type)).toBe(json);
  expect(storedObjectIn(outputs).json).toBe(json);
});

test("a note that has a secret's keys is a secret", () => {
  const types = (text: string) => memberAt(stored(text).outputs.get("__hcl"), "types") ?? expect.fail("no types");
  expect(isSensitive(types("{ any = { inner = sensitive({ hush = 1 }) } }"))).toBe(true);
  expect(isSensitive(types('{ any = { shown = 1 }, tags = sensitive({ hush = "a" }) }'))).toBe(false);
});

test("a later format is refused", () => {
  const notes = evaluated("{ __hcl = { format = 2, schemaVersion = 0 } }");
  expect(() => isDriverState(isMapping(notes) ? notes.entries : new Map())).toThrow(/newer version of pulumi-hcl/);
});
