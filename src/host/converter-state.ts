import { readFile } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import type { Sent } from "../../proto/codec.ts";
import type { ConvertStateRequest, ConvertStateResponse, ResourceImport } from "../../proto/generated/converter.ts";
import { type Adoption, adoptState } from "../adopt/adopt.ts";
import { reasonOf } from "../config/files.ts";
import { encodeProperties } from "../engine/encode.ts";
import { GrpcSchemas } from "../engine/grpc-schemas.ts";
import { decodeSource } from "../syntax/decode.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { ConverterContext } from "./converter-context.ts";
import { wireDiagnostic } from "./wire-diagnostic.ts";

export async function convertState(
  request: ConvertStateRequest,
  context: ConverterContext,
  signal: AbortSignal,
): Promise<Sent<typeof ConvertStateResponse>> {
  const { directory, environment, installDirectory } = context;
  const [name, extra] = request.args;
  if (name === undefined || extra !== undefined) {
    const hint = "For example: pulumi import --from hcl terraform.tfstate";
    throw new DiagnosticError(
      error("State file required", "The converter takes the path of one Terraform state file.", undefined, hint),
    );
  }
  // A CLI from before the resolver also drops parents, providers and state, and would import under other URNs.
  if (!request.resolverTarget) {
    const detail = "This version of the Pulumi CLI cannot import modules or Terraform providers from a converter.";
    throw new DiagnosticError(error("Pulumi CLI too old", detail, undefined, "Use version 3.259 or later."));
  }
  const path = resolve(directory, name);
  const state = { name, text: await readText(path, name) };
  const project = (await context.findProject(directory)) ?? {
    projectDirectory: directory,
    programDirectory: directory,
  };
  const schemas = new GrpcSchemas(request);
  try {
    const workspace = workspaceOf(path) ?? (environment.TF_WORKSPACE || "default");
    const { result = [], diagnostics } = await adoptState({
      ...project,
      state,
      workspace,
      environment,
      installDirectory,
      schemas,
      signal,
    });
    return { resources: result.map(wireImport), diagnostics: diagnostics.map(wireDiagnostic) };
  } finally {
    schemas.close();
  }
}

/** PowerShell's `>` writes UTF-16. The decoder's own diagnostics would quote the file. */
async function readText(path: string, name: string): Promise<string> {
  const bytes = await readFile(path).catch((cause: unknown) => {
    throw new DiagnosticError(error("Unreadable state file", `${name} cannot be read: ${reasonOf(cause)}.`));
  });
  return decodeSource(bytes, name, path).file?.text ?? "";
}

/** Terraform's local backend keeps each workspace but the default in a directory of its name. */
function workspaceOf(path: string): string | undefined {
  const directory = dirname(path);
  return basename(dirname(directory)) === "terraform.tfstate.d" ? basename(directory) : undefined;
}

function wireImport({ key, plugin, inputs, outputs, ...adoption }: Adoption): Sent<typeof ResourceImport> {
  const { parameterization, extension } = plugin ?? {};
  return {
    ...adoption,
    name: key,
    version: parameterization?.version ?? plugin?.version,
    pluginDownloadURL: plugin?.downloadUrl,
    parameterization: parameterization && {
      pluginName: plugin?.name,
      pluginVersion: plugin?.version,
      value: parameterization.value,
    },
    extension,
    inputs: encodeProperties(inputs),
    outputs: outputs && encodeProperties(outputs),
  };
}
