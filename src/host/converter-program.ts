import { resolve } from "node:path";
import type { Sent } from "../../proto/codec.ts";
import type { ConvertProgramRequest, ConvertProgramResponse } from "../../proto/generated/converter.ts";
import { GrpcSchemas } from "../engine/grpc-schemas.ts";
import { INSTANCE_OPTIONS } from "../pcl/to-pcl/options.ts";
import { projectToPcl } from "../pcl/to-pcl/project.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { ConverterContext } from "./converter-context.ts";
import { wireDiagnostic } from "./wire-diagnostic.ts";

export async function convertProgram(
  request: ConvertProgramRequest,
  context: ConverterContext,
  signal: AbortSignal,
): Promise<Sent<typeof ConvertProgramResponse>> {
  const unknown = request.args.find((argument) => argument !== INSTANCE_OPTIONS);
  if (unknown !== undefined) {
    const detail = `The converter has no argument "${unknown}". Its only one is ${INSTANCE_OPTIONS}.`;
    throw new DiagnosticError(error("Unexpected argument", detail));
  }
  const source = resolve(context.directory, request.sourceDirectory);
  const found = await context.findProject(source);
  // Any other directory of a project is a module, which is converted by itself.
  const isProject = found?.projectDirectory === source || found?.programDirectory === source;
  const schemas = new GrpcSchemas(request);
  const diagnostics = await projectToPcl({
    projectDirectory: found?.projectDirectory ?? source,
    programDirectory: isProject ? found.programDirectory : source,
    projectFile: isProject ? found.projectFile : undefined,
    targetDirectory: resolve(source, request.targetDirectory),
    outputDirectory: request.generatedProjectDirectory ? resolve(source, request.generatedProjectDirectory) : undefined,
    instanceOptions: request.args.includes(INSTANCE_OPTIONS),
    environment: context.environment,
    installDirectory: context.installDirectory,
    schemas,
    signal,
  }).finally(() => schemas.close());
  return { diagnostics: diagnostics.map(wireDiagnostic) };
}
