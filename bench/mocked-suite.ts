// Times `pulumi-hcl test` against `terraform test`, on one module with a mock provider.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Contender, compare, contender, withoutTerraform } from "./comparison.ts";
import { mirror, OPENSTACK } from "./mirror.ts";
import type { Result } from "./report.ts";
import { times } from "./times.ts";
import { ROOT, type Workspace } from "./workspace.ts";

const RUNS = 50;
const TARGET = 0.33;

/** Plans and applies take turns, and no two have the same variables. */
function runBlock(n: number): string {
  const zones = (n % 4) + 1;
  return `run "case_${n}" {
  command = ${n % 2 === 0 ? "plan" : "apply"}

  variables {
    name  = "net-${n}"
    zones = ${zones}
  }

  assert {
    condition     = length(output.cidrs) == ${zones} && openstack_networking_subnet_v2.zone[0].name == "net-${n}-0"
    error_message = "Each zone needs a subnet that is named after the network."
  }
}
`;
}

export function compareSuites(workspace: Workspace, name: string, rounds: number): Result {
  const skipped = withoutTerraform(workspace, name);
  if (skipped) return skipped;
  const directory = workspace.write(name, {
    "main.tf": readFileSync(join(ROOT, "bench/network/main.tf"), "utf8"),
    "tests/main.tftest.hcl": ['mock_provider "openstack" {}\n', ...times(RUNS, runBlock)].join("\n"),
  });
  mirror(workspace, OPENSTACK);
  workspace.run(directory, ["terraform", "init"]);
  const expected = new RegExp(`Success! ${RUNS} passed, 0 failed`);
  const timed = (tool: string): Contender => contender(workspace, { expected }, directory, [tool, "test", "-no-color"]);
  const ours = timed(workspace.path("npm", "bin", "pulumi-hcl"));
  return compare({ name, target: TARGET, rounds }, ours, { name: "Terraform", run: timed("terraform") });
}
