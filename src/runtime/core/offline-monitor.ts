import type { Monitor, ReadRequest, Registered, Registration } from "../../engine/monitor.ts";
import type { RunSettings } from "./run-settings.ts";
import { stackUrn, urnUnder } from "./urn.ts";

/** Stands in for the engine in a pass that only looks for errors. It accepts everything and knows nothing. */
export function offlineMonitor({ project, stack }: Pick<RunSettings, "project" | "stack">): Monitor {
  const register = async ({ parent, type, name }: Registration | ReadRequest): Promise<Registered> => ({
    result: "success",
    urn: urnUnder(parent ?? stackUrn(project, stack), [type], name),
    id: "",
    outputs: new Map(),
    unknown: true,
    propertyDependencies: new Map(),
  });
  const accept = async (): Promise<void> => {};
  return {
    supports: async () => true,
    registerPackage: async ({ name }) => name,
    registerResource: register,
    readResource: register,
    resourceExists: async () => "unknown",
    invoke: async () => ({ outputs: new Map(), failures: [], unknown: true }),
    call: async () => ({ outputs: new Map(), failures: [], outputDependencies: new Map() }),
    registerOutputs: accept,
    registerHook: accept,
    addCallback: async () => ({ target: "", token: "" }),
    requireVersion: accept,
    log: accept,
  };
}
