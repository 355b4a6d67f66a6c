import { prepareVariable } from "../../config/variables.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { unknownValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";
import { checkConditions } from "../conditions.ts";
import type { NodeOf } from "../graph/node.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../module-instance.ts";
import { evaluateAt } from "../site.ts";
import { upstreamOf } from "../upstream.ts";

export async function evaluateVariable(instance: ModuleInstance, node: NodeOf<"variable">): Promise<NodeResult> {
  const { variable, argument } = node;
  const value = await givenValue(instance, node);
  const rootRange = instance.caller ? undefined : instance.run.program.rootValues.get(variable.name)?.range;
  await checkConditions({ instance, node, self: value }, variable.validations, (message, { condition }) =>
    error(
      `Invalid value for variable "${variable.name}"`,
      message,
      argument?.expression.range ?? rootRange ?? variable.range,
      `The rule is at ${placeOf(condition.range)}.`,
    ),
  );
  return { value, upstream: upstreamOf(sourcesOf(instance, node), [value]) };
}

function givenValue(instance: ModuleInstance, node: NodeOf<"variable">): Value | Promise<Value> {
  const { run, caller, address } = instance;
  const { variable, argument } = node;
  if (run.pass === "validate" || (run.pass === "describe" && !caller)) {
    return prepareVariable(variable, unknownValue(), variable.range, []);
  }
  if (!caller) return run.program.rootValues.get(variable.name)?.value ?? unknownValue();
  return evaluateAt({ ...caller, node, address }, (scope, diagnostics) => {
    const given = argument && evaluate(argument.expression, scope, diagnostics);
    return prepareVariable(variable, given, argument?.expression.range ?? variable.range, diagnostics);
  });
}
