// Mocks of Pulumi packages, which are made from a schema alone.
import { expect, test } from "vitest";
import { runSuite } from "../../../src/testing/suite.ts";
import { temporaryDirectory } from "../../support/files.ts";
import { FakeSchemas } from "../../support/schemas.ts";

const string = { type: "string" };
const resource = (more: object = {}) => ({
  inputProperties: { bucketName: string, note: string },
  properties: { bucketName: string, note: string, arn: string, key: { ...string, secret: true } },
  required: ["bucketName", "arn"],
  ...more,
});
const schemaOf = (name: string) => ({
  name,
  version: "1.0.0",
  resources: { [`${name}:index:Bucket`]: resource(), [`${name}:index:Site`]: resource({ isComponent: true }) },
  functions: {
    [`${name}:index:getZone`]: {
      inputs: { properties: { zoneName: string } },
      outputs: { properties: { zoneName: string, zoneId: string }, required: ["zoneId"] },
    },
  },
});

/** The status of each run block, and the summaries of its diagnostics. */
async function verdicts(main: string, tests: string) {
  const directory = temporaryDirectory({ "main.hcl": main, "a.tftest.hcl": tests });
  const never = new AbortController().signal;
  const schemas = new FakeSchemas(["acme", "gcp", "other"].map(schemaOf));
  const environment = { PULUMI_HOME: temporaryDirectory(), PATH: temporaryDirectory() };
  const [file] = await runSuite(
    { projectDirectory: directory, programDirectory: directory, environment, schemas, signal: never },
    { testDirectory: "tests", filters: [], variables: [], interrupts: { stop: never, cancel: never }, tell() {} },
  );
  return file.runs.map(({ status, diagnostics }) => [status, ...diagnostics.map(({ summary }) => summary)].join(": "));
}

const holds = (...conditions: string[]) =>
  conditions.map((condition) => `assert {\ncondition = ${condition}\nerror_message = "No."\n}\n`).join("");

test("resources, data sources and calls in expressions are mocked under their HCL names", async () => {
  const main = `data "acme_zone" "z" { zone_name = "a" }
    resource "acme_bucket" "named" { bucket_name = "given" }
    resource "acme_bucket" "unnamed" {}
    output "inline" { value = provider::acme::get_zone({ zone_name = "b" }) }`;
  const tests = `mock_provider "acme" {
      mock_data "acme_zone" { defaults = { zone_id = "Z1" } }
    }
    run "plan" {
      command = plan
      ${holds('data.acme_zone.z.zone_id == "Z1"', 'output.inline == { zone_name = "b", zone_id = "Z1" }')}
    }
    run "apply" {
      ${holds('acme_bucket.named.bucket_name == "given"', "length(acme_bucket.unnamed.bucket_name) == 8")}
      ${holds("acme_bucket.named.note == null", "issensitive(acme_bucket.named.key)")}
    }`;
  expect(await verdicts(main, tests)).toEqual(["pass", "pass"]);
});

test("a mock provider may have for_each, and may call its package by Terraform's name", async () => {
  const main = `provider "acme" {
      alias    = "by_region"
      for_each = toset(["real"])
    }
    resource "acme_bucket" "b" { provider = acme.by_region["east"] }
    resource "gcp_bucket" "b" {}`;
  const tests = `variables { regions = ["east"] }
    mock_provider "acme" {
      alias    = "by_region"
      for_each = toset(var.regions)
    }
    mock_provider "google" {}
    run "apply" {
      ${holds("length(acme_bucket.b.arn) == 8 && length(gcp_bucket.b.arn) == 8")}
    }`;
  expect(await verdicts(main, tests)).toEqual(["pass"]);
});

test("a real component is not run with a mock provider, which would not reach inside it", async () => {
  const main = 'resource "acme_bucket" "b" {}\nresource "other_site" "s" {}';
  const tests = `mock_provider "acme" {}
    run "overridden" {
      override_resource { target = other_site.s }
    }
    run "real" {}`;
  expect(await verdicts(main, tests)).toEqual(["pass", "error: Mock provider for a real component"]);
});
