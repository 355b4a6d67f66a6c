// Times us against a peer, taking turns so that both meet the same machine.
import { spawnSync } from "node:child_process";
import type { Result } from "./report.ts";
import { times } from "./times.ts";
import type { Workload } from "./workloads.ts";
import type { Environment, Workspace } from "./workspace.ts";

export const COMPARISON_COLUMNS = ["Workload", "Ours", "Peer", "Ratio", "Target"];

/** Runs once, and gives the seconds that it took. */
export type Contender = (environment?: Environment) => number;

/** The last of the commands must print what is expected. */
export function contender(
  workspace: Workspace,
  { expected }: Pick<Workload, "expected">,
  directory: string,
  ...commands: string[][]
): Contender {
  return (environment) => {
    const start = performance.now();
    const output = commands.map((command) => workspace.run(directory, command, environment)).at(-1) ?? "";
    const seconds = (performance.now() - start) / 1000;
    if (!expected.test(output)) throw new Error(`In ${directory}, expected ${expected} in:\n${output.slice(-2000)}`);
    return seconds;
  };
}

export function compare(
  { name, target, rounds }: Pick<Workload, "name" | "target" | "rounds">,
  ours: Contender,
  peer: { readonly name: string; readonly run: Contender },
  floor?: Contender,
): Result {
  // The first round fills the caches of all.
  const turns = times(rounds + 1, () => ({ ours: ours(), peer: peer.run(), floor: floor?.() ?? 0 })).slice(1);
  const timeOf = (who: "ours" | "peer" | "floor"): number => median(turns.map((turn) => turn[who]));
  const ratioOf = (who: "ours" | "floor"): number => timeOf(who) / timeOf("peer");
  return {
    holds: target === undefined || ratioOf("ours") <= target,
    cells: [
      name,
      `${timeOf("ours").toFixed(2)} s`,
      `${timeOf("peer").toFixed(2)} s (${peer.name})`,
      `${ratioOf("ours").toFixed(2)}×`,
      target === undefined ? "none" : `${target}×`,
      floor ? `${timeOf("floor").toFixed(2)} s, ${ratioOf("floor").toFixed(2)}×` : "",
    ],
  };
}

/** The row of a workload that cannot be run. Undefined when there is a `terraform`. */
export function withoutTerraform(workspace: Workspace, name: string): Result | undefined {
  const { error } = spawnSync("terraform", ["version"], { env: workspace.environment });
  return error && { holds: true, cells: [name, "not run: there is no terraform on PATH"] };
}

function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}
