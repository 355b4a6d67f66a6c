import { formatAddress } from "../../config/instance-address.ts";
import type { Condition } from "../../config/model.ts";
import { evaluate } from "../../eval/evaluate.ts";
import type { Scope } from "../../eval/scope.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import type { Expression } from "../../syntax/tree.ts";
import { tryConvert } from "../../values/convert.ts";
import { isSecret } from "../../values/marks.ts";
import { BOOL, STRING, type Type } from "../../values/type.ts";
import { describeType } from "../../values/type-name.ts";
import type { Value } from "../../values/value.ts";
import { evaluateAt } from "./evaluation.ts";
import type { Eventual } from "./eventual.ts";
import type { Site } from "./site.ts";

/** Makes the diagnostic for a condition that does not hold. */
export type FailureReport = (message: string, condition: Condition) => Diagnostic;

export function failsWith(summary: string): FailureReport {
  return (message, { condition }) => error(summary, message, condition.range);
}

export interface ConditionRules {
  /** The message of a condition that holds must evaluate, but need not be text. */
  readonly anyMessageIfTrue?: boolean;
}

/** Reports all the conditions that are false. One that is unknown waits for the update. */
export function checkConditions(
  site: Site,
  conditions: readonly Condition[],
  failure: FailureReport,
  { anyMessageIfTrue = false }: ConditionRules = {},
): Eventual<void> {
  if (conditions.length === 0) return;
  return evaluateAt(site, (scope, diagnostics) => {
    for (const condition of conditions) {
      const holds = evaluateAs(BOOL, "condition", condition.condition, scope, diagnostics);
      if (holds?.kind === "bool" && holds.value && anyMessageIfTrue) {
        evaluate(condition.errorMessage, scope, diagnostics);
        continue;
      }
      const message = evaluateAs(STRING, "error message", condition.errorMessage, scope, diagnostics);
      if (holds?.kind === "bool" && !holds.value && !site.instance.run.isAbstract) {
        diagnostics.push({ ...failure(textOfMessage(message, condition), condition), checked: checkedAt(site) });
      }
    }
  });
}

/** The address of the variable, output, check or resource instance that a site's conditions belong to. */
export function checkedAt({ instance, node, address }: Site): string {
  if (address) return formatAddress(address);
  return [formatAddress(instance.address), node.label.replace(/ .*/, "")].filter(Boolean).join(".");
}

/** Undefined, with an error, for a value that is null or not of the type. */
export function evaluateAs(
  type: Type,
  role: string,
  expression: Expression,
  scope: Scope,
  diagnostics: Diagnostic[],
): Value | undefined {
  const given = evaluate(expression, scope, diagnostics);
  const value = tryConvert(given, type);
  if (value && value.kind !== "null") return value;
  const found = given.kind === "null" ? "null" : describeType(given.type);
  diagnostics.push(
    error(`Invalid ${role}`, `The ${role} must be ${describeType(type)}, not ${found}.`, expression.range),
  );
  return undefined;
}

export function textOfMessage(message: Value | undefined, { errorMessage }: Condition): string {
  const isHidden = isSecret(message?.marks);
  if (message?.kind === "string" && !isHidden) return message.value.trim();
  const reason = isHidden ? "holds a sensitive or ephemeral value, so it is not shown" : "is not known yet";
  return `The condition is false. Its error message, at ${placeOf(errorMessage.range)}, ${reason}.`;
}
