// Runs the recorded programs of test/cases/providers through the real CLI and the driver.
import { basename } from "node:path";
import { test } from "vitest";
import { createDriverProject, forgetSchemas, type ProviderName } from "./driver.ts";
import { CASE_PROJECT, runCase } from "./program-cases.ts";
import type { Json } from "./project.ts";
import { casesIn } from "./recorded-cases.ts";

/** The probes' switch that stands for a new release, with other schemas. */
const NEW_RELEASE = "v1";

/** Declares a test for one in every `parts` cases, so that several files can share the work. */
export function testProviderCases(part: number, parts: number) {
  const cases = casesIn("providers").filter(({ steps }) => steps !== undefined);
  for (const recorded of cases.filter((_, position) => position % parts === part - 1)) {
    test(recorded.name, () => runProviderCase(recorded));
  }
}

async function runProviderCase(recorded: Json) {
  const providers = Object.keys(recorded.providers ?? {}).map((source) => basename(source) as ProviderName);
  const project = await createDriverProject({}, providers, CASE_PROJECT);
  await runCase(project, recorded, ({ files = {} }) => NEW_RELEASE in files && forgetSchemas(project));
}
