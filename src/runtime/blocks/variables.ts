import type { NodeOf } from "../../check/graph/node.ts";
import { prepareVariable } from "../../config/variables.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { unknownValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";
import type { FailureReport } from "../core/conditions.ts";
import { checkConditions } from "../core/conditions.ts";
import { evaluateAt } from "../core/evaluation.ts";
import { andThen, type Eventual } from "../core/eventual.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../core/module-instance.ts";
import { upstreamOf } from "../core/upstream.ts";

export function evaluateVariable(instance: ModuleInstance, node: NodeOf<"variable">): Eventual<NodeResult> {
  return andThen(givenValue(instance, node), (value) =>
    andThen(validate(instance, node, value), () => ({
      value,
      upstream: upstreamOf(sourcesOf(instance, node), [value]),
    })),
  );
}

function validate(instance: ModuleInstance, node: NodeOf<"variable">, value: Value): Eventual<void> {
  const { variable, argument } = node;
  const rootRange = instance.caller ? undefined : instance.run.program.rootValues.get(variable.name)?.range;
  const failure: FailureReport = (message, { condition }) =>
    error(
      `Invalid value for variable "${variable.name}"`,
      message,
      argument?.expression.range ?? rootRange ?? variable.range,
      `The rule is at ${placeOf(condition.range)}.`,
    );
  return checkConditions({ instance, node, self: value }, variable.validations, failure, { anyMessageIfTrue: true });
}

function givenValue(instance: ModuleInstance, node: NodeOf<"variable">): Eventual<Value> {
  const { run, caller, address } = instance;
  const { variable, argument } = node;
  if (run.pass === "validate" || (run.pass === "describe" && !caller)) {
    return prepareVariable(variable, unknownValue(), variable.range, []);
  }
  if (!caller) return run.program.rootValues.get(variable.name)?.value ?? unknownValue();
  return evaluateAt({ instance: caller.instance, member: caller.member, node, address }, (scope, diagnostics) => {
    const given = argument && evaluate(argument.expression, scope, diagnostics);
    return prepareVariable(variable, given, argument?.expression.range ?? variable.range, diagnostics);
  });
}
