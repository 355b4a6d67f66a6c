// An estate that Terraform keeps in a remote backend moves in, and back into that backend.

import { expect, onTestFinished, test } from "vitest";
import { hasTerraform } from "../support/driver.ts";
import { EMULATORS } from "../support/emulators.ts";
import { Estate } from "../support/estate.ts";

const program = (v: string) => `resource "probe_object" "a" {
  name = terraform.workspace
  v    = "${v}"
}
output "v" { value = toset([probe_object.a.v]) }`;

test.skipIf(!(await hasTerraform())).for(Object.entries(EMULATORS))("%s", async ([type, start]) => {
  const backend = await start();
  onTestFinished(backend.stop);
  const estate = new Estate({ "backend.tf": backend.block, "main.tf": program("one") }, ["probe"], backend.env);
  // The http backend has no workspaces.
  const workspace = type === "http" ? "default" : "prod";
  await estate.terraform("init");
  if (workspace !== "default") await estate.terraform("workspace", "new", workspace);
  await estate.terraform("apply", "-auto-approve");

  const { stdout, stderr } = await estate.migrate();
  expect(stderr).toBe("");
  expect(stdout).toContain(`Adopted 1 resource into the stack ${workspace}.\nThe preview has no changes.`);
  expect(estate.lines("calls.txt")).toHaveLength(1);

  estate.write({ "main.tf": program("two") });
  expect((await estate.up()).changes).toEqual({ update: ["a"] });
  await estate.moveBack();
  expect(await estate.plan()).toEqual([]);
});
