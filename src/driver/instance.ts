// Planning one resource instance. The engine asks about it in several calls, and each plan is made only once.

import type { Plan } from "../terraform/change/plan.ts";
import { noObject, planChange } from "../terraform/change/plan.ts";
import type { ProviderCalls } from "../terraform/provider.ts";
import type { Schema } from "../terraform/schema.ts";
import { nullValue } from "../values/build.ts";
import { pathText, visiblePart } from "../values/conversion-error.ts";
import { isMapping, isSequence, sizeOf } from "../values/inspect.ts";
import { isSensitive, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { keyedMembersOf, memberAt, withChangedMembers } from "../values/paths.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";
import type { CheckedConfiguration } from "./checked-inputs.ts";
import type { Change } from "./detailed-diff.ts";
import type { Operation, Prior } from "./operations.ts";
import type { Subject } from "./reporter.ts";

/** A resource from its Check to the end of its step. */
export interface Instance {
  readonly subject: Subject;
  readonly schema: Schema;
  /** With its write-only arguments. */
  readonly configuration: CheckedConfiguration;
}

/** What is to become of a resource that is in the stack. */
export interface Decision {
  /** `mark` changes only which of its values are secrets, and needs no call. */
  readonly action: "none" | "mark" | "update" | "replace";
  readonly prior: Prior;
  /** For a replacement, the plan of the new object. */
  readonly plan: Plan;
  readonly change: Change;
}

/** What the engine is told forces a replacement that no attribute does. */
const TAINTED = "(tainted)";
const TRIGGERED = "(triggered)";

/** Plans a resource as Terraform does: as an update, and if that cannot be, once more as a new object. */
export async function decide(
  { calls }: Operation,
  { configuration, subject }: Instance,
  prior: Prior,
): Promise<Decision> {
  const { config, ignored = [] } = configuration;
  const before = prior.object.value;
  if (prior.standing.isTainted) return replacement(prior, await planCreation(calls, config), [[TAINTED]]);
  const plan = await planChange(calls, prior.object, config, ignored);
  if (plan.action === "replace" || subject.host?.mustReplace) {
    const causes = plan.action === "replace" ? plan.requiresReplace : [[TRIGGERED]];
    return replacement(prior, await planCreation(calls, config, plan.planned.private), causes);
  }
  const after = withSecretOutputs(plan.planned.value, subject.host?.secretOutputs);
  // Only the host says which outputs the engine makes secret, so for any other caller a secret stays one.
  const marksAreExact = subject.host !== undefined && !prior.standing.hasRoughMarks;
  const isMarked = marksAreExact ? !haveSameMarks(before, after) : exposesSecret(before, after);
  const action = plan.action === "update" ? "update" : isMarked ? "mark" : "none";
  return { action, prior, plan, change: { before, after, requiresReplace: [] } };
}

/** The decision for a resource that the engine replaces for reasons of its own, such as a trigger. */
export async function forceReplacement(
  { calls }: Operation,
  { configuration }: Instance,
  earlier: Decision,
): Promise<Decision> {
  if (earlier.action === "replace") return earlier;
  return replacement(earlier.prior, await planCreation(calls, configuration.config, earlier.plan.planned.private), []);
}

/** `kept` are the private bytes of the plan that found that the old object cannot be updated. */
export function planCreation(calls: ProviderCalls, config: Value, kept?: Uint8Array): Promise<Plan> {
  return planChange(calls, noObject(calls.schema, kept), config, []);
}

/** The CLI is told which properties force a replacement, but its diff does not mark them. */
export function whyReplaced({ prior, change: { before, after, requiresReplace } }: Decision): string {
  if (prior.standing.isTainted) return "It is tainted, so it must be replaced.";
  const shown = requiresReplace.map((path) => pathText(visiblePart(after, visiblePart(before, path))));
  return `Forces replacement: ${[...new Set(shown)].join(", ")}`;
}

function replacement(prior: Prior, plan: Plan, requiresReplace: readonly ValuePath[]): Decision {
  return {
    action: "replace",
    prior,
    plan,
    change: { before: prior.object.value, after: plan.planned.value, requiresReplace },
  };
}

function withSecretOutputs(object: Value, names: readonly string[] = []): Value {
  if (names.length === 0) return object;
  return withChangedMembers(object, (value, name) =>
    withMarks(value, names.includes(String(name)) ? SENSITIVE : undefined),
  );
}

function haveSameMarks(a: Value, b: Value): boolean {
  if (!isSensitive(a) || !isSensitive(b)) return isSensitive(a) === isSensitive(b);
  if (a.marks?.sensitive || b.marks?.sensitive) return a.marks?.sensitive === b.marks?.sensitive;
  return [...keyedMembersOf(a)].every(([key, member]) => haveSameMarks(member, memberAt(b, key) ?? member));
}

/** Whether something is stored in the clear that is now to be a secret. */
function exposesSecret(stored: Value, planned: Value): boolean {
  if (!isSensitive(planned) || stored.kind === "null" || stored.marks?.sensitive) return false;
  if (planned.marks?.sensitive) return !isSensitive(stored) && !isEmpty(stored);
  return [...keyedMembersOf(planned)].some(([key, member]) =>
    exposesSecret(memberAt(stored, key) ?? nullValue(), member),
  );
}

/** Whether a value is null, or a collection with nothing in it. Providers on the old SDK do not tell these apart. */
export function isEmpty(value: Value): boolean {
  return value.kind === "null" || ((isSequence(value) || isMapping(value)) && sizeOf(value) === 1);
}
