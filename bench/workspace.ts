import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { WINNING_VERSION } from "../src/cli/install/plugin-cache.ts";

export type Environment = Readonly<Record<string, string | undefined>>;
/** Contents by relative path. */
export type Files = Readonly<Record<string, string>>;

/** The benchmark runs from its bundle in `.bench/`. */
export const ROOT = join(__dirname, "..");
export const TOOLS = join(ROOT, ".tools", "bin");

/** A temporary directory with a Pulumi home and a file backend, where the package is installed as a user has it. */
export class Workspace {
  readonly #root = mkdtempSync(join(tmpdir(), "pulumi-hcl-bench-"));
  readonly home = this.path("home");
  readonly host = join(this.home, "plugins", `language-hcl-v${WINNING_VERSION}`, "pulumi-language-hcl");
  readonly bundle = this.path("npm", "lib", "node_modules", "pulumi-hcl", "dist");
  /** Nothing of the user's own gets in: NODE_EXTRA_CA_CERTS alone can add 0.1 s to each start of Node. */
  readonly environment: Environment = {
    PATH: [TOOLS, dirname(process.execPath), process.env.PATH].join(delimiter),
    HOME: this.#root,
    PULUMI_HOME: this.home,
    PULUMI_BACKEND_URL: `file://${this.#root}`,
    PULUMI_CONFIG_PASSPHRASE: "",
    PULUMI_SKIP_CHECKPOINTS: "true",
    PULUMI_SKIP_UPDATE_CHECK: "true",
    PULUMI_IGNORE_AMBIENT_PLUGINS: "true",
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
    CHECKPOINT_DISABLE: "true",
    TF_CLI_CONFIG_FILE: this.path("cli.tfrc"),
    HTTPS_PROXY: "http://127.0.0.1:9",
    AWS_EC2_METADATA_DISABLED: "true",
  };

  install(): void {
    const npm = (...args: string[]): string =>
      execFileSync("npm", [...args, "--silent"], { cwd: ROOT, encoding: "utf8" });
    const tarball = this.path(npm("pack", "--pack-destination", this.#root).trim());
    npm("install", "--global", "--offline", "--no-audit", "--prefix", this.path("npm"), tarball);
    this.run(this.#root, [this.path("npm", "bin", "pulumi-hcl"), "install"]);
    const mirror = JSON.stringify(this.path("mirror"));
    this.write(".", { "cli.tfrc": `provider_installation {\n  filesystem_mirror {\n    path = ${mirror}\n  }\n}\n` });
  }

  path(...names: string[]): string {
    return join(this.#root, ...names);
  }

  /** Gives the directory. */
  write(name: string, files: Files): string {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name, file)), { recursive: true });
      writeFileSync(this.path(name, file), content);
    }
    return this.path(name);
  }

  /** Gives what the command printed, and throws if it fails. */
  run(directory: string, [command = "", ...args]: readonly string[], environment: Environment = {}): string {
    const env = { ...this.environment, ...environment };
    const { error, status, stdout, stderr } = spawnSync(command, args, {
      cwd: directory,
      env,
      encoding: "utf8",
      maxBuffer: Number.POSITIVE_INFINITY,
    });
    if (error || status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? stdout + stderr}`);
    return stdout;
  }

  remove(): void {
    rmSync(this.#root, { recursive: true, force: true });
  }
}
