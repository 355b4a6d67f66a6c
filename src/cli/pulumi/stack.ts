import type { ReplaySettings } from "../../adopt/replay.ts";
import type { Checkpoint, CheckpointResource } from "../../engine/checkpoint.ts";
import type { Properties } from "../../engine/monitor.ts";
import { storedValue } from "../../engine/stored-state.ts";
import { readProject } from "../../packages/project-file.ts";
import { STACK_TYPE } from "../../runtime/core/urn.ts";
import { textMember } from "../../sources/json.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import type { CommandContext } from "../command.ts";
import type { Project } from "../project.ts";
import { InstalledSchemas } from "../validate/installed-schemas.ts";
import type { PulumiCli } from "./pulumi-cli.ts";

type ConfigListing = Readonly<Record<string, { readonly value?: string; readonly secret?: boolean }>>;

/** One stack of a project, through the Pulumi CLI. */
export class Stack {
  readonly #pulumi: PulumiCli;
  /** As the CLI takes it, which may be with its organization and project. */
  readonly name: string;

  constructor(pulumi: PulumiCli, name: string) {
    this.#pulumi = pulumi;
    this.name = name;
  }

  /** With its secrets in the clear. */
  checkpoint(): Promise<Checkpoint> {
    return this.#pulumi.json(["stack", "export", "--show-secrets", "--stack", this.name]);
  }

  /** Replaces all that the stack holds, in one step. */
  async replaceResources(resources: readonly CheckpointResource[], { version, deployment }: Checkpoint): Promise<void> {
    const encrypted = deployment?.secrets_providers ? deployment : await this.#chooseEncryption();
    const input = JSON.stringify({ version, deployment: { ...encrypted, resources } });
    await this.#pulumi.run(["stack", "import", "--stack", this.name], { input });
  }

  /** A stack in Pulumi Cloud says what encrypts it only from its first update on, and an import must be told. */
  async #chooseEncryption(): Promise<Checkpoint["deployment"]> {
    await this.#pulumi.run(["stack", "change-secrets-provider", "default", "--stack", this.name]);
    const { deployment } = await this.checkpoint();
    if (deployment?.secrets_providers) return deployment;
    const hint = "Give it one with pulumi stack change-secrets-provider, and run this again.";
    throw new DiagnosticError(
      error("Secrets cannot be encrypted", `The stack ${this.name} has no secrets provider.`, undefined, hint),
    );
  }

  /** A key may lead into a structure, as `list[0]` does. */
  async setConfig(values: ReadonlyMap<string, string>): Promise<void> {
    const pairs = [...values].flatMap(([path, text]) => ["--plaintext", `${path}=${text}`]);
    await this.#pulumi.run(["config", "set-all", "--path", "--stack", this.name, ...pairs]);
  }

  async removeConfig(key: string): Promise<void> {
    await this.#pulumi.run(["config", "rm", "--stack", this.name, key]);
  }

  /** Unlike `pulumi stack output`, the state tells which parts are secret. */
  async #outputs(): Promise<Properties> {
    const { deployment } = await this.checkpoint();
    const stored = deployment?.resources?.find(({ type }) => type === STACK_TYPE)?.outputs ?? {};
    return new Map(Object.entries(stored).map(([name, json]) => [name, storedValue(json)]));
  }

  /** What the engine would tell a preview of this stack. */
  async settings(project: Project, { environment, installDirectory, stderr }: CommandContext): Promise<ReplaySettings> {
    const { projectDirectory, programDirectory } = project;
    const listing = await this.#pulumi.json<ConfigListing>([
      "config",
      "--json",
      "--show-secrets",
      "--stack",
      this.name,
    ]);
    const entries = Object.entries(listing);
    const parts = this.name.split("/");
    return {
      projectDirectory,
      programDirectory,
      environment,
      installDirectory,
      project: textMember(await readProject(projectDirectory, /name/), "name") ?? "",
      stack: parts.at(-1) ?? "",
      organization: parts.length > 1 ? (parts[0] ?? "") : "organization",
      config: new Map(entries.map(([key, { value = "" }]) => [key, value])),
      secretConfigKeys: new Set(entries.filter(([, { secret }]) => secret).map(([key]) => key)),
      preview: true,
      parallel: 1,
      schemas: await InstalledSchemas.open(projectDirectory, environment),
      signal: new AbortController().signal,
      outputsOfStack: (name) => new Stack(this.#pulumi, name).#outputs(),
      progress: (message) => void stderr.write(`${message}\n`),
    };
  }
}
