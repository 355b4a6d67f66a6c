// Planning the change of one resource instance.

import { nullValue } from "../../values/build.ts";
import { deepUnmarked } from "../../values/marking.ts";
import { areIdentical, asSensitiveAs, memberAt } from "../../values/paths.ts";
import type { ValuePath } from "../../values/unify.ts";
import type { Value } from "../../values/value.ts";
import type { ProviderCalls, RemoteObject } from "../provider.ts";
import { Refused } from "../provider.ts";
import type { Body } from "../schema.ts";
import { fieldAt, withoutWriteOnly, withSchemaMarks } from "../schema.ts";
import type { Ignored } from "./ignore-changes.ts";
import { withIgnoredChanges } from "./ignore-changes.ts";
import { proposedState } from "./proposed.ts";
import { planViolations, reportViolations } from "./rules.ts";

/** What is to happen to one object. */
export interface Plan {
  readonly action: "none" | "create" | "update" | "replace";
  /** Its value is null for a create. */
  readonly prior: RemoteObject;
  /** With the marks of the configuration and of the schema. For a replacement, what an update would have made. */
  readonly planned: RemoteObject;
  /** The arguments whose change forces a replacement. */
  readonly requiresReplace: readonly ValuePath[];
}

/** What stands in the place of an object that does not exist. */
export function noObject({ type }: Body, kept: Uint8Array = new Uint8Array()): RemoteObject {
  return { value: nullValue(type), private: kept };
}

/** Asks the provider what this configuration would make of the prior object, and holds the answer to the rules. */
export async function planChange(
  calls: ProviderCalls,
  prior: RemoteObject,
  written: Value,
  ignored: Ignored,
): Promise<Plan> {
  const { schema, diagnostics } = calls;
  const exists = prior.value.kind !== "null";
  const marked = exists ? withIgnoredChanges(written, prior.value, ignored, schema) : written;
  const [before, config] = [deepUnmarked(prior.value), deepUnmarked(marked)];
  const answer = await calls.plan(prior, proposedState(schema, before, config), config);
  const violations = answer.isLegacy ? [] : planViolations(schema, before, config, answer.value);
  reportViolations(violations, "Provider produced an invalid plan", withSchemaMarks(marked, schema), diagnostics);
  if (violations.length > 0) throw new Refused();

  // The old SDK may change what is ignored all the same, with a default or a normal form.
  const kept =
    answer.isLegacy && exists
      ? ignored === "all"
        ? before
        : withIgnoredChanges(answer.value, before, ignored, schema)
      : answer.value;
  const after = withoutWriteOnly(kept, schema);
  const value = withSchemaMarks(asSensitiveAs(withoutWriteOnly(marked, schema), after), schema);
  const planned = { value, private: answer.private, identity: answer.identity };
  if (!exists) return { action: "create", prior, planned, requiresReplace: [] };
  const requiresReplace = answer.requiresReplace.filter(
    (path) => fieldAt(schema, path)?.writeOnly || differAt(path, before, after),
  );
  if (requiresReplace.length > 0) return { action: "replace", prior, planned, requiresReplace };
  const action = areIdentical(before, after) ? "none" : "update";
  return { action, prior, planned, requiresReplace };
}

/** Providers also name arguments that have not changed. */
function differAt(path: ValuePath, before: Value, after: Value): boolean {
  const [step, ...rest] = path;
  // No path leads into a set, whose members have no keys.
  if (step === undefined || before.kind === "set" || after.kind === "set" || after.kind === "unknown")
    return !areIdentical(before, after);
  return differAt(rest, memberAt(before, step) ?? nullValue(), memberAt(after, step) ?? nullValue());
}
