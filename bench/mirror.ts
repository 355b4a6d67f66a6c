// Terraform providers that both tools find without a download.
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { TOOLS, type Workspace } from "./workspace.ts";

export interface MirroredProvider {
  /** Without a host. */
  readonly source: string;
  readonly version: string;
  readonly executable: string;
}

export const OPENSTACK = built("terraform-provider-openstack/openstack", "3.4.0");
export const TIME = built("hashicorp/time", "0.14.2");

const PLATFORM = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;

function built(source: string, version: string): MirroredProvider {
  return { source, version, executable: join(TOOLS, `terraform-provider-${basename(source)}`) };
}

/** Puts a provider in the workspace's mirror, under both tools' registries. */
export function mirror(workspace: Workspace, { source, version, executable }: MirroredProvider): void {
  for (const registry of ["registry.terraform.io", "registry.opentofu.org"]) {
    const directory = workspace.path("mirror", registry, source, version, PLATFORM);
    if (existsSync(directory)) continue;
    mkdirSync(directory, { recursive: true });
    symlinkSync(executable, join(directory, basename(executable)));
  }
}

export function requirementOf({ source }: MirroredProvider): string {
  return `terraform {\n  required_providers {\n    ${basename(source)} = { source = "${source}" }\n  }\n}\n`;
}
