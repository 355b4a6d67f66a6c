import { randomBytes } from "node:crypto";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { quote } from "shell-quote";
import { LanguageRuntime } from "../../../proto/generated/language.ts";
import { serve } from "../../../proto/server.ts";
import { run } from "../../host/run.ts";
import { VERSION } from "../../host/version.ts";
import type { ProjectPlace } from "../../packages/project-place.ts";
import type { RunSettings } from "../../runtime/core/run-settings.ts";
import type { runProgram } from "../../runtime/program.ts";
import { pulumiHome } from "../../sources/home.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { DiagnosticError } from "../../syntax/diagnostic.ts";
import { type CliResult, runCli } from "./cli.ts";
import { projectFileFor } from "./project-file.ts";

export interface Interrupts {
  /** Ends the run block that is under way and skips the others. What was made is still destroyed. */
  readonly stop: AbortSignal;
  /** Ends the destruction too. */
  readonly cancel: AbortSignal;
}

export interface Operation {
  readonly preview: boolean;
  /** With "by program", the refresh has the settings that only the program can give. */
  readonly refresh: boolean | "by program";
  /** URNs. */
  readonly replace: readonly string[];
  readonly exclude: readonly string[];
}

export interface KeptStack {
  readonly diagnostics: readonly Diagnostic[];
  /** The resources that are left, as far as the engine has told. */
  readonly urns: readonly string[];
  readonly directory: string;
  readonly command: string;
}

/** A stack in a directory of its own, which is its project and its backend. It shares nothing with the user's. */
export class TestStack {
  readonly #directory: string;
  readonly #place: ProjectPlace;
  readonly #name: string;
  readonly #interrupts: Interrupts;
  /** Until there has been an update, nothing can have been made. */
  #isUpdated = false;

  private constructor(directory: string, place: ProjectPlace, name: string, interrupts: Interrupts) {
    this.#directory = directory;
    this.#place = place;
    this.#name = name;
    this.#interrupts = interrupts;
  }

  /** Throws a `DiagnosticError`. It is in Pulumi's home, which outlasts a restart as a temporary directory may not. */
  static async create(
    place: ProjectPlace,
    names: Pick<RunSettings, "project" | "stack">,
    interrupts: Interrupts,
  ): Promise<TestStack> {
    const parent = join(pulumiHome(place.environment), "hcl", "tests");
    await mkdir(parent, { recursive: true });
    const directory = await mkdtemp(join(parent, "stack-"));
    await writeFile(join(directory, "Pulumi.yaml"), await projectFileFor(place, names.project));
    await writeFile(join(directory, "passphrase"), randomBytes(24).toString("hex"), { mode: 0o600 });
    const stack = new TestStack(directory, place, names.stack, interrupts);
    const { succeeded, diagnostics } = await stack.#cli(
      ["stack", "init", "--no-select", "--secrets-provider=passphrase"],
      interrupts,
    );
    if (succeeded) return stack;
    await stack.destroy();
    throw new DiagnosticError(diagnostics);
  }

  /** Has the engine run a program of this process: for a preview once, and for an update as a preview first. */
  run({ preview, refresh, replace, exclude }: Operation, program: typeof runProgram): Promise<CliResult> {
    const args = [
      ...(preview ? ["preview"] : ["up", "--yes"]),
      `--refresh=${refresh !== false}`,
      `--run-program=${refresh === "by program"}`,
      ...replace.map((urn) => `--replace=${urn}`),
      ...exclude.map((urn) => `--exclude=${urn}`),
    ];
    return this.#serving(args, this.#interrupts, (settings) => {
      this.#isUpdated ||= !settings.preview;
      return program(settings);
    });
  }

  /**
   * Destroys the resources and removes the stack. If that fails, the stack is kept, and is the result. A `program` is
   * run first, for what the state does not hold.
   */
  async destroy(program?: typeof runProgram): Promise<KeptStack | undefined> {
    const { cancel } = this.#interrupts;
    const directory = this.#directory;
    const args = ["destroy", "--yes", "--skip-preview", "--ignore-protect", "--continue-on-error"];
    const interrupts = { stop: cancel, cancel };
    const start = (): Promise<CliResult> =>
      program ? this.#serving([...args, "--run-program"], interrupts, program) : this.#cli(args, interrupts, true);
    const result = this.#isUpdated && (await start());
    if (!result || result.succeeded) {
      await rm(directory, { recursive: true, force: true });
      return undefined;
    }
    const settings = Object.entries(this.#settings).map(([name, value]) => `${name}=${quote([value])}`);
    const finish = quote(["pulumi", "destroy", "--cwd", directory, "--stack", this.#name, "--ignore-protect"]);
    const command = ["env -u PULUMI_CONFIG_PASSPHRASE", ...settings, finish].join(" ");
    return { diagnostics: result.diagnostics, urns: await this.#realResources(), directory, command };
  }

  get #settings(): Record<string, string> {
    return {
      PULUMI_BACKEND_URL: pathToFileURL(this.#directory).href,
      PULUMI_CONFIG_PASSPHRASE_FILE: join(this.#directory, "passphrase"),
      // The CLI would otherwise make this backend the one that the user is logged in to.
      PULUMI_CREDENTIALS_PATH: this.#directory,
    };
  }

  async #realResources(): Promise<string[]> {
    const never = new AbortController().signal;
    const { succeeded, stdout } = await this.#cli(["stack", "export"], { stop: never, cancel: never });
    const resources: { urn: string; custom?: boolean }[] =
      (succeeded && JSON.parse(stdout).deployment?.resources) || [];
    return resources
      .filter(({ urn, custom }) => custom && !/[:$]pulumi:(providers:|index:Stash)/.test(urn))
      .map(({ urn }) => urn);
  }

  async #serving(args: readonly string[], interrupts: Interrupts, program: typeof runProgram): Promise<CliResult> {
    const { environment, installDirectory } = this.#place;
    const running: Promise<unknown>[] = [];

    const server = await serve(LanguageRuntime, {
      getPluginInfo: () => ({ version: VERSION }),
      getRequiredPackages: () => ({}),
      cancel: () => ({}),
      run(request, { signal }) {
        // A host that the CLI has not started is told the engine's address here.
        const [engineAddress = ""] = request.args;
        const answer = run(request, { environment, installDirectory, engineAddress, signal }, program);
        running.push(answer);
        return answer;
      },
    });
    try {
      return await this.#cli([...args, `--client=${server.address}`], interrupts, true);
    } finally {
      await server.close();
      await Promise.allSettled(running);
    }
  }

  #cli(args: readonly string[], interrupts: Interrupts, hasEvents = false): Promise<CliResult> {
    const directory = this.#directory;
    const environment = { ...this.#place.environment, ...this.#settings, PULUMI_CONFIG_PASSPHRASE: undefined };
    const eventLog = hasEvents ? join(directory, "events.json") : undefined;
    return runCli([...args, "--stack", this.#name], { directory, environment, eventLog, ...interrupts });
  }
}
