// The programs that are previewed, each with its equivalent for the peer.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { mapping, namesOf, PACKAGE, RESOURCE_COUNT, schema } from "./large-package.ts";
import { cloudNetwork, timeOffsets } from "./provider-workloads.ts";
import { times } from "./times.ts";
import { type Files, ROOT, type Workspace } from "./workspace.ts";

export interface Workload {
  readonly name: string;
  readonly rounds: number;
  /** The most that our time may be, as a multiple of the peer's. */
  readonly target?: number;
  /** The most memory that the host and the driver may take together. */
  readonly mostMegabytes?: number;
  /**
   * What each run begins with, if not an empty stack and full caches: no index of schemas, nor even an installation,
   * which is then timed too, or a stack that is deployed.
   */
  readonly start?: "unindexed" | "uninstalled" | "deployed";
  readonly files: Files;
  /** The resources of a Pulumi YAML program. Without them, the peer is `terraform plan` on the same files. */
  readonly yaml?: string;
  /** What both must print, to show that they have done the work. */
  readonly expected: RegExp;
  prepare?(workspace: Workspace): void;
}

const SCHEMA_USES = 20;
const MODULE_INSTANCES = 300;

function dataResources(count: number): Pick<Workload, "files" | "yaml" | "expected"> {
  const hcl = `resource "terraform_data" "item" {\n  count = ${count}\n  input = "value-\${count.index}"\n}\n`;
  const item = (n: number): string => `  item${n}: { type: "pulumi:index:Stash", properties: { input: value-${n} } }\n`;
  return { files: { "main.hcl": hcl }, yaml: times(count, item).join(""), expected: toCreate(count) };
}

/** The stack is created too. */
function toCreate(resources: number): RegExp {
  return new RegExp(`\\+ ${resources + 1} to create`);
}

function largeSchema(): Pick<Workload, "files" | "yaml" | "expected" | "prepare"> {
  const used = times(SCHEMA_USES, (n) => namesOf(n * (RESOURCE_COUNT / SCHEMA_USES)));
  const hcl = used.map(
    ({ terraformType }, n) => `resource "${terraformType}" "item${n}" {
  setting0_name = "value-${n}"
  tags          = { team = "web" }
  part0 {
    setting1_name = "nested"
  }
}
`,
  );
  const yaml = used.map(
    ({ token }, n) => `  item${n}:
    type: ${token}
    properties: { setting0Name: value-${n}, tags: { team: web }, part0: { setting1Name: nested } }
    options: { version: ${PACKAGE.version} }
`,
  );
  return {
    files: { "main.hcl": hcl.join("\n") },
    yaml: yaml.join(""),
    expected: toCreate(SCHEMA_USES),
    prepare: installProvider,
  };
}

export function installProvider(workspace: Workspace): void {
  const executable = `pulumi-resource-${PACKAGE.name}`;
  const directory = workspace.write(`home/plugins/resource-${PACKAGE.name}-v${PACKAGE.version}`, {
    [executable]: `#!/usr/bin/env node\n${readFileSync(join(__dirname, "provider.cjs"), "utf8")}`,
    "schema.json": schema(),
    "mapping.json": mapping(),
  });
  chmodSync(join(directory, executable), 0o755);
}

/** Both our index and the engine's own cache, as after installing a new version of the provider. */
export function forgetSchemas({ home }: Workspace): void {
  for (const cache of ["hcl/schemas", "schemas"]) rmSync(join(home, cache), { recursive: true, force: true });
}

/** `index` is an expression. */
function namingCall(name: string, index: string, count?: number): string {
  return `module "${name}" {
  source = "./naming"
  ${count === undefined ? "" : `count = ${count}\n`}
  namespace   = "Example Corp"
  environment = ["development", "staging", "production"][${index} % 3]
  region      = ["eu-west-1", "us-east-2"][${index} % 2]
  name        = "Billing Service \${${index}}"
  attributes  = ["Blue", " public ", "blue", ""]
  tags        = { team = "payments", owner = " team-\${${index} % 7} ", "internal:cost" = "1" }
}
`;
}

function naming(calls: readonly string[], fingerprints: string): Pick<Workload, "files" | "expected"> {
  return {
    files: {
      "main.tf": [...calls, `output "digest" {\n  value = sha1(join(",", ${fingerprints}))\n}\n`].join("\n"),
      "naming/main.tf": readFileSync(join(ROOT, "bench/naming/main.tf"), "utf8"),
    },
    expected: /digest.*"14ba432542560b1e1ec46d586c641ea315e6bba0"/,
  };
}

const SEPARATE_CALLS = naming(
  times(MODULE_INSTANCES, (n) => namingCall(`name${n}`, String(n))),
  `[${times(MODULE_INSTANCES, (n) => `module.name${n}.fingerprint`).join(", ")}]`,
);
const COUNTED_CALL = naming([namingCall("name", "count.index", MODULE_INSTANCES)], "module.name[*].fingerprint");

export const WORKLOADS: readonly Workload[] = [
  { name: "cloud-first", rounds: 7, target: 1.2, mostMegabytes: 200, start: "uninstalled", ...cloudNetwork() },
  { name: "cloud", rounds: 9, target: 0.6, mostMegabytes: 200, ...cloudNetwork() },
  { name: "deployed", rounds: 5, target: 0.5, start: "deployed", ...timeOffsets(500) },
  { name: "one", rounds: 21, target: 1.1, ...dataResources(1) },
  { name: "schema", rounds: 9, target: 0.7, ...largeSchema() },
  { name: "schema-first", rounds: 5, target: 2.5, start: "unindexed", ...largeSchema() },
  { name: "many", rounds: 3, target: 0.35, ...dataResources(5000) },
  { name: "modules", rounds: 3, target: 0.08, ...SEPARATE_CALLS },
  // Terraform is far quicker at this form, and a tenth of its time is less than the Pulumi CLI itself takes.
  { name: "modules-counted", rounds: 3, ...COUNTED_CALL },
];
