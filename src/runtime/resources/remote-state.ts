import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fromPulumi } from "../../schema/from-pulumi.ts";
import { ANY_SHAPE, objectShape, STRING_SHAPE } from "../../schema/shape.ts";
import { toPulumi } from "../../schema/to-pulumi.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { objectValue, unknownValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import { isSensitive, withMarks } from "../../values/marking.ts";
import type { Value } from "../../values/value.ts";
import { comingFromAll, originsOf } from "../upstream.ts";
import { rangeOfArgument } from "./arguments.ts";
import type { FetchedType, FetchRequest } from "./resource-type.ts";
import { outputsInState } from "./terraform-state.ts";

const ARGUMENTS = [
  { name: "backend", shape: STRING_SHAPE, required: true },
  { name: "config", shape: ANY_SHAPE },
  { name: "defaults", shape: ANY_SHAPE },
  { name: "workspace", shape: STRING_SHAPE },
];
const INPUTS = objectShape(ARGUMENTS);
const OUTPUTS = objectShape([...ARGUMENTS, { name: "outputs", shape: ANY_SHAPE }]);
const SETTINGS = ["path", "workspace_dir"];

/** The root outputs in a state file of Terraform's local backend. */
export const REMOTE_STATE: FetchedType = {
  role: "fetched",
  holder: "terraform_remote_state",
  inputs: INPUTS,
  outputs: OUTPUTS,
  lower: (values, source, _site, diagnostics) => toPulumi(values, INPUTS, diagnostics, { source, environment: {} }),
  fetch,
};

async function fetch(request: FetchRequest): Promise<Value> {
  const { inputs } = request;
  const backend = inputs.get("backend");
  if (backend?.kind === "string" && backend.value !== "local") {
    const hint =
      'Save the state to a file with "terraform state pull", or move it to a stack and use a stack reference.';
    throw problem(request, "backend", "Unsupported backend", 'Only the "local" backend can be read.', hint);
  }
  const attributes = fromPulumi(inputs, OUTPUTS, { preview: false });
  if (request.tooEarly) return objectValue([...attributes, ["outputs", unknownValue()]]);

  const outputs = objectValue([...entriesOf(request, "defaults"), ...(await readOutputs(request))]);
  return comingFromAll(objectValue([...attributes, ["outputs", outputs]]), originsOf(inputs.values()));
}

async function readOutputs(request: FetchRequest): Promise<ReadonlyMap<string, Value>> {
  const path = statePath(request);
  const shown = [...request.inputs.values()].some(isSensitive) ? "The state file" : `The state file ${path}`;
  const text = await readFile(resolve(request.site.instance.run.settings.programDirectory, path), "utf8").catch(
    ({ code }: NodeJS.ErrnoException) => {
      const detail = code === "ENOENT" ? `${shown} does not exist.` : `${shown} cannot be read (${code}).`;
      throw problem(request, "workspace", "Unable to find remote state", detail, "Check config.path and workspace.");
    },
  );
  if (text === "") throw problem(request, "workspace", "Unable to find remote state", `${shown} is empty.`);
  const outputs = outputsInState(text);
  if (outputs) return outputs;
  throw problem(request, "backend", "Invalid state file", `${shown} is not Terraform state of format version 4.`);
}

function statePath(request: FetchRequest): string {
  const settings = entriesOf(request, "config");
  const unknown = [...settings.keys()].find((name) => !SETTINGS.includes(name));
  if (unknown !== undefined) {
    const detail = `The local backend takes only ${SETTINGS.join(" and ")}.`;
    throw problem(request, "config", "Invalid backend configuration", detail, didYouMean(unknown, SETTINGS));
  }
  const text = (value: Value | undefined): string | undefined => (value?.kind === "string" ? value.value : undefined);
  const workspace = text(request.inputs.get("workspace")) || "default";
  if (workspace === "default") return text(settings.get("path")) || "terraform.tfstate";
  return join(text(settings.get("workspace_dir")) || "terraform.tfstate.d", workspace, "terraform.tfstate");
}

function entriesOf(request: FetchRequest, name: string): Map<string, Value> {
  const value = request.inputs.get(name);
  if (!value || value.kind === "null") return new Map();
  if (!isMapping(value)) throw problem(request, name, `Invalid ${name} argument`, `${name} takes an object.`);
  return new Map(Array.from(value.entries, ([key, item]) => [key, withMarks(item, value.marks)]));
}

function problem({ site }: FetchRequest, argument: string, summary: string, detail: string, hint?: string): Error {
  return new DiagnosticError(error(summary, detail, rangeOfArgument(site.node.resource.arguments, argument), hint));
}
