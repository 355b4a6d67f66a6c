// A Pulumi project in a temporary directory, driven through the real CLI with no network.
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { link, TOOLS_BIN } from "../../tools/project.mjs";
import { type Files, temporaryDirectory, writeFiles } from "./files.ts";
import { KEY_SERVICE_ENVIRONMENT, SECRETS_PROVIDER } from "./key-service.ts";
import {
  type Environment,
  type Finished,
  type ProcessOptions,
  type Running,
  runProcess,
  startProcess,
  succeeded,
} from "./process.ts";

export const BRIDGE_VERSION = "1.1.4";

export const TERRAFORM_PROVIDERS = {
  time: { namespace: "hashicorp", version: "0.14.2" },
  echo: { namespace: "test", version: "1.0.0" },
  shapes: { namespace: "test", version: "1.0.0" },
  openstack: { namespace: "terraform-provider-openstack", version: "3.4.0" },
};

export interface ProjectOptions {
  /** "test" unless given. It goes into Pulumi.yaml, unless the files have their own. */
  name?: string;
  /** "dev" unless given. False makes no stack. */
  stack?: string | false;
  /** The name of the project's directory. */
  directoryName?: string;
  /** A directory to copy in before the files, such as an example. */
  copy?: string;
  env?: Environment;
  /** Puts these where the driver and the bridge find them, and installs the bridge. */
  providers?: (keyof typeof TERRAFORM_PROVIDERS)[];
  /** Gives the providers bridge descriptors in `sdks/`, so that the bridge runs them and not the driver. */
  bridged?: boolean;
  /** Shares that project's backend and PULUMI_HOME. */
  beside?: Project;
}

/** As JSON has it. */
// biome-ignore lint/suspicious/noExplicitAny: tests look wherever they like in state and events
export type Json = any;

export interface Step {
  op: string;
  urn: string;
  type: string;
  name: string;
  old?: Json;
  new?: Json;
}

export interface Deployment extends Finished {
  /** The engine's event log. */
  events: Json[];
  /** In the order they began. */
  steps: Step[];
  /** Sorted logical names by create, update, replace, delete and import, leaving out the stack and providers. */
  changes: Record<string, string[]>;
}

/** A resource as the state file has it, with its logical name. */
export interface StateResource extends Record<string, Json> {
  urn: string;
  type: string;
  name: string;
}

type Operation = "preview" | "up" | "destroy" | "refresh";

export async function createProject(files: Files = {}, options: ProjectOptions = {}) {
  const project = new Project(files, options);
  if (options.stack !== false)
    await project.pulumi("stack", "init", project.stack, "--secrets-provider", SECRETS_PROVIDER);
  return project;
}

export class Project {
  /** Holds the project's directory, and unless they are shared, `home` and `backend`. */
  readonly root = temporaryDirectory();
  readonly directory: string;
  readonly home: string;
  readonly backend: string;
  readonly stack: string;
  /** Of every command; change it freely. */
  readonly env: Environment;

  constructor(files: Files, options: ProjectOptions) {
    this.directory = join(this.root, options.directoryName ?? "project");
    this.home = options.beside?.home ?? join(this.root, "home");
    this.backend = options.beside?.backend ?? this.root;
    this.stack = options.stack || "dev";
    this.env = {
      PULUMI_HOME: this.home,
      PULUMI_BACKEND_URL: `file://${this.backend}`,
      PULUMI_CONFIG_PASSPHRASE: "",
      ...KEY_SERVICE_ENVIRONMENT,
      PULUMI_DEBUG_COMMANDS: "true", // for --event-log
      PULUMI_SKIP_UPDATE_CHECK: "true",
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
      PULUMI_DISABLE_REGISTRY_RESOLVE: "true",
      // The CLI looks online for a missing plugin whatever those say. Nothing listens at this port.
      HTTPS_PROXY: "http://127.0.0.1:9",
      NO_PROXY: "127.0.0.1,localhost",
      ...options.env,
    };
    this.write({ "Pulumi.yaml": `name: ${options.name ?? "test"}\nruntime: hcl\n` });
    if (options.copy) cpSync(options.copy, this.directory, { recursive: true });
    this.write(files);
    for (const name of options.providers ?? []) this.addTerraformProvider(name);
    for (const name of options.bridged ? (options.providers ?? []) : []) this.write(bridgeDescriptor(name));
  }

  path(name: string) {
    return join(this.directory, name);
  }

  write(files: Files) {
    writeFiles(this.directory, files);
  }

  read(name: string) {
    return readFileSync(this.path(name), "utf8");
  }

  /** None when there is no such file. */
  lines(name: string) {
    return existsSync(this.path(name)) ? this.read(name).split("\n").slice(0, -1) : [];
  }

  /** Runs any command in the project, such as `pulumi-hcl`. It does not throw when that fails. */
  exec(command: string, args: string[], options: ProcessOptions = {}) {
    return runProcess(command, args, { cwd: this.directory, ...options, env: { ...this.env, ...options.env } });
  }

  /** Throws when the command fails. */
  async pulumi(...args: string[]) {
    return succeeded(await this.tryPulumi(...args));
  }

  tryPulumi(...args: string[]) {
    return this.exec("pulumi", ["--non-interactive", "--color=never", ...args]);
  }

  /** These three throw when the command fails. `up` and `destroy` skip the preview. */
  async preview(...args: string[]) {
    return succeeded(await this.attempt("preview", ...args));
  }

  async up(...args: string[]) {
    return succeeded(await this.attempt("up", ...args));
  }

  async destroy(...args: string[]) {
    return succeeded(await this.attempt("destroy", ...args));
  }

  /** Throws when the command succeeds. */
  async fails(operation: Operation, ...args: string[]) {
    const result = await this.attempt(operation, ...args);
    if (result.ok) throw new Error(`pulumi ${operation} should have failed:\n${result.output}`);
    return result;
  }

  attempt(operation: Operation, ...args: string[]) {
    return this.start(operation, ...args).finished;
  }

  /** For a test that interferes with the run. */
  start(operation: Operation, ...args: string[]): Running<Deployment> {
    const eventLog = join(this.root, "events.jsonl");
    rmSync(eventLog, { force: true });
    const flags = ["--non-interactive", "--color=never", "--event-log", eventLog];
    if (operation !== "preview" && !args.includes("--preview-only")) flags.push("--yes", "--skip-preview");
    const options = { cwd: this.directory, env: this.env };
    const { child, finished } = startProcess("pulumi", [operation, ...flags, ...args], options);
    return { child, finished: finished.then((result) => ({ ...result, ...readEventLog(eventLog) })) };
  }

  /** The text of the state file, in which secrets are encrypted. */
  stateText() {
    const name = /^name: *(\S+)/m.exec(this.read("Pulumi.yaml"))?.[1] ?? "";
    return readFileSync(join(this.backend, ".pulumi", "stacks", name, `${this.stack}.json`), "utf8");
  }

  /** Read from the state file, with no run of the CLI. */
  resources(): StateResource[] {
    const resources = JSON.parse(this.stateText()).checkpoint.latest?.resources ?? [];
    return resources.map((resource: Json) => ({ ...resource, name: nameOf(resource.urn) }));
  }

  /** Throws unless exactly one resource matches. */
  resource(name: string, type?: string) {
    const all = this.resources();
    const [found, another] = all.filter((each) => each.name === name && each.type === (type ?? each.type));
    if (!found || another) throw new Error(`Expected one "${name}" among:\n${all.map(({ urn }) => urn).join("\n")}`);
    return found;
  }

  /** The stack's outputs, with secrets revealed. */
  async outputs(): Promise<Json> {
    return JSON.parse((await this.pulumi("stack", "output", "--json", "--show-secrets")).stdout);
  }

  /** Links a resource plugin into the plugin cache. */
  addPlugin(name: string, version: string, executable = join(TOOLS_BIN, `pulumi-resource-${name}`)) {
    link(executable, join(this.home, "plugins", `resource-${name}-v${version}`), `pulumi-resource-${name}`);
  }

  /** The bridge takes a provider from this directory without asking a registry. */
  addTerraformProvider(name: keyof typeof TERRAFORM_PROVIDERS) {
    const { namespace, version } = TERRAFORM_PROVIDERS[name];
    const platform = `${process.platform}_${process.arch === "x64" ? "amd64" : process.arch}`;
    const directory = join(this.home, "dynamic_tf_plugins/registry.opentofu.org", namespace, name, version, platform);
    link(join(TOOLS_BIN, `terraform-provider-${name}`), directory, `terraform-provider-${name}`);
    this.addPlugin("terraform-provider", BRIDGE_VERSION);
  }
}

/** The file that the first release's `pulumi install` wrote. */
function bridgeDescriptor(name: keyof typeof TERRAFORM_PROVIDERS): Files {
  const { namespace, version } = TERRAFORM_PROVIDERS[name];
  const source = `registry.opentofu.org/${namespace}/${name}`;
  const Value = Buffer.from(JSON.stringify({ remote: { url: source, version } })).toString("base64");
  const plugin = { Name: "terraform-provider", Kind: "resource", Version: BRIDGE_VERSION };
  const descriptor = { ...plugin, Parameterization: { Name: name, Version: version, Value }, source };
  return { [`sdks/${name}/hcl.sdk.json`]: JSON.stringify(descriptor) };
}

export function nameOf(urn: string) {
  return urn.split("::").slice(3).join("::");
}

function readEventLog(file: string) {
  const lines = existsSync(file) ? readFileSync(file, "utf8").split("\n").slice(0, -1) : [];
  const events: Json[] = lines.map((line) => JSON.parse(line));
  const steps: Step[] = events
    .flatMap((event) => event.resourcePreEvent?.metadata ?? [])
    .map((step) => ({ ...step, name: nameOf(step.urn) }));
  const changes: Record<string, string[]> = {};
  for (const { op, type, name } of steps) {
    if (!/^(create|update|replace|delete|import)$/.test(op) || /^pulumi:(pulumi:Stack$|providers:)/.test(type))
      continue;
    changes[op] = [...(changes[op] ?? []), name].sort();
  }
  return { events, steps, changes };
}
