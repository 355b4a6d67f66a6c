import type { Registration } from "../engine/monitor.ts";
import type { ResourceIdentity } from "../values/marks.ts";
import { ProviderFunctions } from "./blocks/calls/functions.ts";
import { FunctionsAtHand } from "./blocks/calls/functions-at-hand.ts";
import { outputsOf } from "./blocks/outputs.ts";
import { Leftovers } from "./blocks/provisioners/leftovers.ts";
import { importsWithoutTarget } from "./blocks/refactoring/imports.ts";
import { Removals } from "./blocks/refactoring/removals.ts";
import { leftUndone } from "./blocks/registration/partial-run.ts";
import { PriorState } from "./blocks/registration/prior-state.ts";
import { UnexpandedBlocks } from "./blocks/registration/unexpanded.ts";
import { Renames } from "./blocks/renumbering/renames.ts";
import { OpenEphemerals } from "./blocks/resource-types/driver/ephemeral.ts";
import { EarlyReads } from "./blocks/resources/early-reads.ts";
import { LateDeletes } from "./blocks/resources/late-deletes.ts";
import type { ModuleInstance, NodeResult } from "./core/module-instance.ts";
import { Pace } from "./core/pace.ts";
import { Halted, type Run } from "./core/run.ts";
import { NO_UPSTREAM } from "./core/upstream.ts";
import { startModule } from "./scheduler.ts";

export interface PassResult {
  /** Holds the result of each node that succeeded. */
  readonly root: ModuleInstance;
  /** The stack or the component. Absent when an error came before it was registered. */
  readonly container?: ResourceIdentity;
  /** Absent unless every node succeeded. */
  readonly outputs?: ReadonlyMap<string, NodeResult>;
}

/**
 * Evaluates every node of the program. The run then holds the diagnostics, and tells whether it failed. With
 * `goesOn`, even an error that comes before any registration skips only what needs the failed node.
 */
export async function performPass(run: Run, registration: Registration, { goesOn = false } = {}): Promise<PassResult> {
  // By the next turn of the event loop, all that needs no engine has been evaluated. An error there registers nothing.
  const registered = new Promise(setImmediate).then(() => {
    if (run.failed && !goesOn) throw new Halted();
    return registerContainer(run, registration);
  });
  const hasContainer = run.attempt(() => registered);
  run.state(Pace).start = hasContainer;
  // A failure is reported once, and not for each resource that waits.
  const container = registered.catch(() => Promise.reject(new Halted()));
  void run.attempt(() => container);
  const root: ModuleInstance = {
    run,
    graph: run.program.root,
    address: [],
    caller: undefined,
    namePrefix: run.program.namePrefix,
    container,
    inherited: { upstream: NO_UPSTREAM, dependsOn: NO_UPSTREAM, preventDestroy: false, ignoreChanges: [] },
    functions: run.pass === "validate" ? new FunctionsAtHand(run) : new ProviderFunctions(run),
    outcomes: [],
    results: [],
  };
  startModule(root);
  run.state(EarlyReads).watch(root);
  await run.finish();
  await run.state(OpenEphemerals).close();
  if (!(await hasContainer)) return { root };

  const isComplete =
    (await Promise.all(root.outcomes)).every(Boolean) && (await checkRefactoring(run, await container));
  return { root, container: await container, outputs: isComplete ? new Map(outputsOf(root)) : undefined };
}

async function registerContainer(run: Run, registration: Registration): Promise<ResourceIdentity> {
  await run.state(Removals).announce();
  const { urn } = await run.state(PriorState).registerContainer(registration);
  return { urn, name: registration.name, type: registration.type };
}

async function checkRefactoring(run: Run, container: ResourceIdentity): Promise<boolean> {
  const passed = await run.attempt(async () => {
    if (!run.isAbstract && !run.state(UnexpandedBlocks).exist) run.report(importsWithoutTarget(run));
    run.report(await run.state(Removals).review());
    await run.state(Leftovers).settle(container);
    run.report(await run.state(Renames).warnings());
    run.report(await run.state(LateDeletes).warnings());
    run.report(leftUndone(run));
  });
  await run.finish();
  return passed;
}
