import { contender } from "./comparison.ts";
import { type Operation, runOnHost } from "./fake-engine.ts";
import { PREVIEW, stack, UP } from "./previews.ts";
import { timeOffsets } from "./provider-workloads.ts";
import type { Result } from "./report.ts";
import type { Shape } from "./shapes.ts";
import { describeUsage, type Usage, usageOf } from "./usage.ts";
import type { Workspace } from "./workspace.ts";

const SMALL = 5000;
const LARGE = 50_000;
/** The most that ten times the resources may cost, in time and in memory. */
const TARGET = 12;

const MOST_MEGABYTES = 800;
const DRIVER_SIZES = [500, 5000] as const;

export const SCALING_COLUMNS = ["Shape", "Operation", "Small", "Ten times that", "CPU ratio", "Memory ratio"];

export async function compareSizes(workspace: Workspace, shape: Shape, operation: Operation): Promise<Result> {
  const measure = (size: number): Promise<Usage> =>
    usageOf(workspace, async (probe) => {
      const directory = workspace.write(`${shape.name}-${size}`, shape.files(size));
      const registered = await runOnHost(workspace.host, directory, operation, { ...workspace.environment, ...probe });
      if (registered !== size) throw new Error(`${directory} registered ${registered} resources.`);
    });
  return growth([shape.name, operation], await measure(SMALL), await measure(LARGE));
}

/** The driver needs the real engine, whose own cost is not counted. */
export async function* compareDriverSizes(workspace: Workspace): AsyncGenerator<Result> {
  const measure = async (size: number): Promise<Record<Operation, Usage>> => {
    const program = timeOffsets(size);
    program.prepare?.(workspace);
    const directory = stack(workspace, `driver-${size}`, "hcl", program.files);
    const update = await usageOf(workspace, (probe) => workspace.run(directory, UP, probe));
    return { update, preview: await usageOf(workspace, contender(workspace, program, directory, PREVIEW)) };
  };
  const [small, large] = [await measure(DRIVER_SIZES[0]), await measure(DRIVER_SIZES[1])];
  for (const operation of ["preview", "update"] as const)
    yield growth(["driver", operation], small[operation], large[operation]);
}

function growth(names: readonly string[], small: Usage, large: Usage): Result {
  const ratios = [large.cpuSeconds / small.cpuSeconds, large.peakMegabytes / small.peakMegabytes];
  return {
    holds: ratios.every((ratio) => ratio <= TARGET) && large.peakMegabytes <= MOST_MEGABYTES,
    cells: [...names, describeUsage(small), describeUsage(large), ...ratios.map((ratio) => `${ratio.toFixed(1)}×`)],
  };
}
