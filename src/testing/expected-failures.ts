import { formatAddress } from "../config/instance-address.ts";
import { evaluate } from "../eval/evaluate.ts";
import { checkedAt } from "../runtime/core/conditions.ts";
import { tryAt } from "../runtime/core/evaluation.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { error } from "../syntax/diagnostic.ts";
import type { RunBlock, Target } from "./files/model.ts";
import type { TestPass } from "./pass.ts";

/** What is left of a pass's diagnostics once `expect_failures` has had its say. A failed `check` is an error. */
export async function unexpectedProblems(pass: TestPass, { expectedFailures }: RunBlock): Promise<Diagnostic[]> {
  const unexpanded = unexpandedBlocks(pass);
  // An error takes the place of the runtime's warning about the same count.
  const reported = withCheckFailures(pass).filter(({ range }) => !unexpanded.some((each) => each.range === range));
  const found = [...reported, ...(await undecidedChecks(pass)), ...unexpanded];
  const missing = expectedFailures
    .filter((target) => !found.some((each) => isFailureOf(each, target)))
    .map(({ address, range }) =>
      error("Missing expected failure", `${formatAddress(address)} was expected to fail, but did not.`, range),
    );
  const others = found.filter((each) => !expectedFailures.some((target) => isFailureOf(each, target)));
  return [...others.map((each) => (each.checked ? { ...each, severity: "error" as const } : each)), ...missing];
}

/** The errors of the plan that comes ahead of an apply. They stop the apply, expected or not. */
export function planErrors(pass: TestPass, { expectedFailures }: RunBlock): Diagnostic[] {
  const hint = "It was expected to fail, but a failed plan cannot be applied. Use command = plan in this run block.";
  return pass.diagnostics
    .filter(({ severity }) => severity === "error")
    .map((each) => (expectedFailures.some((target) => isFailureOf(each, target)) ? { ...each, hint } : each));
}

function isFailureOf({ checked }: Diagnostic, { address }: Target): boolean {
  const expected = formatAddress(address);
  return checked === expected || checked?.startsWith(`${expected}[`) === true;
}

/**
 * A data source in a `check` block that cannot be read only warns, and is a failure of that check. Terraform reads it
 * after all the resources, so such a check has no result in an apply that failed.
 */
function withCheckFailures({ diagnostics, failed, root }: TestPass): Diagnostic[] {
  const { resources } = root.graph.tree.module;
  const late =
    failed && !root.run.settings.preview ? Array.from(resources.values(), ({ check }) => `check.${check}`) : [];
  return diagnostics
    .map((diagnostic) => {
      const check = resources.get(diagnostic.address ?? "")?.check;
      return check === undefined ? diagnostic : { ...diagnostic, checked: `check.${check}` };
    })
    .filter(({ checked = "" }) => !late.includes(checked));
}

/** As in Terraform, a check that a plan cannot decide has failed. */
async function undecidedChecks({ reached, root }: TestPass): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  for (const site of root.run.settings.preview ? reached : []) {
    for (const { condition } of site.node.kind === "check" ? site.node.check.assertions : []) {
      const { result, diagnostics } = await tryAt(site, (scope, problems) => evaluate(condition, scope, problems));
      if (result.kind !== "unknown" || diagnostics.length > 0) continue;
      const detail = "The condition depends on a value that is known only after an apply.";
      const hint = "Use command = apply, or name the check in expect_failures.";
      found.push({
        ...error("Check is not decided by the plan", detail, condition.range, hint),
        checked: checkedAt(site),
      });
    }
  }
  return found;
}

/** A deployment expands such a block later. A test that ends here would pass without having looked at it. */
function unexpandedBlocks({ reached }: TestPass): Diagnostic[] {
  return reached.flatMap(({ instance, node }) => {
    const repetition =
      node.kind === "resource" ? node.resource.repetition : node.kind === "expansion" && node.call.repetition;
    const result = instance.results[node.slot];
    if (!repetition || (result?.called?.expansion.known ?? result?.value.kind !== "unknown")) return [];
    const { kind, expression } = repetition;
    const detail = `The ${kind} depends on a value that is known only after an apply.`;
    const hint = "Use command = apply, or mock the value with override_during = plan.";
    return error(`Invalid ${kind} argument`, detail, expression.range, hint);
  });
}
