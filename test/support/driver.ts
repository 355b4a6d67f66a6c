// Projects whose Terraform providers come from a filesystem mirror, with no bridge and no `pulumi install`.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { link, TOOLS_BIN } from "../../tools/project.mjs";
import { type Files, temporaryDirectory, writeFiles } from "./files.ts";
import { type Environment, runProcess } from "./process.ts";
import { createProject, type Project, type ProjectOptions, TERRAFORM_PROVIDERS } from "./project.ts";

/** Those of acme are in tools/go/probes, where the comment at the top of each `main.go` lists its switches. */
export const DRIVER_PROVIDERS = {
  ...TERRAFORM_PROVIDERS,
  probe: { namespace: "acme", version: "1.0.0" },
  probesdk: { namespace: "acme", version: "1.0.0" },
  scripted: { namespace: "acme", version: "1.0.0" },
};

export type ProviderName = keyof typeof DRIVER_PROVIDERS;

const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;

/** Lays out a mirror, and gives the environment that names it. Terraform needs its own registry's name. */
export function mirrorEnvironment(providers: ProviderName[], registry = "registry.opentofu.org"): Environment {
  const root = temporaryDirectory();
  const mirror = join(root, "mirror");
  for (const name of providers) {
    const { namespace, version } = DRIVER_PROVIDERS[name];
    const executable = `terraform-provider-${name}`;
    link(join(TOOLS_BIN, executable), join(mirror, registry, namespace, name, version, PLATFORM), executable);
  }
  const settings = `provider_installation {\n  filesystem_mirror {\n    path = ${JSON.stringify(mirror)}\n  }\n}\n`;
  writeFiles(root, { "mirror.tfrc": settings });
  return {
    TF_CLI_CONFIG_FILE: join(root, "mirror.tfrc"),
    CHECKPOINT_DISABLE: "1",
    // Whatever tries to download all the same meets a closed port.
    HTTPS_PROXY: "http://127.0.0.1:9",
    NO_PROXY: "127.0.0.1,localhost",
  };
}

/** Whether there is a `terraform` on PATH to compare with. */
export function hasTerraform() {
  return runProcess("terraform", ["version"], { env: { CHECKPOINT_DISABLE: "1" } }).then(
    ({ ok }) => ok,
    () => false,
  );
}

/** The `terraform` block that asks for these providers. */
export function requiredProviders(providers: ProviderName[]) {
  const lines = providers.map((name) => {
    const { namespace, version } = DRIVER_PROVIDERS[name];
    return `    ${name} = { source = "${namespace}/${name}", version = "${version}" }\n`;
  });
  return `terraform {\n  required_providers {\n${lines.join("")}  }\n}\n`;
}

/** The files must ask for the providers themselves, for example with `requiredProviders`. */
export function createDriverProject(
  files: Files,
  providers: ProviderName[],
  options: Omit<ProjectOptions, "providers"> = {},
) {
  return createProject(files, { ...options, env: { ...mirrorEnvironment(providers), ...options.env } });
}

/** Empties PULUMI_HOME. Schemas are cached there by executable, so a switch that changes a schema needs this. */
export async function forgetSchemas(project: Project) {
  rmSync(project.home, { recursive: true, force: true });
  await project.pulumi("stack", "select", project.stack);
}

/** A project with this `main.tf`, and both probe providers. */
export function createProbeProject(program: string, files: Files = {}) {
  const probes: ProviderName[] = ["probe", "probesdk"];
  return createDriverProject({ "versions.tf": requiredProviders(probes), "main.tf": program, ...files }, probes);
}
