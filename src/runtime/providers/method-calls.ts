import type { Arguments } from "../../config/model.ts";
import type { Properties } from "../../engine/monitor.ts";
import { UNKNOWN } from "../../engine/signatures.ts";
import { evaluateArguments } from "../../schema/evaluate-arguments.ts";
import { resultFromPulumi, unknownResult } from "../../schema/from-pulumi.ts";
import type { Package } from "../../schema/package.ts";
import { resourceReference } from "../../schema/reference.ts";
import type { FunctionShape } from "../../schema/shape.ts";
import { toPulumi } from "../../schema/to-pulumi.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { unknownValue } from "../../values/build.ts";
import { withMarks } from "../../values/marking.ts";
import { comingFrom, type ResourceIdentity } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import { receiverOf } from "../graph/link.ts";
import type { GraphNode, NodeOf } from "../graph/node.ts";
import { type ModuleInstance, type NodeResult, resultOf, sourcesOf } from "../module-instance.ts";
import type { Binding } from "../resources/bindings.ts";
import { rejectFailures, withOrigins } from "../resources/provider-types.ts";
import { identityIn } from "../resources/resource-value.ts";
import type { Run } from "../run.ts";
import { evaluateAt } from "../site.ts";
import { NO_UPSTREAM, unionOf, upstreamOfAnswer, urnsBesideReferences } from "../upstream.ts";
import { packageServedBy, pluginFor } from "./plugin.ts";
import { resolveReferences } from "./references.ts";

interface Method {
  readonly receiver: GraphNode;
  readonly owner: Package | undefined;
  readonly shape: FunctionShape;
}

/** Undefined when the receiver has no such method, or its own type was not found. */
export function methodOf(
  node: NodeOf<"methodCall">,
  bindings: ReadonlyMap<GraphNode, Binding>,
  diagnostics: Diagnostic[],
): Method | undefined {
  const { method, receiver: address, range } = node.methodCall;
  const receiver = receiverOf(node);
  const type = receiver && bindings.get(receiver)?.type;
  if (!receiver || !type) return undefined;
  const methods = (type.role === "managed" && type.shape?.methods) || new Map<string, FunctionShape>();
  const shape = methods.get(method);
  if (shape) return { receiver, owner: type.package, shape };
  const hint = didYouMean(method, methods.keys());
  diagnostics.push(error("Unknown method", `${address} has no method "${method}".`, range, hint));
  return undefined;
}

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
    ...(await pluginFor(run, owner, {}, isProvider ? self : run.providerOf.get(self))),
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
