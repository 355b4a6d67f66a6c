// One plan or one apply of a run block.

import type { CheckedProgram } from "../check/checked-program.ts";
import type { GraphNode } from "../check/graph/node.ts";
import { addressOf, nodesUnder } from "../check/graph/node.ts";
import { blockAddress } from "../config/instance-address.ts";
import type { Scope } from "../eval/scope.ts";
import { ResourceTypes } from "../runtime/blocks/resource-types/table.ts";
import { ReplacementOrder } from "../runtime/blocks/resources/replacement-order.ts";
import type { ModuleInstance, NodeInstance } from "../runtime/core/module-instance.ts";
import { Run } from "../runtime/core/run.ts";
import type { RunSettings } from "../runtime/core/run-settings.ts";
import { Substitutes } from "../runtime/core/substitutes.ts";
import { performPass } from "../runtime/pass.ts";
import { stackRegistration } from "../runtime/program.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Value } from "../values/value.ts";
import { cannotDestroy } from "./mocks/instances.ts";
import { withMockProviders } from "./mocks/monitors.ts";
import { Simulation, type SimulationSettings } from "./mocks/simulation.ts";
import { substituteFor, symbolsFor } from "./mocks/substitutes.ts";
import type { Instance } from "./state.ts";

export interface PassSettings extends SimulationSettings {
  readonly program: CheckedProgram;
  /** What the file's provider blocks see. */
  readonly fileScope: Scope;
}

export interface TestPass {
  readonly root: ModuleInstance;
  readonly failed: boolean;
  readonly diagnostics: readonly Diagnostic[];
  /** Each node that the pass has begun to evaluate. */
  readonly reached: readonly NodeInstance[];
  /** The state that it leaves, or for a plan would leave. */
  readonly instances: ReadonlyMap<string, Instance>;
  readonly deleted: readonly Instance[];
}

export async function performTestPass(given: PassSettings, engine: RunSettings): Promise<TestPass> {
  const { program, catalog, providers, fileScope } = given;
  const simulation = new Simulation(given);
  const monitor = withMockProviders(engine.monitor, { mocks: simulation.mocks, catalog, packages: program.packages });
  const settings = { ...engine, monitor };
  const symbolsAt = (node: GraphNode): Map<string, Value> | undefined => {
    const own = node.kind === "provider" ? providers.get(node.provider) : undefined;
    return own && symbolsFor(own.block, fileScope);
  };

  const run = new Run(program, "deploy", settings);
  // Only real resources have an order of replacement, which a rehearsal finds.
  if (!given.onReal) {
    const rehearsal = new Run(program, "rehearse", settings);
    rehearsal.state(Substitutes).symbolsAt = symbolsAt;
    await performPass(rehearsal, stackRegistration(settings), { goesOn: true });
    run.state(ReplacementOrder).learnFrom(rehearsal);
  }
  const reached: NodeInstance[] = [];
  run.state(ResourceTypes).adapt = (type) => simulation.adapt(type);
  run.state(Substitutes).symbolsAt = symbolsAt;
  run.state(Substitutes).resultOf = (instance, node) => {
    const substitute = substituteFor(instance, node, given);
    if (!substitute) reached.push({ instance, node });
    return substitute;
  };
  const { root } = await performPass(run, stackRegistration(settings), { goesOn: true });

  const unreached = [...given.prior].filter(
    ([key]) => !simulation.continued.has(key) && !simulation.instances.has(key),
  );
  const goes = ({ address }: Instance): boolean => !run.failed && given.targeting.mayChange(address);
  const deleted = unreached.flatMap(([, instance]) => (goes(instance) ? instance : []));
  const kept = unreached.filter(([, instance]) => !goes(instance));
  const refusals = deleted.flatMap((instance) => refusalToDelete(instance, program));
  return {
    root,
    failed: run.failed || refusals.length > 0,
    diagnostics: [...run.diagnostics, ...refusals],
    reached,
    instances: new Map([
      ...kept.map(([key, each]) => [key, { ...each, action: "none" }] as const),
      ...simulation.instances,
    ]),
    deleted: deleted.filter(({ address }) => !address.at(-1)?.type?.startsWith("data.")),
  };
}

/** As in Terraform, `prevent_destroy` holds for as long as the block is there. */
function refusalToDelete({ address, preventsDestroy }: Instance, { root }: CheckedProgram): Diagnostic[] {
  if (!preventsDestroy) return [];
  const node = nodesUnder(root).find((each) => addressOf(each) === blockAddress(address));
  return node ? [cannotDestroy(address, node.range)] : [];
}
