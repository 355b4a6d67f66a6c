import type { NodeOf } from "../../../check/graph/node.ts";
import { methodOf } from "../../../check/methods.ts";
import type { Arguments } from "../../../config/model.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { UNKNOWN } from "../../../engine/signatures.ts";
import { evaluateArguments } from "../../../schema/evaluate-arguments.ts";
import { resultFromPulumi, unknownResult } from "../../../schema/from-pulumi.ts";
import type { Package } from "../../../schema/package.ts";
import { resourceReference } from "../../../schema/reference.ts";
import type { FunctionShape } from "../../../schema/shape.ts";
import { toPulumi } from "../../../schema/to-pulumi.ts";
import { unknownValue } from "../../../values/build.ts";
import { withMarks } from "../../../values/marking.ts";
import { comingFrom, type ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import { type ModuleInstance, type NodeResult, resultOf, sourcesOf } from "../../core/module-instance.ts";
import { identityIn } from "../../core/resource-value.ts";
import type { Run } from "../../core/run.ts";
import { NO_UPSTREAM, unionOf, upstreamOfAnswer, urnsBesideReferences } from "../../core/upstream.ts";
import { packageServedBy, pluginFor } from "../registration/plugin.ts";
import { Registrations } from "../registration/registrations.ts";
import { resolveReferences } from "../registration/resource-references.ts";
import { rejectFailures, withOrigins } from "../resource-types/package-types.ts";

export async function callMethod(instance: ModuleInstance, node: NodeOf<"methodCall">): Promise<NodeResult> {
  const { run } = instance;
  const site = { instance, node };
  const source = node.methodCall.arguments;
  const method = methodOf(node, run.program.bindings, []);
  // Validation goes on without a provider's schema.
  if (!method && run.pass === "validate") return { value: unknownValue(), upstream: NO_UPSTREAM };
  if (!method) throw new Error(`${node.label} has no method`);
  const { shape } = method;
  const receiver = resultOf(instance, method.receiver);
  const upstream = unionOf([receiver.upstream, ...sourcesOf(instance, node)]);

  const inputs = await evaluateAt(site, (scope, diagnostics) => {
    const values = evaluateArguments(source, shape.inputs, scope, diagnostics);
    return toPulumi(values, shape.inputs, diagnostics, { source, environment: run.settings.environment });
  });
  const self = identityIn(receiver.value);
  if (!self || run.pass !== "deploy") return { value: unknownResult(shape), upstream };

  const value = await performCall(run, { ...method, self, inputs, source });
  return { value, upstream: unionOf([upstreamOfAnswer(upstream, inputs, value), receiver.upstream]) };
}

export interface MethodRequest {
  readonly owner: Package | undefined;
  readonly shape: FunctionShape;
  readonly self: ResourceIdentity;
  readonly inputs: Properties;
  readonly source: Arguments;
}

export async function performCall(run: Run, { owner, shape, self, inputs, source }: MethodRequest): Promise<Value> {
  const isProvider = packageServedBy(self) !== undefined;
  // The engine finds a provider by the ID in the reference, and knows one that is yet to be created by the sentinel.
  const receiver = resourceReference(isProvider ? { ...self, id: self.id || UNKNOWN } : self);
  const result = await run.monitor.call({
    ...(await pluginFor(run, owner, {}, isProvider ? self : run.state(Registrations).providerOf.get(self))),
    token: shape.token,
    arguments: new Map([...inputs, ["__self__", receiver]]),
    argumentDependencies: urnsBesideReferences(inputs),
    source: source.range,
  });
  rejectFailures(result.failures, shape.inputs, source);
  const outputs = withOrigins(result.outputs, result.outputDependencies);
  const options = { preview: run.settings.preview, resolve: await resolveReferences(run, outputs) };
  return withMarks(resultFromPulumi(outputs, shape, options), comingFrom(self));
}
