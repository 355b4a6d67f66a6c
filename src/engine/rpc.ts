import { RpcError, Status } from "../../proto/service.ts";
import { EngineError } from "./monitor.ts";

/** For `.catch`: turns the failure of a call into an `EngineError`. */
export function refuse(cause: unknown): never {
  throw refusal(cause);
}

export function refusal(cause: unknown): unknown {
  if (!(cause instanceof RpcError)) return cause;
  if (isUnimplemented(cause)) {
    return new EngineError(`This version of the Pulumi CLI cannot do that (${cause.message}). Upgrade it.`, false);
  }
  // After a failed Construct the engine gives no status of its own for this.
  const isShutDown = cause.message.includes("resource monitor shut down");
  return new EngineError(
    cause.message,
    isShutDown || cause.code === Status.UNAVAILABLE || cause.code === Status.CANCELLED,
  );
}

export function isUnimplemented(cause: unknown): boolean {
  return cause instanceof RpcError && cause.code === Status.UNIMPLEMENTED;
}
