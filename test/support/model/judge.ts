// What Pulumi may do in a step, given what Terraform has done.
import type { Finished } from "../process.ts";
import type { Outcome } from "./clients.ts";
import type { Things } from "./cloud.ts";
import { RELEASE } from "./edits.ts";
import type { Step } from "./steps.ts";

export interface Difference {
  /** The ID of the group, where one can be told. */
  readonly group?: string;
  readonly problem: string;
}

const GROUP_ID = /\bg\d/;
const ADVICE = /\bmoved\b|\bpulumi (up|state|destroy|refresh)\b/;

const groupOf = (text: string) => GROUP_ID.exec(text)?.[0];
const isDependent = (name: string) => name.endsWith(".user");

export function differences(
  step: Step,
  before: Things,
  expected: Outcome<void>,
  actual: Outcome<Finished>,
): Difference[] {
  const { event, edits } = step;
  const found = differentThings(expected.after, actual.after);
  const add = (name: string, problem: string) => found.push({ group: groupOf(name), problem: `${name} ${problem}` });

  for (const [name, { isNew }] of actual.after) {
    const theirs = expected.after.get(name);
    if (!before.has(name) || !theirs) continue;
    // Terraform forgets a trigger when the run that changes it fails, and we need not.
    const isTriggered = edits.get(groupOf(name) ?? "") === RELEASE;
    if (isNew && !theirs.isNew && !isTriggered) add(name, "was destroyed and made again, and Terraform kept it");
    if (!isNew && theirs.isNew && isTriggered && !isDependent(name)) add(name, "was not replaced for its trigger");
  }

  if (event.kind === "target" && expected.afterTarget && actual.afterTarget) {
    const isTarget = (name: string) => groupOf(name) === event.group.id;
    const only = (things: Things, wanted: (name: string) => boolean) =>
      new Map([...things].filter(([name]) => wanted(name)));
    // Terraform leaves the dependents half done.
    const isCompared = (name: string) => !isTarget(name) || !isDependent(name);
    for (const each of differentThings(only(expected.afterTarget, isCompared), only(actual.afterTarget, isCompared))) {
      found.push({ ...each, problem: `after the targeted run, ${each.problem}` });
    }
  }

  const mustSucceed = event.kind === "outage" ? actual.results.slice(1) : actual.results;
  for (const { output } of mustSucceed.filter(({ ok }) => !ok)) {
    const errors = messagesIn(output, "error");
    const error = errors.find(groupOf) ?? errors[0] ?? output.trim();
    found.push({ group: groupOf(error), problem: `the run failed: ${error.split("\n")[0]}` });
  }
  return found;
}

function differentThings(expected: Things, actual: Things): Difference[] {
  return [...new Set([...expected.keys(), ...actual.keys()])].flatMap((name) => {
    const [theirs, ours] = [expected.get(name), actual.get(name)];
    if (theirs?.value === ours?.value) return [];
    const problem = !ours ? "is missing" : !theirs ? "is left over" : `is "${ours.value}", not "${theirs.value}"`;
    return { group: groupOf(name), problem: `${name} ${problem}` };
  });
}

/**
 * Leaves out what a preview has announced with advice: all if it stopped the run, and else the groups that it names.
 */
export function unannounced(found: Difference[], { results }: Outcome<Finished>): Difference[] {
  const previews = results.map(({ stdout }) => stdout.split(/^Updating \(/m)[0] ?? "");
  const advice = (severity: string) =>
    previews.flatMap((text) => messagesIn(text, severity)).filter((text) => ADVICE.test(text));
  if (advice("error").length > 0) return [];
  const warned = new Set(advice("warning").flatMap((text) => text.match(new RegExp(GROUP_ID, "g")) ?? []));
  // A run that fails as announced also leaves the other groups unfinished.
  if (found.some(({ group, problem }) => problem.startsWith("the run failed") && warned.has(group ?? ""))) {
    return found.filter(({ group, problem }) => !warned.has(group ?? "") && problem.includes("Terraform kept it"));
  }
  return found.filter(({ group }) => !warned.has(group ?? ""));
}

/** Each starts with the heading that names its resource. */
function messagesIn(output: string, severity: string) {
  const diagnostics = output
    .split(/^Diagnostics:\n/m)
    .slice(1)
    .map((text) => text.split(/^(?=\S)/m)[0] ?? "");
  return diagnostics
    .flatMap((text) => text.split(/^(?= {2}\S)/m))
    .flatMap((section) => {
      const [heading = "", ...messages] = section.split(/^ {4}(?=warning: |error: )/m);
      return messages.filter((text) => text.startsWith(severity)).map((text) => `${heading.trim()} ${text}`);
    });
}
