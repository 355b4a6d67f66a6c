import { type Operation, runOnHost } from "./fake-engine.ts";
import type { Result } from "./report.ts";
import type { Shape } from "./shapes.ts";
import { type Usage, usageOf } from "./usage.ts";
import type { Workspace } from "./workspace.ts";

const SMALL = 5000;
const LARGE = 50_000;
/** The most that ten times the resources may cost, in time and in memory. */
const TARGET = 12;

export const SCALING_COLUMNS = ["Shape", "Operation", "5,000", "50,000", "CPU ratio", "Memory ratio"];

export async function compareSizes(workspace: Workspace, shape: Shape, operation: Operation): Promise<Result> {
  const measure = (size: number): Promise<Usage> =>
    usageOf(workspace, async (probe) => {
      const directory = workspace.write(`${shape.name}-${size}`, shape.files(size));
      const registered = await runOnHost(workspace.host, directory, operation, { ...workspace.environment, ...probe });
      if (registered !== size) throw new Error(`${directory} registered ${registered} resources.`);
    });
  const [small, large] = [await measure(SMALL), await measure(LARGE)];
  const ratios = [large.cpuSeconds / small.cpuSeconds, large.peakMegabytes / small.peakMegabytes];
  return {
    holds: ratios.every((ratio) => ratio <= TARGET),
    cells: [shape.name, operation, describe(small), describe(large), ...ratios.map((ratio) => `${ratio.toFixed(1)}×`)],
  };
}

function describe({ cpuSeconds, peakMegabytes }: Usage): string {
  return `${cpuSeconds.toFixed(2)} s, ${peakMegabytes.toFixed(0)} MB`;
}
