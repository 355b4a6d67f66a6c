// A Terraform directory with no Pulumi.yaml, in which both `terraform` and `pulumi-hcl` can run.
import { rmSync } from "node:fs";
import { mirrorEnvironment, type ProviderName, requiredProviders } from "./driver.ts";
import type { Files } from "./files.ts";
import { type Environment, succeeded } from "./process.ts";
import { Project } from "./project.ts";

/** The providers are only under registry.terraform.io, as on a machine that has only ever run Terraform. */
export class Estate extends Project {
  constructor(files: Files, providers: ProviderName[], env: Environment = {}) {
    const environment = { ...mirrorEnvironment(providers, "registry.terraform.io"), ...env };
    super({ "versions.tf": requiredProviders(providers), ...files }, { stack: "default", env: environment });
    rmSync(this.path("Pulumi.yaml"));
  }

  tryTerraform(args: string[], input?: string) {
    return this.exec("terraform", args, { input, env: { TF_INPUT: "0", TF_CLI_ARGS: "-no-color" } });
  }

  /** Throws when the command fails. */
  async terraform(...args: string[]) {
    return succeeded(await this.tryTerraform(args));
  }

  async apply(...args: string[]) {
    await this.terraform("init");
    await this.terraform("apply", "-auto-approve", ...args);
  }

  tryMigrate(...args: string[]) {
    return this.exec("pulumi-hcl", ["migrate", "--yes", ...args]);
  }

  async migrate(...args: string[]) {
    return succeeded(await this.tryMigrate(...args));
  }

  /** Exports the stack into Terraform's backend, with no `-force`. Gives what the export printed. */
  async moveBack(...args: string[]) {
    const exported = succeeded(await this.exec("pulumi-hcl", ["export", ...args]));
    succeeded(await this.tryTerraform(["state", "push", "-"], exported.stdout));
    return exported;
  }

  /** What `terraform plan` would do to resources and outputs, as `<actions> <address>`, sorted. */
  async plan(...args: string[]) {
    const { stdout } = await this.terraform("plan", "-json", ...args);
    const events = stdout.split("\n").flatMap((line) => (line ? JSON.parse(line) : []));
    const changes = events.flatMap(({ type, change, outputs }): string[] => {
      if (type === "planned_change") return [`${change.action} ${change.resource.addr}`];
      const all = Object.entries<{ action: string }>(type === "outputs" ? outputs : {});
      return all.filter(([, { action }]) => action !== "noop").map(([name, { action }]) => `${action} output.${name}`);
    });
    return changes.sort();
  }
}

/** The lines of a verdict that each tell of a difference, with single spaces. */
export function differencesIn(verdict: string) {
  return Array.from(verdict.matchAll(/^ {2}(\w+) +(.*)$/gm), ([, action, subject]) => `${action} ${subject}`);
}
