import { expect, test } from "vitest";
import { buildTable, documentInMemory } from "../../../src/schema/index/document.ts";
import { PROVIDER_SECTIONS, ProviderSchemas } from "../../../src/schema/provider-schemas.ts";
import { terraformPackageSchema } from "../../../src/schema/terraform-package-schema.ts";
import type { FieldSpec } from "../../../src/terraform/schema.ts";
import type { Json } from "../../support/project.ts";

const text = (name: string, traits: Partial<FieldSpec> = { optional: true }): FieldSpec => ({
  name,
  type: "string",
  ...traits,
});
const blocks = (name: string, ...fields: FieldSpec[]): FieldSpec => ({ name, isBlock: true, nesting: "list", fields });

function schemaOf(provider: object): Json {
  const bytes = Buffer.from(JSON.stringify(provider));
  const schemas = new ProviderSchemas(documentInMemory(bytes, buildTable(bytes, PROVIDER_SECTIONS)));
  const parameter = { name: "acme", version: "2.0.0", value: Buffer.from("{}") };
  return JSON.parse(terraformPackageSchema({ name: "hcl-provider", version: "1.0.0" }, parameter, "a/acme", schemas));
}

test("properties keep Terraform's names, but for those that Pulumi keeps to itself", () => {
  const fields: FieldSpec[] = [
    text("id", { required: true }),
    text("name", { required: true }),
    text("urn", { computed: true }),
    text("pulumi"),
    text("api_key", { computed: true, sensitive: true }),
    text("pw_wo", { optional: true, writeOnly: true }),
    { name: "body", type: "dynamic", optional: true },
  ];
  const { resources, functions, provider } = schemaOf({
    settings: { fields: [text("version"), text("base_url", { required: true })] },
    resources: { acme_big_thing: { fields } },
    dataSources: { acme_big_thing: { fields } },
  });
  const resource = resources["acme:index/bigThing:BigThing"];
  const [string, secret, any] = [{ type: "string" }, { type: "string", secret: true }, { $ref: "pulumi.json#/Any" }];
  expect(resource.inputProperties).toEqual({ id: string, name: string, pw_wo: secret, body: any });
  expect(resource.requiredInputs).toEqual(["id"]);
  expect(resource.properties).toEqual({ name: string, api_key: secret, body: any });
  expect(functions["acme:index/getBigThing:getBigThing"].outputs.required).toEqual(["id", "name", "urn", "api_key"]);
  expect(provider).toEqual({ inputProperties: { base_url: string }, properties: { base_url: string } });
});

test("a recursive type that is spelled out has one type for each level", () => {
  const level = (depth: number): FieldSpec[] =>
    depth === 0 ? [text("match")] : ["and", "or", "not"].map((name) => blocks(name, ...level(depth - 1)));
  const { types } = schemaOf({ resources: { acme_rule: { fields: level(6) } } });
  expect(Object.keys(types)).toHaveLength(6);
});

test("a nested type does not take the name of a resource", () => {
  const { resources } = schemaOf({
    resources: { acme_bucket: { fields: [blocks("policy", text("v"))] }, acme_bucket_policy: { fields: [] } },
  });
  expect(resources["acme:index/bucket:Bucket"].inputProperties.policy).toEqual({
    type: "array",
    items: { $ref: "#/types/acme:index/bucketPolicyV2:BucketPolicyV2" },
  });
});
