// Every form of attribute, block and function in Terraform's protocol 6, through the driver and the bridge.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { createProject } from "../support/project.ts";

const CASES = join(ROOT, "test", "cases", "providers", "echo");

it.each(["driver", "bridge"])("gives the outputs of terraform apply through the %s", async (through) => {
  const [first, second] = JSON.parse(readFileSync(join(CASES, "recorded.json"), "utf8"));
  const project = await createProject(
    {},
    { copy: join(CASES, "1"), providers: ["echo"], bridged: through === "bridge" },
  );
  await project.preview();
  await project.up();
  expect(await project.outputs()).toEqual(first);
  await project.preview("--expect-no-changes");

  cpSync(join(CASES, "2"), project.directory, { recursive: true });
  expect((await project.up()).changes).toEqual({ update: ["copy", "full"] });
  expect(await project.outputs()).toEqual(second);

  project.write({
    "none.tf": 'output "a" { value = provider::echo::last() }\noutput "b" { value = provider::echo::lost(1) }',
  });
  const { output } = await project.fails("preview");
  expect(output).toMatch(/on none\.tf line 1[\s\S]*There is no last value of none\./);
  expect(output).toContain('Did you mean "last"?');
});
