import type { Sent } from "../../proto/codec.ts";
import type { RunRequest, RunResponse } from "../../proto/generated/language.ts";
import { GrpcMonitor } from "../engine/grpc-monitor.ts";
import { GrpcSchemas } from "../engine/grpc-schemas.ts";
import { EngineError, type Monitor } from "../engine/monitor.ts";
import type { RunSettings } from "../runtime/core/run-settings.ts";
import { runProgram } from "../runtime/program.ts";
import { type Diagnostic, hasErrors } from "../syntax/diagnostic.ts";
import { type HostContext, locateProgram } from "./context.ts";
import { describeError, diagnosticText } from "./describe-error.ts";
import { readSavedPlan } from "./saved-plan.ts";

type Outcome = Sent<typeof RunResponse>;

/** The engine then deletes whatever was not registered, so only a run that has done everything may answer this. */
const SUCCEEDED: Outcome = {};
/** The user has been told why. */
const FAILED: Outcome = { bail: true };
const CANCELLED: Outcome = { error: "The run was cancelled." };

/** Answers the engine's Run, by default with the program that the request names. */
export async function run(request: RunRequest, context: HostContext, program = runProgram): Promise<Outcome> {
  const { engineAddress, signal } = context;
  const monitor = new GrpcMonitor({ ...request, engineAddress });
  const schemas = new GrpcSchemas(request);
  const place = locateProgram(request.info, context);
  const settings: RunSettings = {
    ...place,
    savedPlan: await readSavedPlan(place.environment, place.projectDirectory),
    project: request.project,
    stack: request.stack,
    organization: request.organization,
    config: request.config,
    secretConfigKeys: new Set(request.configSecretKeys),
    preview: request.dryRun,
    parallel: Math.max(1, request.parallel),
    engineAddress,
    monitor,
    schemas,
    signal,
  };
  try {
    return await Promise.race([runToEnd(program, settings, monitor), whenCancelled(signal)]);
  } catch (cause) {
    const error = describeError(cause);
    return await monitor.log("error", error).then(
      () => FAILED,
      () => ({ error }),
    );
  } finally {
    schemas.close();
    await monitor.close();
  }
}

async function runToEnd(program: typeof runProgram, settings: RunSettings, monitor: GrpcMonitor): Promise<Outcome> {
  const { diagnostics, failed } = await program(settings);
  await report(diagnostics, monitor);
  if (failed || hasErrors(diagnostics)) return FAILED;
  // A rejection that nobody handles ends the process. It must do so before the engine hears of success.
  await new Promise(setImmediate);
  if (settings.signal.aborted) return CANCELLED;
  await monitor.awaitDeletes();
  return SUCCEEDED;
}

/** Logs them through the engine, in order. If it will not listen, rejects with what it has not heard. */
async function report(diagnostics: readonly Diagnostic[], monitor: Monitor): Promise<void> {
  for (const [index, diagnostic] of diagnostics.entries()) {
    await monitor.log(diagnostic.severity, `${diagnosticText(diagnostic)}\n`).catch((cause: Error) => {
      throw new EngineError([cause.message, ...diagnostics.slice(index).map(diagnosticText)].join("\n\n"), true);
    });
  }
}

function whenCancelled(signal: AbortSignal): Promise<Outcome> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve(CANCELLED);
    else signal.addEventListener("abort", () => resolve(CANCELLED), { once: true });
  });
}
