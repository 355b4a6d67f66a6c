import { expect, test } from "vitest";
import type { CheckRequest } from "../../../proto/generated/provider.ts";
import { madeUpName } from "../../../src/driver/auto-name.ts";
import { attributesOf } from "../../../src/engine/driver/properties.ts";
import { readSchema } from "../../../src/terraform/schema.ts";
import { evaluated } from "../../support/evaluation.ts";

const REQUEST = { urn: "urn:pulumi:dev::test::acme:index/thing:Thing::web", randomSeed: Buffer.from("seed") };

test.each([
  ["required", "{}", expect.stringMatching(/^web-[\da-f]{7}$/)],
  ["required", '{ name = "written", __hcl = {} }', "written"],
  ["optional", "{}", undefined],
  // The official Go host made up an optional name.
  ["optional", '{ name = "web-0a1b2c3" }', "web-0a1b2c3"],
  ["optional", '{ name = "web-0a1b2c3", __hcl = { madeUpName = true } }', "web-0a1b2c3"],
  ["optional", '{ name = "web-0a1b2c3", __hcl = {} }', undefined],
  ["optional", '{ name = "written" }', undefined],
])("a %s name that is left out, after the inputs %s", (trait, olds, expected) => {
  const schema = readSchema("acme_thing", { fields: [{ name: "name", type: "string", [trait]: true }] });
  const name = madeUpName(REQUEST as unknown as CheckRequest, schema, attributesOf(evaluated(olds)));
  expect(name?.kind === "string" ? name.value : name).toEqual(expected);
});
