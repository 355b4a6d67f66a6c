// Carrying out a plan, and destroying an object.

import { nullValue } from "../../values/build.ts";
import { isWhollyKnown } from "../../values/inspect.ts";
import { asSensitiveAs, keyedMembersOf, withNullsWhere } from "../../values/paths.ts";
import type { ValuePath } from "../../values/unify.ts";
import type { Value } from "../../values/value.ts";
import type { ProviderCalls, RemoteObject } from "../provider.ts";
import { Refused, refuseWith } from "../provider.ts";
import { withoutWriteOnly, withSchemaMarks } from "../schema.ts";
import type { Plan } from "./plan.ts";
import type { Violation } from "./rules.ts";
import { reportViolations, resultViolations } from "./rules.ts";

export interface Applied {
  /** What exists now, also after an error. Undefined when the provider tells of nothing. */
  readonly object: RemoteObject | undefined;
  /** The errors are among the diagnostics. */
  readonly failed: boolean;
}

/** Creates or updates an object. Never throws `Refused`, so that what was made in part is not lost. */
export async function applyChange(calls: ProviderCalls, { prior, planned }: Plan, config: Value): Promise<Applied> {
  const { schema, diagnostics } = calls;
  const answer = await calls.apply(prior.value, planned, config);
  const known = withNullsWhere(withoutWriteOnly(answer.value, schema), ({ kind }) => kind === "unknown");
  const value = withSchemaMarks(asSensitiveAs(planned.value, known), schema);
  const object = value.kind === "null" ? undefined : { value, private: answer.private, identity: answer.identity };
  if (diagnostics.some(({ severity }) => severity === "error")) return { object, failed: true };

  const violations = !object
    ? [{ path: [], problem: "is missing" }]
    : [...unknownsIn(answer.value, []), ...(answer.isLegacy ? [] : resultViolations(planned.value, answer.value))];
  reportViolations(violations, "Provider produced an inconsistent result", value, diagnostics);
  return { object, failed: violations.length > 0 };
}

function unknownsIn(value: Value, path: ValuePath): Violation[] {
  if (value.kind === "unknown") return [{ path, problem: "is still unknown" }];
  if (isWhollyKnown(value)) return [];
  return [...keyedMembersOf(value)].flatMap(([key, member]) => unknownsIn(member, [...path, key]));
}

/** Lets the provider object to a destroy, and gives the private bytes to destroy with. */
export async function planDestroy(calls: ProviderCalls, prior: RemoteObject): Promise<Uint8Array> {
  const nothing = nullValue(calls.schema.type);
  const answer = await calls.plan(prior, nothing, nothing);
  if (answer.value.kind === "null") return answer.private;
  return refuseWith(
    calls.diagnostics,
    "Provider produced an invalid plan",
    "It plans to keep an object that is to be destroyed.",
  );
}

export async function destroyObject(
  calls: ProviderCalls,
  prior: RemoteObject,
  plannedPrivate: Uint8Array,
): Promise<void> {
  const nothing = nullValue(calls.schema.type);
  const answer = await calls.apply(
    prior.value,
    { value: nothing, private: plannedPrivate, identity: prior.identity },
    nothing,
  );
  if (calls.diagnostics.some(({ severity }) => severity === "error")) throw new Refused();
  if (answer.value.kind === "null") return;
  refuseWith(
    calls.diagnostics,
    "Provider produced an inconsistent result",
    "The object is still there after it was destroyed.",
  );
}
