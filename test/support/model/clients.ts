// Terraform and Pulumi, each in a directory and so with a cloud of its own.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createDriverProject, mirrorEnvironment } from "../driver.ts";
import { type Files, temporaryDirectory, writeFiles } from "../files.ts";
import { type Environment, type Finished, runProcess, succeeded } from "../process.ts";
import type { Json, Project } from "../project.ts";
import { Cloud, type Things } from "./cloud.ts";
import { addressOf, type Group } from "./program.ts";
import type { Event, Refresh } from "./steps.ts";

export interface Run {
  readonly refresh?: Refresh;
  readonly target?: Group;
  readonly mayFail?: boolean;
}

export interface Outcome<Result> {
  /** Of each run, in order. */
  readonly results: Result[];
  readonly afterTarget?: Things;
  readonly after: Things;
}

abstract class Client<Result> {
  readonly directory: string;
  readonly cloud: Cloud;

  constructor(directory: string) {
    this.directory = directory;
    this.cloud = new Cloud(directory);
  }

  abstract run(run: Run): Promise<Result>;

  async perform(files: Files, event: Event): Promise<Outcome<Result>> {
    const { cloud } = this;
    writeFiles(this.directory, files);
    cloud.markAsOld();
    const results: Result[] = [];
    let refresh: Refresh | undefined;
    let afterTarget: Things | undefined;
    if (event.kind === "drift") {
      for (const name of event.deleted) cloud.delete(name);
      for (const name of event.changed) cloud.change(name);
      refresh = event.refresh;
    } else if (event.kind === "outage") {
      results.push(await cloud.duringOutage(event.service, () => this.run({ mayFail: true })));
      // The probes store a failed update as if it had been made.
      refresh = "up --refresh";
    } else if (event.kind === "target") {
      results.push(await this.run({ target: event.group }));
      afterTarget = cloud.things();
    }
    results.push(await this.run({ refresh }));
    return { results, afterTarget, after: cloud.things() };
  }
}

export class Terraform extends Client<void> {
  readonly #env: Environment = mirrorEnvironment(["probe", "probesdk"], "registry.terraform.io");

  static async start(files: Files) {
    const terraform = new Terraform(temporaryDirectory(files));
    succeeded(await terraform.#command("init"));
    return terraform;
  }

  /** Terraform races the delete of a thing against a create of the same. Where it loses, it gets another try. */
  async run({ refresh, target, mayFail }: Run) {
    const apply = ["apply", "-auto-approve", ...(target ? [`-target=${addressOf(target)}`] : [])];
    // A renamed module has to be installed again.
    succeeded(await this.#command("get"));
    let result = await this.#command(...apply, `-refresh=${refresh !== undefined}`);
    if (mayFail) return;
    for (let tries = 0; !result.ok || this.#hasLostSomething(); tries++) {
      if (tries === 3) throw new Error(`Terraform does not settle:\n${result.output}`);
      result = await this.#command(...apply);
    }
  }

  #hasLostSomething() {
    const names = new Set(Array.from(this.cloud.things().keys(), (path) => path.split("/")[1]));
    const { resources } = JSON.parse(readFileSync(join(this.directory, "terraform.tfstate"), "utf8"));
    return resources
      .flatMap(({ type, instances }: Json) => (type === "terraform_data" ? [] : instances))
      .some(({ attributes }: Json) => !names.has(attributes.id));
  }

  #command(...args: string[]) {
    return runProcess("terraform", [...args, "-no-color"], { cwd: this.directory, env: this.#env });
  }
}

export class Pulumi extends Client<Finished> {
  readonly project: Project;

  constructor(project: Project) {
    super(project.directory);
    this.project = project;
  }

  static async start(files: Files) {
    return new Pulumi(await createDriverProject(files, ["probe", "probesdk"]));
  }

  /** With its preview, as a user runs it. */
  async run({ refresh, target }: Run) {
    const flags = refresh?.startsWith("up ") ? refresh.split(" ").slice(1) : [];
    if (refresh === "refresh, then up") await this.project.pulumi("refresh", "--yes", "--skip-preview");
    // Terraform's target takes in what the block depends on, and the dependents of what it destroys.
    if (target) flags.push("--target", `**::${target.id}_**`);
    return this.project.tryPulumi("up", "--yes", ...flags);
  }

  /** Brings the stack and the cloud in line with the program, whatever has become of them. */
  async startOver() {
    await this.project.destroy();
    for (const name of this.cloud.things().keys()) this.cloud.delete(name);
    await this.project.up();
  }
}
