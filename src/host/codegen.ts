// GenerateProgram and GenerateProject, which `pulumi import` and `pulumi convert` call.

import { posix } from "node:path";
import type { Sent } from "../../proto/codec.ts";
import type {
  GenerateProgramRequest,
  GenerateProgramResponse,
  GenerateProjectRequest,
  GenerateProjectResponse,
} from "../../proto/generated/language.ts";
import { GrpcSchemas } from "../engine/grpc-schemas.ts";
import { generate } from "../pcl/from-pcl/generate.ts";
import { generateProject as writeProject } from "../pcl/from-pcl/project.ts";
import type { Environment } from "../sources/home.ts";
import { wireDiagnostic } from "./wire-diagnostic.ts";

export async function generateProgram(
  request: GenerateProgramRequest,
  environment: Environment,
): Promise<Sent<typeof GenerateProgramResponse>> {
  const sources = Array.from(request.source, ([path, text]) => ({ name: posix.join(".", path), text }));
  sources.sort((a, b) => (a.name < b.name ? -1 : 1));
  const schemas = new GrpcSchemas(request);
  const { files, diagnostics } = await generate({
    read: async (directory) => sources.filter(({ name }) => posix.dirname(name) === directory),
    schemas,
    environment,
    strict: request.strict,
  }).finally(() => schemas.close());
  return {
    source: new Map(Array.from(files, ([path, text]) => [path, Buffer.from(text)])),
    diagnostics: diagnostics.map(wireDiagnostic),
  };
}

export async function generateProject(
  request: GenerateProjectRequest,
  environment: Environment,
): Promise<Sent<typeof GenerateProjectResponse>> {
  const schemas = new GrpcSchemas(request);
  const diagnostics = await writeProject({
    ...request,
    settings: JSON.parse(request.project),
    sdks: [...request.localDependencies.values()],
    schemas,
    environment,
  }).finally(() => schemas.close());
  return { diagnostics: diagnostics.map(wireDiagnostic) };
}
