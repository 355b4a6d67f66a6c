// For random schemas and edits, a provider must get the same calls from Pulumi as from the `terraform` on PATH.
import { expect, test } from "vitest";
import { hasTerraform } from "../support/driver.ts";
import { type Difference, differences, firstMismatch } from "../support/scripted/calls.ts";
import { startPulumi, startTerraform } from "../support/scripted/clients.ts";
import { filesOf, randomScenario, type Scenario } from "../support/scripted/scenarios.ts";

const { TEST_SEED = "1", TEST_ROUNDS = "4", TEST_CLIENT } = process.env;
const startClient = TEST_CLIENT === "terraform" ? startTerraform : startPulumi;

const rounds = Array.from({ length: Number(TEST_ROUNDS) }, (_, index) => [index + 1, index % 2 === 0 ? 6 : 5] as const);

test.skipIf(!(await hasTerraform())).for(rounds)("round %i, on protocol %i", async ([round, protocol]) => {
  const scenario = randomScenario(`${TEST_SEED} ${round}`, protocol);
  const first = filesOf(scenario, { resources: {} });
  const clients = await Promise.all([startTerraform(first), startClient(first)]);
  for (const [position, step] of scenario.steps.entries()) {
    const deploying = clients.map((deploy) => deploy(filesOf(scenario, step), step.drift !== undefined));
    const [expected = [], actual = []] = await Promise.all(deploying);
    expect(expected.map(({ call }) => call)).toContain("ApplyResourceChange");
    const found = differences(expected, actual, (label) => /ignore_changes/.test(step.resources[label] ?? ""));
    if (found.length > 0) expect.fail(`TEST_SEED=${TEST_SEED}, round ${round}, ${report(scenario, position, found)}`);
  }
});

/** Shows the resource with the shortest configuration in full, and names the others. */
function report({ script, steps }: Scenario, position: number, found: Difference[]) {
  const [before, step] = [steps[position - 1], steps[position]];
  const size = ({ label }: Difference) => `${before?.resources[label]}${step?.resources[label]}`.length;
  const [shortest, ...others] = found.toSorted((a, b) => size(a) - size(b));
  const { label, type, problem, expected, actual } = shortest as Difference;
  const { version, members = {} } = script.resources[type] ?? {};
  const schema = Object.entries(members).map(([name, member]) => `  ${name}: ${JSON.stringify(member)}`);
  return [
    `step ${position + 1}: for ${type}.${label}, ${problem}`,
    ...(expected && actual ? [firstMismatch(expected, actual)] : []),
    `Terraform's call:\n  ${JSON.stringify(expected) ?? "none"}`,
    `Our call:\n  ${JSON.stringify(actual) ?? "none"}`,
    `The schema, at version ${version}, with planDestroy ${script.planDestroy}:\n${schema.join("\n")}`,
    `The configuration before:\n${before?.resources[label] ?? "none"}`,
    `The configuration now:\n${step?.resources[label] ?? "none"}`,
    `Drift: ${step?.drift ? (step.drift[label] ?? "none") : "no refresh"}`,
    ...others.map((other) => `Also for ${other.label}, ${other.problem}`),
  ].join("\n");
}
