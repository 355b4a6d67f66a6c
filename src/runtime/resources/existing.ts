// Resources that exist outside the stack: one that is read, and the question whether one exists.
import type { ReadRequest } from "../../engine/monitor.ts";
import { fromPulumi, unknownOutputs } from "../../schema/from-pulumi.ts";
import type { Package } from "../../schema/package.ts";
import { BOOL_SHAPE, objectShape, type ResourceShape } from "../../schema/shape.ts";
import { boolValue, objectValue, unknownValue } from "../../values/build.ts";
import { originOnly, withMarks } from "../../values/marking.ts";
import { BOOL } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { resolveReferences } from "../providers/references.ts";
import { urnsOf } from "../upstream.ts";
import { lowerBy } from "./provider-types.ts";
import type { FetchedType, FetchRequest } from "./resource-type.ts";
import { resourceValue } from "./resource-value.ts";

/** A `resource` block with `read_id`. It is in state, but the engine never changes or deletes it. */
export function readType(owner: Package, shape: ResourceShape): FetchedType {
  return {
    ...lookupOf(owner, shape),
    holder: "resource with read_id",
    outputs: shape.outputs,
    fetch: (request) => read(shape, request),
  };
}

/** A `data` block of a resource type, with `exists_id`. */
export function existenceType(owner: Package, shape: ResourceShape): FetchedType {
  return {
    ...lookupOf(owner, shape),
    holder: "data block with exists_id",
    outputs: objectShape([{ name: "exists", shape: BOOL_SHAPE }]),
    fetch: (request) => exists(shape, request),
  };
}

function lookupOf(
  owner: Package,
  { stateInputs }: ResourceShape,
): Pick<FetchedType, "role" | "package" | "inputs" | "lower"> {
  return { role: "fetched", package: owner, inputs: stateInputs, lower: lowerBy(stateInputs, false) };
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
    run.pending.add(identity);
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
