import { join } from "node:path";
import { normalizeHost } from "./address.ts";
import { namesIn, readOptionalText } from "./files.ts";
import { type Environment, userHome } from "./home.ts";
import { membersOf, parseSettings, type Setting, settingsNamed, textNamed } from "./settings-file.ts";

const TOKEN_PREFIX = "TF_TOKEN_";
const CREDENTIALS_FILE = "credentials.tfrc.json";
const PULUMI_CLOUD_REGISTRY = "tf.pulumi.com";
const PULUMI_CLOUD_API = /^https:\/\/(?:api|app)\.pulumi\.com(?:\/|$)/;

/** What the user has told Terraform or OpenTofu about registries. */
export interface CliConfig {
  /** By host, from `TF_TOKEN_*`. They beat all others. */
  readonly variableTokens: ReadonlyMap<string, string>;
  readonly otherTokens: ReadonlyMap<string, string>;
  /** By host: the URLs of its services, where those are not to be discovered. */
  readonly services: ReadonlyMap<string, Setting>;
  /** The `provider_installation` block, and the file that has it. */
  readonly installation?: { readonly path: string; readonly block: Setting };
  readonly pluginCacheDirectory?: string;
  /** Whether a package in that directory counts even when no lock file has its hash. */
  readonly trustsPluginCache: boolean;
}

/** `~/.terraform.d`, or what stands for it on Windows. */
export function terraformDirectory(environment: Environment): string {
  return environment.APPDATA ? join(environment.APPDATA, "terraform.d") : join(userHome(environment), ".terraform.d");
}

/** Lowest precedence first. */
function configFiles(environment: Environment): string[] {
  const home = userHome(environment);
  const { APPDATA, XDG_CONFIG_HOME } = environment;
  const tofuDirectory = join(XDG_CONFIG_HOME || join(home, ".config"), "opentofu");
  const directories = [tofuDirectory, terraformDirectory(environment)];
  const credentials = directories.map((directory) => join(directory, CREDENTIALS_FILE));
  const named = environment.TF_CLI_CONFIG_FILE || environment.TERRAFORM_CONFIG;
  if (named) return [...credentials, named];
  const mainFile = (tool: string): string => (APPDATA ? join(APPDATA, `${tool}.rc`) : join(home, `.${tool}rc`));
  const fragments = directories.flatMap((directory) =>
    namesIn(directory)
      .filter((name) => /\.tfrc(?:\.json)?$/.test(name) && name !== CREDENTIALS_FILE)
      .map((name) => join(directory, name)),
  );
  return [mainFile("terraform"), join(tofuDirectory, "tofurc"), mainFile("tofu"), ...fragments, ...credentials];
}

/** Rejects with a `SourceError` for a file that cannot be parsed. */
export async function readCliConfig(environment: Environment): Promise<CliConfig> {
  const variableTokens = new Map<string, string>();
  const otherTokens = new Map<string, string>();
  const services = new Map<string, Setting>();
  let installation: CliConfig["installation"];
  let cache: string | undefined;
  let trustsPluginCache = !/^0?$/.test(environment.TF_PLUGIN_CACHE_MAY_BREAK_DEPENDENCY_LOCK_FILE ?? "");
  add(otherTokens, PULUMI_CLOUD_REGISTRY, pulumiCloudToken(environment));
  const paths = configFiles(environment);
  const texts = await Promise.all(paths.map(readOptionalText));
  for (const [position, path] of paths.entries()) {
    const file = parseSettings(path, texts[position] ?? "");
    for (const [host, block] of settingsNamed(file, "credentials").flatMap(membersOf))
      add(otherTokens, host, textNamed(block, "token")?.trim());
    for (const [host, block] of settingsNamed(file, "host").flatMap(membersOf))
      add(services, host, settingsNamed(block, "services").at(-1));
    for (const block of settingsNamed(file, "provider_installation")) installation = { path, block };
    cache = textNamed(file, "plugin_cache_dir") ?? cache;
    trustsPluginCache ||= textNamed(file, "plugin_cache_may_break_dependency_lock_file") === "true";
  }
  for (const [name, token] of Object.entries(environment)) {
    if (name.startsWith(TOKEN_PREFIX)) add(variableTokens, hostOfVariable(name), token?.trim());
  }
  const expanded = cache?.replace(
    /\$(\w+|\{\w+\})/g,
    (_, name: string) => environment[name.replace(/[{}]/g, "")] ?? "",
  );
  const pluginCacheDirectory = environment.TF_PLUGIN_CACHE_DIR || expanded || undefined;
  return { variableTokens, otherTokens, services, installation, pluginCacheDirectory, trustsPluginCache };
}

/** The token of a self-hosted backend is not for Pulumi Cloud to see. */
function pulumiCloudToken({ PULUMI_ACCESS_TOKEN, PULUMI_API, PULUMI_BACKEND_URL }: Environment): string | undefined {
  const isElsewhere = (url = ""): boolean => /^https?:/i.test(url) && !PULUMI_CLOUD_API.test(url);
  return [PULUMI_API, PULUMI_BACKEND_URL].some(isElsewhere) ? undefined : PULUMI_ACCESS_TOKEN;
}

function add<Value>(byHost: Map<string, Value>, written: string, value: Value | undefined): void {
  const host = normalizeHost(written);
  if (host !== undefined && value) byHost.set(host, value);
}

function hostOfVariable(name: string): string {
  return name.slice(TOKEN_PREFIX.length).replaceAll("__", "-").replaceAll("_", ".");
}

export function tokenOfHost({ variableTokens, otherTokens }: CliConfig, host: string): string | undefined {
  // A shell cannot spell a port in a variable's name.
  return variableTokens.get(host) ?? variableTokens.get(host.replace(/:\d+$/, "")) ?? otherTokens.get(host);
}

/** The variable that gives a host's token. */
export function tokenVariable(hostname: string): string {
  if (hostname === PULUMI_CLOUD_REGISTRY) return "PULUMI_ACCESS_TOKEN";
  return TOKEN_PREFIX + hostname.replaceAll("-", "__").replaceAll(".", "_");
}
