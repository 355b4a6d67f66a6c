import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { REMOTE_STATE } from "../../../check/built-in-types.ts";
import { fromPulumi } from "../../../schema/from-pulumi.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import { didYouMean } from "../../../syntax/suggest.ts";
import { outputsInState } from "../../../terraform/state.ts";
import { objectValue, unknownValue } from "../../../values/build.ts";
import { isMapping } from "../../../values/inspect.ts";
import { isSensitive, withMarks } from "../../../values/marking.ts";
import type { Value } from "../../../values/value.ts";
import { comingFromAll, originsOf } from "../../core/upstream.ts";
import { rangeOfArgument } from "../registration/argument-range.ts";
import { inputsBy } from "./package-types.ts";
import type { FetchedBehaviour, FetchRequest } from "./resource-type.ts";

const SETTINGS = ["path", "workspace_dir"];

/** Runs `terraform_remote_state`. */
export const REMOTE_STATE_BEHAVIOUR: FetchedBehaviour = {
  toInputs: inputsBy(REMOTE_STATE.inputs, false),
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
  const attributes = fromPulumi(inputs, REMOTE_STATE.outputs, { preview: false });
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
