// Times `pulumi-hcl test` against `terraform test`, on one module with a mock provider.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { type Contender, compare, contender, withoutTerraform } from "./comparison.ts";
import type { Result } from "./report.ts";
import { times } from "./times.ts";
import { ROOT, TOOLS, type Workspace } from "./workspace.ts";

const RUNS = 50;
const TARGET = 0.33;
const PROVIDER = "terraform-provider-openstack";
const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;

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
  const environment = { TF_CLI_CONFIG_FILE: mirrorSettings(workspace) };
  workspace.run(directory, ["terraform", "init"], environment);
  const timed = (...command: string[]): Contender => {
    const expected = new RegExp(`Success! ${RUNS} passed, 0 failed`);
    return () => contender(workspace, { expected }, directory, [...command, "test", "-no-color"])(environment);
  };
  const ours = timed(workspace.path("npm", "bin", "pulumi-hcl"));
  return compare({ name, target: TARGET, rounds }, ours, timed("terraform"), "Terraform");
}

/** Puts the provider in a mirror under both tools' registries, and gives the file that names the mirror. */
function mirrorSettings(workspace: Workspace): string {
  for (const registry of ["registry.terraform.io", "registry.opentofu.org"]) {
    const directory = workspace.path("mirror", registry, PROVIDER, "openstack", "3.4.0", PLATFORM);
    mkdirSync(directory, { recursive: true });
    symlinkSync(join(TOOLS, PROVIDER), join(directory, PROVIDER));
  }
  const path = JSON.stringify(workspace.path("mirror"));
  workspace.write("mirror", {
    "cli.tfrc": `provider_installation {\n  filesystem_mirror {\n    path = ${path}\n  }\n}\n`,
  });
  return workspace.path("mirror", "cli.tfrc");
}
