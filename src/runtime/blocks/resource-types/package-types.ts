import type { Arguments } from "../../../config/model.ts";
import { identityOf } from "../../../engine/decode.ts";
import type { Failure, Properties } from "../../../engine/monitor.ts";
import { fromPulumi, resultFromPulumi, unknownResult } from "../../../schema/from-pulumi.ts";
import {
  type FunctionShape,
  type ObjectShape,
  propertiesByPulumiName,
  type ResourceShape,
} from "../../../schema/shape.ts";
import { toPulumi } from "../../../schema/to-pulumi.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import type { Value } from "../../../values/value.ts";
import { comingFromAll, urnsOf } from "../../core/upstream.ts";
import { rangeOfArgument } from "../registration/argument-range.ts";
import { resolveReferences } from "../registration/resource-references.ts";
import type {
  Answer,
  Attributes,
  FetchedBehaviour,
  FetchRequest,
  ManagedBehaviour,
  ResourceType,
} from "./resource-type.ts";

/** Runs a resource, a remote component or the provider of a Pulumi package. */
export function packageResource(shape: ResourceShape, isProvider: boolean): ManagedBehaviour {
  return {
    toInputs: inputsBy(shape.inputs, isProvider),
    toAttributes: (answer) => toAttributes(shape, answer),
    storedAttributes: (properties) => fromPulumi(properties, shape.outputs, { preview: false }),
  };
}

/** Runs a `data` block that calls a function of a Pulumi package. */
export function packageFunction(shape: FunctionShape): FetchedBehaviour {
  return { toInputs: inputsBy(shape.inputs, false), fetch: (request) => invoke(shape, request) };
}

/** Converts arguments by a schema. With `partial`, none of the top level is required. */
export function inputsBy(shape: ObjectShape, partial: boolean): ResourceType["toInputs"] {
  return (values, source, { instance }, diagnostics) =>
    toPulumi(values, shape, diagnostics, { source, environment: instance.run.settings.environment, partial });
}

async function toAttributes(shape: ResourceShape, { site, registered, inputs }: Answer): Promise<Attributes> {
  const { run } = site.instance;
  const outputs = withOrigins(registered.outputs, registered.propertyDependencies);
  const resolve = await resolveReferences(run, outputs);
  if (registered.unknown) return fromPulumi(outputs, shape.outputs, { preview: true, resolve });
  return fromPulumi(outputs, shape.outputs, {
    preview: run.settings.preview,
    exists: registered.id !== "",
    inputs,
    resolve,
  });
}

/** Marks each output of a component or a method with the resources that it came from. */
export function withOrigins(outputs: Properties, origins: ReadonlyMap<string, readonly string[]>): Properties {
  if (origins.size === 0) return outputs;
  return new Map(
    Array.from(outputs, ([name, value]) => [
      name,
      comingFromAll(
        value,
        (origins.get(name) ?? []).map((urn) => identityOf(urn)),
      ),
    ]),
  );
}

async function invoke(shape: FunctionShape, request: FetchRequest): Promise<Value> {
  const { site, inputs, options, plugin, upstream } = request;
  const { run, container } = site.instance;
  if (request.tooEarly) return unknownResult(shape);

  const result = await run.monitor.invoke({
    ...plugin,
    address: site.address,
    token: shape.token,
    arguments: inputs,
    parent: (options.parent ?? (await container)).urn,
    dependsOn: urnsOf(upstream),
    source: site.node.range,
  });
  rejectFailures(result.failures, shape.inputs, site.node.resource.arguments);
  if (result.unknown) return unknownResult(shape);
  return resultFromPulumi(result.outputs, shape, {
    preview: run.settings.preview,
    resolve: await resolveReferences(run, result.outputs),
  });
}

/** Throws a provider's objections to a function's arguments, each at its argument. */
export function rejectFailures(failures: readonly Failure[], inputs: ObjectShape, source: Arguments): void {
  if (failures.length === 0) return;
  throw new DiagnosticError(
    failures.map(({ property, reason }) => {
      const name = propertiesByPulumiName(inputs).get(property)?.name ?? property;
      return error("The provider rejects an argument", reason, rangeOfArgument(source, name));
    }),
  );
}
