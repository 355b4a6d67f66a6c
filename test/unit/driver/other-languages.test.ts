import { expect, test } from "vitest";
import type { CheckRequest } from "../../../proto/generated/provider.ts";
import { configurationFromOtherLanguage, withIgnoredPaths } from "../../../src/driver/other-languages.ts";
import { attributesOf } from "../../../src/engine/driver/properties.ts";
import { encodeProperties } from "../../../src/engine/encode.ts";
import { toTerraformJson } from "../../../src/terraform/json.ts";
import { type FieldSpec, readSchema } from "../../../src/terraform/schema.ts";
import { decodedJson } from "../../../src/terraform/state.ts";
import { nullValue } from "../../../src/values/build.ts";

const arn: FieldSpec = { name: "arn", type: "string", computed: true };
const size: FieldSpec = { name: "size", type: "string", optional: true, computed: true };
const schema = readSchema("acme_disk", {
  fields: [arn, size, { name: "part", isBlock: true, nesting: "list", fields: [arn, size] }],
});
const wire = (object: object) => encodeProperties(attributesOf(decodedJson(JSON.stringify(object)) ?? nullValue()));

test("a planned value that ignoreChanges has copied from HCL's inputs is not taken for a written one", () => {
  const planned = { size: "8", part: [{ arn: "a", size: "1" }] };
  const olds = wire({ ...planned, __hcl: { format: 1, configured: { size: null, part: [{ size: "1" }] } } });
  const configOf = (news: object) => {
    const request = { news: wire(news), olds, oldOutputs: wire({}) } as CheckRequest;
    return JSON.parse(toTerraformJson(configurationFromOtherLanguage(request, schema, () => {}).config, schema.type));
  };
  const part = (written: string) => ({ arn: null, size: written });
  expect(configOf(planned)).toEqual({ arn: null, size: null, part: [part("1")] });
  expect(configOf({ size: "9", part: [...planned.part, { size: "2" }] })).toEqual({
    arn: null,
    size: "9",
    part: [part("1"), part("2")],
  });
});

test("a wildcard, or every argument, ignores all", () => {
  expect(withIgnoredPaths([], ["*"], schema)).toBe("all");
  expect(withIgnoredPaths([], ["size", "part"], schema)).toBe("all");
  expect(withIgnoredPaths([], ["size", "part[0].size"], schema)).toEqual([["size"], ["part", 0, "size"]]);
});
