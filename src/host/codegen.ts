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
import type { ProjectPlace } from "../packages/project-place.ts";
import { generate } from "../pcl/from-pcl/generate.ts";
import { generateProject as writeProject } from "../pcl/from-pcl/project.ts";
import { loadRoot } from "../runtime/load.ts";
import type { Environment } from "../sources/home.ts";
import type { ProjectLocation } from "./converter-context.ts";
import { wireDiagnostic } from "./wire-diagnostic.ts";

export interface CodegenContext {
  readonly environment: Environment;
  /** The project in which the CLI has started the host. */
  findProject(): Promise<ProjectLocation | undefined>;
}

/** The local names in the root module's `required_providers`, as far as the module can be read. */
async function requiredNames(place: ProjectPlace, signal: AbortSignal): Promise<Set<string>> {
  const { tree } = await loadRoot({ ...place, signal }, "offline", { mode: "inspect" });
  return new Set(tree.module.settings.requiredProviders.keys());
}

export async function generateProgram(
  request: GenerateProgramRequest,
  { environment, findProject }: CodegenContext,
  signal: AbortSignal,
): Promise<Sent<typeof GenerateProgramResponse>> {
  // The code goes into that project, where a provider may be required only once.
  const host = await findProject();
  const required = host && (await requiredNames({ ...host, environment }, signal));
  const sources = Array.from(request.source, ([path, text]) => ({ name: posix.join(".", path), text }));
  sources.sort((a, b) => (a.name < b.name ? -1 : 1));
  const schemas = new GrpcSchemas(request);
  const { files, diagnostics } = await generate({
    read: async (directory) => sources.filter(({ name }) => posix.dirname(name) === directory),
    schemas,
    environment,
    host,
    required,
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
