// `plantimestamp()` must give an update the time of its saved plan, or the update would break that plan. A plan has no
// place for a host's own data, so the time travels in the stack's `ignoreChanges`, where it has no effect.

import type { CheckedProgram } from "../check/checked-program.ts";
import { nodesUnder } from "../check/graph/node.ts";
import type { Registration } from "../engine/monitor.ts";
import type { RunSettings } from "./core/run-settings.ts";
import { STACK_TYPE, stackUrn } from "./core/urn.ts";

const MARKER = "plantimestamp_";

/** The program with the time of the plan that the run is held to, and the stack with that time for a plan to keep. */
export function withPlanTime(
  program: CheckedProgram,
  container: Registration,
  { savedPlan, project, stack }: RunSettings,
): [CheckedProgram, Registration] {
  const files = new Set(nodesUnder(program.root).map(({ range }) => range.file));
  if (container.type !== STACK_TYPE || ![...files].some(({ text }) => text.includes("plantimestamp")))
    return [program, container];
  const saved = savedPlan?.get(stackUrn(project, stack))?.ignoreChanges?.find((path) => path.startsWith(MARKER));
  const startedAt = saved ? new Date(Number(saved.slice(MARKER.length))) : program.startedAt;
  return [
    { ...program, startedAt },
    { ...container, ignoreChanges: [MARKER + startedAt.getTime()] },
  ];
}
