// Resources that exist outside the stack: one that is read, and the question whether one exists.

import type { ReadRequest } from "../../../engine/monitor.ts";
import { fromPulumi, unknownOutputs } from "../../../schema/from-pulumi.ts";
import type { ResourceShape } from "../../../schema/shape.ts";
import { boolValue, objectValue, unknownValue } from "../../../values/build.ts";
import { originOnly, withMarks } from "../../../values/marking.ts";
import { BOOL } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { resourceValue } from "../../core/resource-value.ts";
import { urnsOf } from "../../core/upstream.ts";
import { Registrations } from "../registration/registrations.ts";
import { resolveReferences } from "../registration/resource-references.ts";
import { inputsBy } from "./package-types.ts";
import type { FetchedBehaviour, FetchRequest } from "./resource-type.ts";

/** Runs a `resource` block with `read_id`. */
export function existingResource(shape: ResourceShape): FetchedBehaviour {
  return { toInputs: inputsBy(shape.stateInputs, false), fetch: (request) => read(shape, request) };
}

/** Runs a `data` block with `exists_id`. */
export function existenceCheck(shape: ResourceShape): FetchedBehaviour {
  return { toInputs: inputsBy(shape.stateInputs, false), fetch: (request) => exists(shape, request) };
}

async function read(shape: ResourceShape, request: FetchRequest): Promise<Value> {
  const { run } = request.site.instance;
  const { name, options, isUnknowable } = request;
  const additionalSecretOutputs = [...(options.engine.additionalSecretOutputs ?? []), ...shape.secretOutputs];
  const sent = { ...(await lookup(shape, request)), additionalSecretOutputs };
  // The engine holds back a read whose ID is unknown, but would send unknown inputs to the provider.
  const answer = await run.monitor.readResource(isUnknowable && run.settings.preview ? { ...sent, id: "" } : sent);
  if (answer.result !== "success") run.failed = true;
  const isKnown = answer.result === "success" && !answer.unknown && answer.id !== "";
  const identity = { urn: answer.urn, name, type: shape.token, id: isKnown ? answer.id : "" };
  if (!isKnown) {
    run.state(Registrations).pending.add(identity);
    return resourceValue(unknownOutputs(shape.outputs), identity);
  }
  const resolve = await resolveReferences(run, answer.outputs);
  return resourceValue(fromPulumi(answer.outputs, shape.outputs, { preview: false, resolve }), identity);
}

async function exists(shape: ResourceShape, request: FetchRequest): Promise<Value> {
  const sent = await lookup(shape, request);
  const { monitor } = request.site.instance.run;
  const answer = request.tooEarly || sent.id === "" ? "unknown" : await monitor.resourceExists(sent);
  const value = answer === "unknown" ? unknownValue(BOOL) : boolValue(answer);
  return withMarks(objectValue([["exists", value]]), originOnly(request.options.existingId?.marks));
}

async function lookup({ token }: ResourceShape, request: FetchRequest): Promise<ReadRequest> {
  const { site, name, inputs, options, plugin, upstream } = request;
  return {
    ...plugin,
    type: token,
    name,
    id: options.existingId?.kind === "string" ? options.existingId.value : "",
    parent: (options.parent ?? (await site.instance.container)).urn,
    inputs,
    dependencies: urnsOf(upstream),
    source: site.node.range,
  };
}
