// Which Terraform provider the engine wants the driver to run.

import type { ParameterizeRequest } from "../../proto/generated/provider.ts";
import { RpcError, Status } from "../../proto/service.ts";
import type { ProviderRelease } from "../packages/driver.ts";
import { DRIVER, driverDescriptor, readRelease } from "../packages/driver.ts";
import type { Parameterization } from "../schema/descriptor.ts";
import type { Surroundings } from "./running-provider.ts";

export interface Parameters {
  readonly release: ProviderRelease;
  readonly parameterization: Parameterization;
}

export function notToldWhich(): RpcError {
  const usage = `pulumi package add ${DRIVER} <source> [<version>]`;
  return new RpcError(
    Status.INVALID_ARGUMENT,
    `This plugin runs a Terraform provider, and was not told which: ${usage}`,
  );
}

/** The engine gives a parameter that it has stored, or else the arguments of `pulumi package add`. */
export async function readParameters(
  { args, value }: ParameterizeRequest,
  { directory, environment }: Surroundings,
): Promise<Parameters> {
  if (value) {
    const release = readRelease(value.value);
    if (release) return { release, parameterization: value };
    throw new RpcError(Status.INVALID_ARGUMENT, "The parameter names no Terraform provider.");
  }
  const [source, constraint, extra] = args?.args ?? [];
  if (source === undefined || extra !== undefined) throw notToldWhich();
  const { resolveRelease } = await import("../packages/resolve-release.ts");
  const release = await resolveRelease(source, constraint, {
    projectDirectory: directory,
    programDirectory: directory,
    environment,
  });
  const { parameterization } = driverDescriptor(release);
  if (!parameterization) throw new Error("The driver's descriptor has no parameter");
  return { release, parameterization };
}
