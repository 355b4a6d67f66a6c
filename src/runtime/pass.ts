import type { Registration } from "../engine/monitor.ts";
import type { ResourceIdentity } from "../values/marks.ts";
import type { Value } from "../values/value.ts";
import { outputsOf } from "./blocks/outputs.ts";
import type { ModuleInstance, NodeResult } from "./module-instance.ts";
import { importsWithoutTarget } from "./refactoring/imports.ts";
import { unforgottenResources } from "./refactoring/removals.ts";
import { mayIgnoreTriggers } from "./resources/terraform-data.ts";
import { Halted, type Run } from "./run.ts";
import { startModule } from "./scheduler.ts";
import { NO_UPSTREAM } from "./upstream.ts";

export interface PassResult {
  /** Absent when an error came before it. */
  readonly container?: ResourceIdentity;
  /** Absent unless every node succeeded. */
  readonly outputs?: ReadonlyMap<string, NodeResult>;
}

/** Evaluates every node of the program. The run then holds the diagnostics, and tells whether it failed. */
export async function performPass(run: Run, registration: Registration): Promise<PassResult> {
  // By the next turn of the event loop, all that needs no engine has been evaluated. An error there registers nothing.
  const container = new Promise(setImmediate).then(() => {
    if (run.failed) throw new Halted();
    return registerContainer(run, registration);
  });
  const root: ModuleInstance = {
    run,
    graph: run.program.root,
    address: [],
    caller: undefined,
    namePrefix: run.program.namePrefix,
    container,
    inherited: { upstream: NO_UPSTREAM, preventDestroy: false, ignoreChanges: [] },
    outcomes: [],
    results: [],
  };
  const hasContainer = run.attempt(() => container);
  startModule(root);
  await run.finish();
  if (!(await hasContainer)) return {};

  const isComplete = (await Promise.all(root.outcomes)).every(Boolean) && (await checkRefactoring(run));
  return { container: await container, outputs: isComplete ? new Map(outputsOf(root)) : undefined };
}

async function registerContainer(run: Run, registration: Registration): Promise<ResourceIdentity> {
  const onStoredTriggers = (triggers: ReadonlyMap<string, Value>): void => {
    run.storedTriggers = triggers;
  };
  const request = mayIgnoreTriggers(run.program) ? { ...registration, onStoredTriggers } : registration;
  const { urn } = await run.monitor.registerResource(request);
  return { urn, name: registration.name, type: registration.type };
}

async function checkRefactoring(run: Run): Promise<boolean> {
  const passed = await run.attempt(async () => {
    if (!run.isAbstract && !run.hasUnexpandedBlocks) run.report(importsWithoutTarget(run));
    if (run.pass === "deploy") run.report(await unforgottenResources(run));
  });
  await run.finish();
  return passed;
}
