// What the stack records of a Terraform provider.
import { expect, test } from "vitest";
import { createDriverProject, DRIVER_PROVIDERS, requiredProviders } from "../support/driver.ts";

test("a provider block is stored with the provider's version, and not the driver's", async () => {
  const program = `${requiredProviders(["time"])}\nprovider "time" {}\nresource "time_static" "a" {}`;
  const project = await createDriverProject({ "main.tf": program }, ["time"]);
  await project.up();
  expect(project.resource("time").inputs.version).toBe(DRIVER_PROVIDERS.time.version);
  await project.preview("--expect-no-changes");
  expect((await project.destroy()).changes).toEqual({ delete: ["a"] });
});
