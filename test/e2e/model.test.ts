// After any edit, drift, targeted run or failure, the real world is as the `terraform` on PATH leaves it, and nothing
// more has been destroyed on the way. The only excuse is a preview that said so, with advice.
import { expect, test } from "vitest";
import { hasTerraform } from "../support/driver.ts";
import { Pulumi, Terraform } from "../support/model/clients.ts";
import { type Difference, differences, unannounced } from "../support/model/judge.ts";
import { filesOf, filesOfGroup, type Group, randomGroups } from "../support/model/program.ts";
import { describeStep, randomSteps } from "../support/model/steps.ts";
import { Random } from "../support/scripted/random.ts";

const { TEST_SEED = "1", TEST_ROUNDS = "2" } = process.env;
const rounds = Array.from({ length: Number(TEST_ROUNDS) }, (_, index) => index + 1);

test.skipIf(!(await hasTerraform())).for(rounds)("round %i", async (round) => {
  const random = new Random(`${TEST_SEED} ${round}`);
  const groups = randomGroups(random);
  const [terraform, pulumi] = await Promise.all([Terraform.start(filesOf(groups)), Pulumi.start(filesOf(groups))]);
  await Promise.all([terraform.run({}), pulumi.project.up()]);
  expect(pulumi.cloud.things()).toEqual(terraform.cloud.things());

  const sequence = [`TEST_SEED=${TEST_SEED}, round ${round}`];
  let groupsBefore = structuredClone(groups);
  for (const step of randomSteps(groups, () => [...terraform.cloud.things().keys()], random)) {
    const before = terraform.cloud.things();
    sequence.push(`${sequence.length}. ${describeStep(step)}`);
    const files = filesOf(groups);
    const [expected, actual] = await Promise.all([
      terraform.perform(files, step.event),
      pulumi.perform(files, step.event),
    ]);

    const found = differences(step, before, expected, actual);
    const faults = unannounced(found, actual);
    const problems = faults.map(({ problem }) => problem);
    const printed = actual.results.map(({ output }) => output.replace(/^.* from \$PATH at .*\n/gm, ""));
    const report = [
      ...sequence,
      ...problems,
      ...sources(groupsBefore, faults, "before"),
      ...sources(groups, faults, "now"),
      ...printed,
    ];
    expect.soft(problems, report.join("\n")).toEqual([]);
    if (found.length > 0) await pulumi.startOver();
    groupsBefore = structuredClone(groups);
  }

  const { changes } = await pulumi.project.preview();
  expect(changes, `${sequence.join("\n")}\nand then a preview`).toEqual({});
  await pulumi.project.destroy();
  expect([...pulumi.cloud.things().keys()], `${sequence.join("\n")}\nand then a destroy`).toEqual([]);
});

/** The files of the groups that are at fault. */
function sources(groups: Group[], faults: Difference[], when: string) {
  return groups
    .filter(({ id }) => faults.some(({ group }) => group === id))
    .flatMap((group) => Object.entries(filesOfGroup(group)).map(([name, text]) => `# ${name} ${when}\n${text}`));
}
