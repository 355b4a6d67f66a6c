import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fieldsByPulumiName } from "../../../src/schema/mapping.ts";
import { camelCase, snakeCase } from "../../../src/schema/names.ts";
import { pluralOf } from "../../../src/schema/plural.ts";
import { openPackage } from "../../support/schemas.ts";
import { CLOUD, NATIVE, NIMBUS } from "./packages.ts";

const cloud = await openPackage([CLOUD], [NIMBUS]);
const native = await openPackage([NATIVE, CLOUD]);

function hintOf(lookUp: () => unknown) {
  try {
    return lookUp();
  } catch (cause) {
    return (cause as { diagnostics: { hint: string }[] }).diagnostics[0]?.hint;
  }
}

describe("property names", () => {
  it.each(
    Object.entries({
      HTTPServer: "http_server",
      ipv6Address: "ipv6_address",
      podIPs: "pod_i_ps",
      clusterIP: "cluster_ip",
      S3Bucket: "s3_bucket",
      useIAM2: "use_iam2",
      "the-input": "the-input",
      a_B: "a_b",
    }),
  )("%s is %s", (name, hcl) => {
    expect(snakeCase(name)).toBe(hcl);
  });

  it("keep the bridge's underscores", () => {
    expect(["a_b", "__a_b", "a__b_", "ip_4_a"].map(camelCase)).toEqual(["aB", "__aB", "aB_", "ip4A"]);
  });

  it("have the plurals that Pulumi's inflector gives", () => {
    const recorded = JSON.parse(readFileSync(new URL("../../cases/providers/plurals.json", import.meta.url), "utf8"));
    expect(Object.fromEntries(Object.keys(recorded).map((word) => [word, pluralOf(word)]))).toEqual(recorded);
  });

  it("stay singular beside a sibling that has the plural, and pair up across versions", () => {
    const list = { type: 5 };
    const paired = (fields: object, ...names: string[]) =>
      Object.fromEntries(
        Array.from(
          fieldsByPulumiName(fields, Object.fromEntries(names.map((name) => [name, 0]))),
          ([key, { name }]) => [key, name],
        ),
      );
    const schemas = { tag: list, tags: { type: 6 } };
    expect(paired({ schemas }, "tag", "tags")).toEqual({ tag: "tag", tags: "tags" });
    expect(paired({ schemas, overrides: { tags: { name: "labels" } } }, "tags", "labels")).toEqual({
      tags: "tag",
      labels: "tags",
    });
    expect(paired({ schemas: { rule: list } }, "rule")).toEqual({ rule: "rule" });
  });

  it("do not collide", () => {
    const { properties } = native.resource("native_net__Rule").inputs;
    expect(Array.from(properties.values(), ({ name, pulumiName }) => [name, pulumiName])).toEqual([
      ["podIP", "podIP"],
      ["pod_ip", "podIp"],
    ]);
  });
});

describe("types", () => {
  it("resolve by the mapping first, with Terraform's names, then by the schema, with Pulumi's", () => {
    expect(cloud.resource("nimbus_instance").inputs.properties.get("disk")?.pulumiName).toBe("disks");
    expect(cloud.resource("cloud_compute_server").inputs.properties.get("disks")?.pulumiName).toBe("disks");
    expect(cloud.dataSource("nimbus_image").outputs.properties.get("owner_id")?.shape.kind).toBe("set");
    expect([...cloud.resource("pulumi_providers_cloud").inputs.properties.keys()]).toEqual(["region", "assume_role"]);
  });

  it.each([
    ["native_k8s_io_v1_ingress", "native:k8s.io/v1:Ingress"],
    ["native_appsv1thing", "native:apps/v1:Thing"],
    ["native", "native:index:Native"],
    ["native_pet", "native:index:NativePet"],
    ["native_netrule", "native:index:Netrule"],
    ["native_index__NetRule", "native:index:NetRule"],
  ])("%s is %s", (type, token) => {
    expect(native.resource(type).token).toBe(token);
  });

  it("find data sources with and without get, and functions by position", () => {
    expect(native.dataSource("native_apps_v1_get_thing").token).toBe("native:apps/v1:getThing");
    expect(native.tokens("dataSources").map((token) => native.dataSourceType(token))).toEqual([
      "native_apps_v1_thing",
      "native_list_keys",
      "native_join_all",
    ]);
    expect(native.findProviderFunction("join_all")?.parameters?.map(({ name }) => name)).toEqual(["the_b", "a"]);
    expect([
      ...(native.resource("native_apps_v1_thing").methods.get("get_logs")?.inputs.properties.keys() ?? []),
    ]).toEqual(["max_lines"]);
  });

  it("each have a name that means them alone", () => {
    const tokens = native.tokens("resources");
    expect(tokens.map((token) => native.resource(native.resourceType(token) ?? "").token)).toEqual(tokens);
  });

  it("say what was probably meant", () => {
    expect(hintOf(() => native.resource("native_net_rule"))).toBe(
      'Write "native_net__Rule" or "native_index__NetRule".',
    );
    expect(hintOf(() => cloud.resource("nimbus_instnace"))).toBe('Did you mean "nimbus_instance"?');
    expect(hintOf(() => native.resource("native_thing"))).toBe('Did you mean "native_apps_v1_thing"?');
    expect(hintOf(() => cloud.resource("nimbus_image"))).toBe('"nimbus_image" is a data source: use a data block.');
    expect(() => cloud.resource("constructor")).toThrow('has no resource type "constructor"');
  });

  it("borrow from other packages, whose absence counts only when they do", async () => {
    const disk = native.resource("native_borrower").inputs.properties.get("disk")?.shape;
    expect(disk?.kind === "object" && [...disk.properties.keys()]).toEqual(["size_gb", "volume_id"]);
    const alone = await openPackage([NATIVE]);
    expect(alone.resource("native_apps_v1_thing").inputs.properties.has("tier")).toBe(true);
    expect(() => alone.resource("native_borrower").inputs.properties).toThrow("uses types of cloud/v1.0.0");
  });
});
