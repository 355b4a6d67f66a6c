import { join } from "node:path";
import { normalizeHost } from "./address.ts";
import { SourceError } from "./fetch-context.ts";
import { readOptionalText } from "./files.ts";
import { type Environment, userHome } from "./home.ts";
import { member, parseJson, textMember } from "./json.ts";

/** What the user has told Terraform or OpenTofu about registries. */
export interface CliConfig {
  /** By host. */
  readonly tokens: ReadonlyMap<string, string>;
  /** By host: the URL of its module service, where that is not to be discovered. */
  readonly moduleServices: ReadonlyMap<string, string>;
}

/** Lowest precedence first. */
function configFiles(environment: Environment): string[] {
  const home = userHome(environment);
  const { APPDATA, XDG_CONFIG_HOME, TF_CLI_CONFIG_FILE } = environment;
  const directories = [
    join(XDG_CONFIG_HOME || join(home, ".config"), "opentofu"),
    APPDATA ? join(APPDATA, "terraform.d") : join(home, ".terraform.d"),
  ];
  const settings = ["terraform", "tofu"].map((tool) =>
    APPDATA ? join(APPDATA, `${tool}.rc`) : join(home, `.${tool}rc`),
  );
  const credentials = directories.map((directory) => join(directory, "credentials.tfrc.json"));
  return TF_CLI_CONFIG_FILE ? [...credentials, TF_CLI_CONFIG_FILE] : [...settings, ...credentials];
}

export async function readCliConfig(environment: Environment): Promise<CliConfig> {
  const tokens = new Map<string, string>();
  const moduleServices = new Map<string, string>();
  for (const path of configFiles(environment)) {
    const text = await readOptionalText(path);
    if (text === undefined || text.trim() === "") continue;
    const document = parseJson(text);
    if (document === undefined) {
      if (!text.trimStart().startsWith("{")) continue;
      throw new SourceError("Invalid credentials file", `${path} has a syntax error.`);
    }
    collect(member(document, "credentials"), ["token"], tokens);
    collect(member(document, "host"), ["services", "modules.v1"], moduleServices);
  }
  for (const [name, token] of Object.entries(environment)) {
    if (name.startsWith(TOKEN_PREFIX) && token) add(tokens, hostOfVariable(name), token);
  }
  return { tokens, moduleServices };
}

function collect(byHost: unknown, path: readonly string[], into: Map<string, string>): void {
  for (const [host, settings] of Object.entries(byHost ?? {})) add(into, host, textMember(settings, ...path));
}

function add(byHost: Map<string, string>, written: string, value: string | undefined): void {
  const host = normalizeHost(written);
  if (host !== undefined && value) byHost.set(host, value.trim());
}

const TOKEN_PREFIX = "TF_TOKEN_";

function hostOfVariable(name: string): string {
  return name.slice(TOKEN_PREFIX.length).replaceAll("__", "-").replaceAll("_", ".");
}

export function tokenVariable(hostname: string): string {
  return TOKEN_PREFIX + hostname.replaceAll("-", "__").replaceAll(".", "_");
}
