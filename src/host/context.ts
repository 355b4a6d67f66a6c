import type { ProgramInfo } from "../../proto/generated/language.ts";
import { RpcError, Status } from "../../proto/service.ts";
import type { ProjectPlace } from "../packages/project-place.ts";
import type { Environment } from "../sources/home.ts";

/** What a handler knows of the engine that it is serving. */
export interface HostContext {
  readonly environment: Environment;
  /** Where our executables are. */
  readonly installDirectory?: string;
  /** From the command line, or from the latest Handshake. */
  readonly engineAddress: string;
  /** Fires when the engine calls Cancel, or gives up on this call. */
  readonly signal: AbortSignal;
}

export function locateProgram(
  info: ProgramInfo | undefined,
  { environment, installDirectory }: Pick<HostContext, "environment" | "installDirectory">,
): ProjectPlace {
  if (!info?.programDirectory) throw new RpcError(Status.INVALID_ARGUMENT, "The request names no program directory.");
  const { rootDirectory, programDirectory } = info;
  return { projectDirectory: rootDirectory || programDirectory, programDirectory, environment, installDirectory };
}
