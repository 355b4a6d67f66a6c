// What goes into state. A change here must come with a migration.
import { expect, test } from "vitest";
import { encodeJson } from "../../../src/functions/codecs/json-encode.ts";
import { goHostType } from "../../../src/runtime/blocks/modules/go-host-type.ts";
import { run } from "./run-helper.ts";

async function stored(input: string) {
  const { monitor } = await run(`resource "terraform_data" "a" { input = ${input} }
    output "same" { value = terraform_data.a.output == ${input} }`);
  expect(monitor.stackOutputs?.get("same")).toMatchObject({ value: true });
  return JSON.parse(encodeJson(monitor.registration("a").inputs.get("input")));
}

test.for([
  ["null", null],
  ["tostring(null)", { type: '"string"', value: null }],
  ["toset([2, 0.1])", { type: '["set","number"]', value: [0.1, 2] }],
  [
    '{ "9" = [], "10" = tomap({ a = true }), "<" = 1 }',
    {
      type: '["object",{"10":["map","bool"],"9":["tuple",[]],"\\u003c":"number"}]',
      value: { 9: [], 10: { a: true }, "<": 1 },
    },
  ],
  ["12345678901234567890123", { type: '"number"', value: "12345678901234567890123" }],
  [
    'tomap({ "4dabf18193072939515e22adb298388d" = 1 })',
    {
      type: '["map","number"]',
      value: { "4dabf18193072939515e22adb298388d_": 1 },
    },
  ],
])("terraform_data stores %s and reads it back", async ([input, expected]) => {
  expect(await stored(input)).toEqual(expected);
});

test("logical names", async () => {
  const { names } = await run({
    "main.hcl": `module "a" {\n source = "./m"\n for_each = toset(["q\\"\\u0001\\u00a0é"])\n}
      module "b" {\n source = "./m"\n pulumi { name = "chosen" }\n}`,
    "m/main.hcl": 'resource "terraform_data" "r" { count = 1 }',
  });
  const keyed = String.raw`a["q\"\x01\u00a0é"]`;
  expect(names.sort()).toEqual([keyed, `${keyed}.r[0]`, "chosen", "chosen.r[0]"]);
});

test.for([
  ["./modules/my-net", "MyNet"],
  ["../dns_zone/", "DnsZone"],
  ["terraform-aws-modules/vpc/aws", "Vpc"],
  ["registry.example.com/acme/key-vault/azurerm", "KeyVault"],
  ["terraform-aws-modules/iam/aws//modules/iam-role", "IamRole"],
  ["git::https://example.com/acme/net.v2.git?ref=a/b", "NetV2"],
  ["git@example.com:net.git", "Net"],
  ["github.com/acme/edge", "Edge"],
])("the Go host's type for %s", ([source, name]) => {
  expect(goHostType(source)).toBe(`components:index:${name}`);
});
