import type { InstanceAddress, Step } from "../../config/instance-address.ts";
import { literalKey } from "../../config/traversal.ts";
import { chainOf } from "../../eval/chain.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { error } from "../../syntax/diagnostic.ts";
import { asWritten } from "../../syntax/static.ts";
import type { Expression, SplatStep } from "../../syntax/tree.ts";
import type { Target } from "./model.ts";

/** Reads the address of a module call, a resource or a data source. As in OpenTofu, `[*]` is the same as no key. */
export function readTarget(expression: Expression, diagnostics: Diagnostic[]): Target | undefined {
  const names = keyedNamesOf(expression);
  const address = names && addressFrom(names);
  if (address) return { address, range: expression.range };
  const detail = "This must name a resource, a data source or a module call, without quotes and without an attribute.";
  const hint = 'Addresses look like aws_vpc.main, data.aws_ami.base[0] and module.net["east"].aws_vpc.main.';
  diagnostics.push(error("Invalid target", detail, expression.range, hint));
  return undefined;
}

/** Whether an address is the target, an instance of it, or something inside it. */
export function isWithin(address: InstanceAddress, { address: target }: Pick<Target, "address">): boolean {
  return target.every(({ type, name, key }, at) => {
    const step = address[at];
    return step !== undefined && step.type === type && step.name === name && (key === undefined || key === step.key);
  });
}

function keyedNamesOf(expression: Expression): Step[] | undefined {
  const { source, steps } = chainOf(asWritten(expression));
  if (source.kind !== "identifier") return undefined;
  const names: Step[] = [];
  let last: Step = { name: source.name };
  for (const step of flattened(steps)) {
    if (step.kind === "attribute") {
      names.push(last);
      last = { name: step.name };
    } else if (step.kind === "index") {
      const key = literalKey(step.key);
      if (key === undefined || last.key !== undefined) return undefined;
      last = { ...last, key };
    }
  }
  return [...names, last];
}

function flattened(steps: readonly SplatStep[]): SplatStep[] {
  return steps.flatMap((step) => (step.kind === "splat" ? flattened(step.steps) : step));
}

function addressFrom([first, second, ...rest]: readonly Step[]): InstanceAddress | undefined {
  if (!first || !second || first.key !== undefined) return undefined;
  if (first.name === "module") {
    const inner = rest.length === 0 ? [] : addressFrom(rest);
    return inner && [second, ...inner];
  }
  const [third, extra] = rest;
  if (!third) return first.name === "data" ? undefined : [{ ...second, type: first.name }];
  if (extra || second.key !== undefined) return undefined;
  if (first.name === "resource") return [{ ...third, type: second.name }];
  return first.name === "data" ? [{ ...third, type: `data.${second.name}` }] : undefined;
}
