// The examples whose providers run here are deployed. The others go as far as their schemas, or their syntax, allow.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadProgram } from "../../src/config/load.ts";
import { runProgram } from "../../src/runtime/program.ts";
import { ROOT, TOOLS_BIN } from "../../tools/project.mjs";
import { FakeMonitor } from "../support/fake-monitor.ts";
import { createProject, type Json } from "../support/project.ts";
import { FakeSchemas, plain } from "../support/schemas.ts";

const example = (name: string) => join(ROOT, "examples", name);

async function againstFakeEngine(name: string, schema: Json) {
  const { directory, env } = await createProject({}, { copy: example(name), stack: false });
  const monitor = new FakeMonitor();
  const settings = monitor.settings(directory, { schemas: new FakeSchemas([schema]), environment: env });
  expect(await runProgram(settings)).toMatchObject({ diagnostics: [], failed: false });
  return monitor;
}

it("deploys terraform-provider", async () => {
  const project = await createProject({}, { copy: example("terraform-provider"), providers: ["time"] });
  await project.up();
  const released = new Date(project.resource("released").outputs.rfc3339);
  const { released_on, support_ends } = await project.outputs();
  expect(released_on).toBe(released.toLocaleDateString("en", { weekday: "long", timeZone: "UTC" }));
  expect(Math.round((Date.parse(support_ends) - released.getTime()) / (30.44 * 86_400_000))).toBe(18);
});

it("runs kubernetes against the real schema", async () => {
  const schema = JSON.parse(readFileSync(join(TOOLS_BIN, "kubernetes-schema.json"), "utf8"));
  const { registrations } = await againstFakeEngine("kubernetes", schema);
  expect(registrations.flatMap(({ inputs }) => plain(inputs).kind ?? [])).toEqual([
    "ConfigMap",
    "Deployment",
    "Service",
  ]);
});

it("runs random-pet against a model-written excerpt of its schema", async () => {
  const properties = { prefix: { type: "string" }, length: { type: "integer" } };
  const monitor = await againstFakeEngine("random-pet", {
    name: "random",
    version: "4.18.0",
    meta: { moduleFormat: "(.*)(?:/[^/]*)" },
    attribution: "This Pulumi package is based on the [`random` Terraform Provider](https://example.com).",
    resources: { "random:index/randomPet:RandomPet": { properties, inputProperties: properties } },
  });
  expect(plain(monitor.registration("server").inputs)).toEqual({ prefix: "ops", length: 3 });
  expect(plain(monitor.stackOutputs ?? new Map())).toEqual({ server_name: "server-id" });
});

it("finds nothing wrong with aws-web-server", async () => {
  const directory = example("aws-web-server");
  const context = { baseDirectory: directory, preview: true, startedAt: new Date() };
  const { tree, diagnostics } = await loadProgram({ directory, context });
  expect([diagnostics, tree.module.resources.size]).toEqual([[], 3]);
});
