// What becomes of one simulated resource: that of a mock provider, an overridden one, or a built-in.

import { randomUUID } from "node:crypto";
import { attributesOf } from "../../engine/driver/properties.ts";
import { type Ignored, withIgnoredChanges } from "../../terraform/change/ignore-changes.ts";
import { proposedState } from "../../terraform/change/proposed.ts";
import type { Body } from "../../terraform/schema.ts";
import { nullValue, objectValue, stringValue, unknownValue } from "../../values/build.ts";
import { areEqual } from "../../values/equality.ts";
import { isSensitive, withMarks } from "../../values/marking.ts";
import { SENSITIVE } from "../../values/marks.ts";
import { asSensitiveAs, memberAt } from "../../values/paths.ts";
import { unknownNotNull } from "../../values/refinement.ts";
import { STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Action } from "../state.ts";
import type { Mocking } from "./catalog.ts";
import { withComputed, withUnknownComputed } from "./computed.ts";

export interface Wish {
  readonly body: Body;
  readonly config: Value;
  readonly prior: Value | undefined;
  readonly ignored: Ignored;
  /** Something other than its arguments asks for a replacement. */
  readonly mustReplace: boolean;
  readonly preview: boolean;
}

export interface Change {
  readonly action: Action;
  readonly value: Value;
}

/** As in Terraform, a mock computes when a resource is created, and no change of an argument replaces it. */
export function mockedChange(wish: Wish, { source, isKnownInPlan, recomputes }: Mocking): Change {
  const { body, config, prior, preview, ignored } = wish;
  if (prior && !wish.mustReplace) {
    const next = recomputes
      ? withComputed(withIgnoredChanges(config, prior, ignored, body), body, source)
      : proposed(wish, prior);
    return updated(prior, next);
  }
  const value = preview && !isKnownInPlan ? withUnknownComputed(config, body) : withComputed(config, body, source);
  return { action: prior ? "replace" : "create", value };
}

/** `terraform_data`, or with `keepsOutput` a `pulumi_stash`. */
export function builtInChange(wish: Wish, keepsOutput: boolean): Change {
  const { config, prior, preview } = wish;
  const withOutput = (object: Value, id: Value | undefined): Value => {
    const input = memberAt(object, "input") ?? nullValue();
    const unknown = withMarks(unknownValue(input.type), isSensitive(input) ? SENSITIVE : undefined);
    const isKnown = !preview || (id !== undefined && input.kind === "null");
    return objectValue([
      ...attributesOf(object),
      ...(id ? [["id", id] as const] : []),
      ["output", isKnown ? input : unknown],
    ]);
  };
  if (prior && !wish.mustReplace) {
    const next = proposed(wish, prior);
    const keeps = (name: string): boolean => isSame(memberAt(prior, name), memberAt(next, name));
    if (keeps("triggers_replace"))
      return updated(prior, keeps("input") || keepsOutput ? next : withOutput(next, undefined));
  }
  const id = preview ? unknownNotNull(STRING) : stringValue(randomUUID());
  return { action: prior ? "replace" : "create", value: withOutput(config, id) };
}

/** Whether two values are alike in their types too. Two that are absent are. */
export function isSame(a: Value | undefined, b: Value | undefined): boolean {
  return a && b ? areEqual(a, b) === true : a === b;
}

function proposed({ body, config, ignored }: Wish, prior: Value): Value {
  const kept = withIgnoredChanges(config, prior, ignored, body);
  return asSensitiveAs(kept, proposedState(body, prior, kept));
}

function updated(prior: Value, value: Value): Change {
  return { action: isSame(prior, value) ? "none" : "update", value };
}
