import { type Address, stepsOfAddress } from "../../../config/address.ts";
import type { InstanceAddress, InstanceKey } from "../../../config/instance-address.ts";
import { literalKey } from "../../../config/traversal.ts";
import { evaluate } from "../../../eval/evaluate.ts";
import type { Scope } from "../../../eval/scope.ts";
import { type Diagnostic, error } from "../../../syntax/diagnostic.ts";
import type { Expression } from "../../../syntax/tree.ts";
import { toSafeInteger } from "../../../values/number.ts";

/** The instance that an address names, when its keys are all written out. */
export function literalAddress(address: Address): InstanceAddress {
  return withKeys(address, literalKey);
}

/** Evaluates the keys of an address. Undefined when one is not known, or is wrong and has been reported. */
export function evaluateAddress(
  address: Address,
  scope: Scope,
  diagnostics: Diagnostic[],
): InstanceAddress | undefined {
  let isKnown = true;
  const evaluated = withKeys(address, (expression) => {
    const value = evaluate(expression, scope, diagnostics);
    const key =
      value.kind === "string" ? value.value : value.kind === "number" ? toSafeInteger(value.value) : undefined;
    const isUsable = key !== undefined && !value.marks?.sensitive && !value.marks?.ephemeral;
    if (!isUsable && value.kind !== "unknown") {
      const detail = "A key must be a string or a whole number, and not a secret.";
      diagnostics.push(error("Invalid instance key", detail, expression.range));
    }
    isKnown &&= isUsable;
    return key;
  });
  return isKnown ? evaluated : undefined;
}

function withKeys(address: Address, keyOf: (expression: Expression) => InstanceKey): InstanceAddress {
  return stepsOfAddress(address).map((step) => ({ ...step, key: step.key && keyOf(step.key) }));
}
