// What a provider's plan and result must keep to. Each check says where the rule is broken, and quotes no value.

import { nullValue } from "../../values/build.ts";
import { pathText, visiblePart } from "../../values/conversion-error.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { areIdentical, keyedMembersOf, memberAt } from "../../values/paths.ts";
import { lengthBounds } from "../../values/refinement.ts";
import { describeType } from "../../values/type-name.ts";
import { conformsTo } from "../../values/type-relations.ts";
import type { ValuePath } from "../../values/unify.ts";
import type { Value } from "../../values/value.ts";
import type { ProviderDiagnostic } from "../provider.ts";
import type { Body, Field } from "../schema.ts";
import { isReadOnly, isSingle } from "../schema.ts";

export interface Violation {
  readonly path: ValuePath;
  /** A clause about the value at the path. */
  readonly problem: string;
}

/** A plan must hold each argument as it is written or as it was before, and may fill in only what is computed. */
export function planViolations(
  body: Body,
  prior: Value | undefined,
  config: Value,
  planned: Value,
  path: ValuePath = [],
): Violation[] {
  if (config.kind !== planned.kind)
    return [{ path, problem: `is planned as ${kindOf(planned)}, but is ${kindOf(config)} in the program` }];
  return [...body.fields.values()].flatMap((field) => {
    const configured = memberAt(config, field.name);
    const value = memberAt(planned, field.name);
    return configured && value
      ? fieldViolations(field, memberAt(prior, field.name), configured, value, [...path, field.name])
      : [];
  });
}

function fieldViolations(
  field: Field,
  prior: Value | undefined,
  config: Value,
  planned: Value,
  path: ValuePath,
): Violation[] {
  const broken = (problem: string): Violation[] => [{ path, problem }];
  if (field.writeOnly) return planned.kind === "null" ? [] : broken("is write-only, but has a value in the plan");
  const staysAsBefore =
    !field.isBlock &&
    config.kind !== "null" &&
    prior?.kind !== "null" &&
    prior !== undefined &&
    areIdentical(planned, prior);
  if (staysAsBefore || isReadOnly(field) || (field.computed && config.kind === "null")) return [];
  if (!field.nested) {
    if (areIdentical(planned, config)) return [];
    return broken(
      config.kind === "null"
        ? "is not computed, but has a value in the plan"
        : "is planned as neither the program nor the state has it",
    );
  }
  const { nesting, body } = field.nested;
  if (isSingle(nesting) || config.kind !== planned.kind) return planViolations(body, prior, config, planned, path);
  if (nesting === "set")
    return field.isBlock || mayHaveSameLength(config, planned)
      ? []
      : broken("has another number of elements in the plan");
  if (!mayHaveSameLength(config, planned)) return broken("has another number of elements in the plan");
  return [...keyedMembersOf(config)].flatMap(([key, object]) =>
    planViolations(body, memberAt(prior, key), object, memberAt(planned, key) ?? nullValue(), [...path, key]),
  );
}

/** A result must be the plan, with a value for each unknown. */
export function resultViolations(planned: Value, result: Value, path: ValuePath = []): Violation[] {
  const broken = (problem: string): Violation[] => [{ path, problem }];
  if (planned.kind === "unknown")
    return conformsTo(result.type, planned.type) || result.kind === "null" ? [] : broken("is not of the planned type");
  if (planned.kind !== result.kind) return broken(`was planned as ${kindOf(planned)}, but is ${kindOf(result)}`);
  if (planned.kind === "set" && result.kind === "set") {
    const fits = (item: Value, outcome: Value): boolean => resultViolations(item, outcome).length === 0;
    const isKept =
      areIdentical(planned, result) ||
      (result.items.length <= planned.items.length &&
        planned.items.every((item) => result.items.some((outcome) => fits(item, outcome))) &&
        result.items.every((outcome) => planned.items.some((item) => fits(item, outcome))));
    return isKept ? [] : broken("has other elements than were planned");
  }
  if (!isSequence(planned) && !isMapping(planned))
    return areIdentical(planned, result) ? [] : broken("is not the planned value");
  if (!mayHaveSameLength(planned, result)) return broken("has another number of elements than was planned");
  return [...keyedMembersOf(planned)].flatMap(([key, member]) => {
    const outcome = memberAt(result, key);
    return outcome ? resultViolations(member, outcome, [...path, key]) : broken("has other keys than were planned");
  });
}

function mayHaveSameLength(a: Value, b: Value): boolean {
  const [first, second] = [lengthBounds(a), lengthBounds(b)];
  return first.min <= second.max && second.min <= first.max;
}

function kindOf(value: Value): string {
  return value.kind === "null" || value.kind === "unknown" ? value.kind : describeType(value.type);
}

/** Adds an error for each broken rule. `marked` tells which keys may not be shown. */
export function reportViolations(
  violations: readonly Violation[],
  summary: string,
  marked: Value,
  diagnostics: ProviderDiagnostic[],
): void {
  for (const violation of violations) {
    const path = visiblePart(marked, violation.path);
    const subject =
      path.length === 0 ? "The object" : `${path.length < violation.path.length ? "A part of " : ""}${pathText(path)}`;
    const detail = `${subject} ${violation.problem}.\n\nThis is a bug in the provider, which its authors should hear of.`;
    diagnostics.push({ severity: "error", summary, detail, path });
  }
}
