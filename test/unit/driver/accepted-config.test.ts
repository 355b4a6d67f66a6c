import { expect, test } from "vitest";
import { acceptedConfig } from "../../../src/driver/accepted-config.ts";
import { conform } from "../../../src/terraform/conform.ts";
import { toTerraformJson } from "../../../src/terraform/json.ts";
import { type ProviderCalls, type ProviderDiagnostic, Refused } from "../../../src/terraform/provider.ts";
import { type FieldSpec, readSchema } from "../../../src/terraform/schema.ts";
import { decodedJson } from "../../../src/terraform/state.ts";
import { nullValue } from "../../../src/values/build.ts";
import type { Value } from "../../../src/values/value.ts";
import type { Json } from "../../support/project.ts";

const optional = (name: string): FieldSpec => ({ name, type: "string", optional: true });
const schema = readSchema("acme_disk", {
  fields: [
    { name: "name", type: "string", required: true },
    optional("zone"),
    optional("zone_id"),
    { name: "part", isBlock: true, nesting: "list", fields: [optional("size")] },
  ],
});
const plain = (config: Value): Json => JSON.parse(toTerraformJson(config, schema.type));

test("an imported object's arguments lose only the optional ones that the provider refuses", async () => {
  const diagnostics: ProviderDiagnostic[] = [];
  async function validate(_: string, config: Value) {
    const { zone, zone_id, part } = plain(config);
    const paths = [
      ["name"],
      ...(zone && zone_id ? [["zone"], ["zone_id"]] : []),
      ...(part[1].size === "0" ? [["part", 1, "size"]] : []),
    ];
    for (const path of paths) diagnostics.push({ severity: "error", summary: "Refused", detail: "", path });
    throw new Refused();
  }
  const state = { name: "n", zone: "a", zone_id: "1", part: [{ size: "8" }, { size: "0" }] };
  const config = conform(decodedJson(JSON.stringify(state)) ?? nullValue(), schema, () => {});
  const accepted = await acceptedConfig({ schema, diagnostics, validate } as unknown as ProviderCalls, config);
  expect(plain(accepted)).toEqual({ ...state, zone_id: null, part: [{ size: "8" }, { size: null }] });
  expect(diagnostics).toEqual([]);
});
