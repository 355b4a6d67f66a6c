import { expect, it } from "vitest";
import { signatureOf } from "../../../src/component/signature.ts";
import { loadProgram } from "../../../src/config/load.ts";
import { describeError } from "../../../src/host/describe-error.ts";
import type { PackagedModule } from "../../../src/runtime/core/run-settings.ts";
import { objectValue, unknownValue } from "../../../src/values/build.ts";
import { isSensitive } from "../../../src/values/marking.ts";
import { constructed, literal, shownProperties } from "../../support/components.ts";
import { FakeMonitor } from "../../support/fake-monitor.ts";
import { temporaryDirectory } from "../../support/files.ts";

const TEXT = { type: "string" };
const SCHEMA = {
  name: "cloud",
  version: "1.0.0",
  provider: { inputProperties: { region: TEXT, accessKey: TEXT } },
  resources: { "cloud:index:Disk": {} },
};

const MODULE = `
provider "cloud" {
  alias      = "own"
  region     = "north"
  access_key = "default"
}
resource "cloud_disk" "a" {}
resource "cloud_disk" "b" { provider = cloud.own }
resource "cloud_disk" "c" { provider = cloud.far }
`;

function open(module = MODULE, preview = false) {
  const directory = temporaryDirectory({ "main.hcl": module });
  const fetched = { source: "./net" };
  const packaged: PackagedModule = { load: (loading) => loadProgram({ ...loading, directory, fetched }) };
  const schemas = { getSchema: async () => Buffer.from(JSON.stringify(SCHEMA)), getMapping: async () => undefined };
  const monitor = new FakeMonitor({ preview });
  return {
    monitor,
    settings: monitor.settings(directory, { packaged, schemas, environment: { PULUMI_HOME: directory } }),
  };
}

it("has a field for each configuration, and requires those that have no block", async () => {
  const { providers } = await signatureOf(open(`${MODULE}variable "provider_config" {}`).settings);
  expect(providers?.field).toMatchObject({ pulumiName: "pulumiProviderConfig", required: true, secret: true });
  expect(providers?.field.type.fields.map(({ pulumiName, required }) => [pulumiName, required])).toEqual([
    ["cloud", false],
    ["cloudOwn", false],
    ["cloudFar", true],
  ]);
  expect((await signatureOf(open('resource "terraform_data" "a" {}').settings)).inputs.fields).toEqual([]);
});

it("lays the caller's settings over a block's, as secrets, and leaves the rest to the engine", async () => {
  const { monitor, settings } = open();
  await constructed(
    settings,
    literal('{ providerConfig = { cloudOwn = { access_key = "k" }, cloudFar = {} } }').entries,
  );
  const { inputs, urn } = monitor.registration("it-own");
  expect(shownProperties(inputs)).toBe(shownProperties(literal('{ accessKey = "k", region = "north" }').entries));
  expect([...inputs].filter(([, value]) => isSensitive(value)).map(([name]) => name)).toEqual(["accessKey"]);
  expect(isSensitive(objectValue(monitor.registration("it").inputs))).toBe(true);
  expect(monitor.registration("it-a").provider).toBeUndefined();
  expect(monitor.registration("it-b").provider).toContain(urn);
  expect(monitor.registration("it-c").provider).toContain(monitor.registration("it-far").urn);
});

it("previews with settings that are not known yet", async () => {
  const { monitor, settings } = open(MODULE, true);
  await constructed(settings, new Map([["providerConfig", unknownValue()]]));
  expect(monitor.registration("it-far").inputs.get("region")?.kind).toBe("unknown");
  expect(monitor.registration("it-a").provider).toContain(monitor.registration("it-cloud").urn);
});

it.each([
  ["null", /needs the provider configuration cloud.far.*Set providerConfig.cloudFar/s],
  ['"s3cret"', /providerConfig must be an object/],
  ['{ cloudFar = "s3cret" }', /providerConfig.cloudFar must be a provider resource or an object/],
  ["{ cloudFar = {}, clod = {} }", /no provider configuration "clod".*takes cloud, cloudOwn, cloudFar/s],
  ['{ cloudFar = { acces_key = "s3cret" } }', /providerConfig.cloudFar.*acces_key/s],
])("refuses %s before it registers anything", async (given, message) => {
  const { monitor, settings } = open();
  const text = await constructed(settings, literal(`{ providerConfig = ${given} }`).entries).catch(describeError);
  expect(text).toMatch(message);
  expect(text).not.toContain("s3cret");
  expect(monitor.registrations).toEqual([]);
});
