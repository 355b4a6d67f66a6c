import { REMOTE_STATE } from "../../../check/built-in-types.ts";
import { conceal } from "../../../config/secrets.ts";
import { attributesOf } from "../../../engine/driver/properties.ts";
import { fromPulumi } from "../../../schema/from-pulumi.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import type { Expression } from "../../../syntax/tree.ts";
import type { FailureKind } from "../../../terraform/backends/failure.ts";
import { BackendError, checkBackend, readState } from "../../../terraform/backends/read.ts";
import { outputsInState } from "../../../terraform/state.ts";
import { objectValue, unknownValue } from "../../../values/build.ts";
import { isMapping } from "../../../values/inspect.ts";
import { deepUnmarked, withMarks } from "../../../values/marking.ts";
import { isSecret } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { comingFromAll, originsOf } from "../../core/upstream.ts";
import { rangeOfArgument } from "../registration/argument-range.ts";
import { inputsBy } from "./package-types.ts";
import { readStackOutputs, stackFor } from "./remote-stacks.ts";
import type { FetchedBehaviour, FetchRequest } from "./resource-type.ts";

/** The argument that an error of each kind points at. Any other points at `backend`. */
const BLAMED: Partial<Record<FailureKind, string>> = { configuration: "config", missing: "workspace" };

/** Runs `terraform_remote_state`. */
export const REMOTE_STATE_BEHAVIOUR: FetchedBehaviour = {
  toInputs: inputsBy(REMOTE_STATE.inputs, false),
  fetch,
};

async function fetch(request: FetchRequest): Promise<Value> {
  const { inputs, site } = request;
  concealSettings(site.node.resource.arguments.attributes.get("config")?.expression);
  const stack = stackFor(site);
  const backend = inputs.get("backend");
  // Also when it is too early to read, so that this comes before any change.
  if (stack === undefined && backend?.kind === "string") await blaming(request, () => checkBackend(backend.value));
  const attributes = fromPulumi(inputs, REMOTE_STATE.outputs, { preview: false });
  if (request.tooEarly) return objectValue([...attributes, ["outputs", unknownValue()]]);

  const stored = await (stack === undefined ? readOutputs(request) : readStackOutputs(site, stack));
  const outputs = objectValue([...entriesOf(request, "defaults"), ...stored]);
  return comingFromAll(objectValue([...attributes, ["outputs", outputs]]), originsOf(inputs.values()));
}

/** Any of them may be a credential, on a line that an error quotes. */
function concealSettings(config: Expression | undefined): void {
  const values = config?.kind === "object" ? config.items.map(({ value }) => value) : [config];
  for (const value of values) if (value && !value.range.file.concealed?.includes(value.range)) conceal(value.range);
}

async function readOutputs(request: FetchRequest): Promise<ReadonlyMap<string, Value>> {
  const { programDirectory: directory, environment, signal } = request.site.instance.run.settings;
  const [backend, workspace] = [request.inputs.get("backend"), request.inputs.get("workspace")];
  const configuration = { type: textOf(backend) ?? "", settings: entriesOf(request, "config") };
  const context = { directory, environment, signal };
  const { text } = await blaming(request, () =>
    readState(configuration, textOf(workspace) || "default", context, isSecret(workspace?.marks)),
  );
  const outputs = outputsInState(text);
  // Terraform drops the marks. Programs and stacks rely on that for local state, which is in the clear anyway.
  if (outputs && configuration.type === "local") return attributesOf(deepUnmarked(objectValue(outputs)));
  if (outputs) return outputs;
  throw problem(request, "backend", "Invalid state file", "An output in the state does not fit the type beside it.");
}

/** Gives a backend's error its place in the block. */
async function blaming<Result>(request: FetchRequest, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (!(cause instanceof BackendError)) throw cause;
    const range = rangeOfArgument(request.site.node.resource.arguments, BLAMED[cause.kind] ?? "backend");
    throw new DiagnosticError(cause.diagnostics.map((diagnostic) => ({ ...diagnostic, range })));
  }
}

function textOf(value: Value | undefined): string | undefined {
  return value?.kind === "string" ? value.value : undefined;
}

function entriesOf(request: FetchRequest, name: string): Map<string, Value> {
  const value = request.inputs.get(name);
  if (!value || value.kind === "null") return new Map();
  if (!isMapping(value)) throw problem(request, name, `Invalid ${name} argument`, `${name} takes an object.`);
  return new Map(Array.from(value.entries, ([key, item]) => [key, withMarks(item, value.marks)]));
}

function problem({ site }: FetchRequest, argument: string, summary: string, detail: string): Error {
  return new DiagnosticError(error(summary, detail, rangeOfArgument(site.node.resource.arguments, argument)));
}
