import type { NodeOf } from "../../check/graph/node.ts";
import type { Output } from "../../config/model.ts";
import { encodeValue } from "../../engine/encode.ts";
import { EngineError } from "../../engine/monitor.ts";
import { evaluate } from "../../eval/evaluate.ts";
import { applyConstraint } from "../../eval/type-constraint.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { ConversionError } from "../../values/convert.ts";
import { isEphemeral, isSensitive, withMarks } from "../../values/marking.ts";
import { EPHEMERAL, SENSITIVE } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import { checkConditions, failsWith } from "../core/conditions.ts";
import { explicitUpstream } from "../core/depends-on.ts";
import { evaluateAt } from "../core/evaluation.ts";
import { andThen, type Eventual } from "../core/eventual.ts";
import { type ModuleInstance, type NodeResult, resultOf, sourcesOf } from "../core/module-instance.ts";
import { unionOf, upstreamOf } from "../core/upstream.ts";

export function evaluateOutput(instance: ModuleInstance, node: NodeOf<"output">): Eventual<NodeResult> {
  const checked = checkConditions(
    { instance, node },
    node.output.preconditions,
    failsWith("Output precondition failed"),
  );
  return andThen(checked, () => evaluateValue(instance, node));
}

function evaluateValue(instance: ModuleInstance, node: NodeOf<"output">): Eventual<NodeResult> {
  const site = { instance, node };
  const { output } = node;
  return evaluateAt(site, (scope, diagnostics) => {
    const value = asDeclared(output, evaluate(output.value, scope, diagnostics), diagnostics);
    if (!instance.caller) checkStorable(output, value, diagnostics);
    const upstream = unionOf([
      upstreamOf(sourcesOf(instance, node), [value]),
      explicitUpstream(site, output.dependsOn, scope),
    ]);
    return { value, upstream };
  });
}

/** The results of a module instance's outputs, which must all have succeeded. */
export function outputsOf(instance: ModuleInstance): [string, NodeResult][] {
  return instance.graph.nodes.flatMap((node) =>
    node.kind === "output" ? [[node.output.name, resultOf(instance, node)] as [string, NodeResult]] : [],
  );
}

/** The engine takes all the outputs at once and last of all, which is too late to say which one it cannot store. */
function checkStorable({ name, value: { range } }: Output, value: Value, diagnostics: Diagnostic[]): void {
  try {
    encodeValue(name, value);
  } catch (cause) {
    if (!(cause instanceof EngineError)) throw cause;
    diagnostics.push(error("Output cannot be stored", cause.message, range));
  }
}

function asDeclared(output: Output, given: Value, diagnostics: Diagnostic[]): Value {
  const { range } = output.value;
  if (!output.ephemeral && isEphemeral(given)) {
    const hint = "Add ephemeral = true to the output, or use ephemeralasnull().";
    diagnostics.push(error("Ephemeral value not allowed", `Output "${output.name}" is not ephemeral.`, range, hint));
  }
  let value = given;
  try {
    if (output.type) value = applyConstraint(given, output.type);
  } catch (cause) {
    if (!(cause instanceof ConversionError)) throw cause;
    const detail = `The value does not fit the type of output "${output.name}"${isSensitive(given) ? "" : `: ${cause.message}`}.`;
    diagnostics.push(error("Invalid output value", detail, range));
  }
  if (output.sensitive) value = withMarks(value, SENSITIVE);
  return output.ephemeral ? withMarks(value, EPHEMERAL) : value;
}
