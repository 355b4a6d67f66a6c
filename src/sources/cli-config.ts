import { join } from "node:path";
import { readBody } from "../syntax/body.ts";
import { hasErrors } from "../syntax/diagnostic.ts";
import { parseFile } from "../syntax/parse.ts";
import { asKeyName, asLiteralString, asObject } from "../syntax/static.ts";
import type { Block, Expression } from "../syntax/tree.ts";
import { normalizeHost } from "./address.ts";
import { SourceError } from "./fetch-context.ts";
import { readOptionalText } from "./files.ts";
import { type Environment, userHome } from "./home.ts";

const TOKEN_PREFIX = "TF_TOKEN_";

/** What the user has told Terraform or OpenTofu about registries. */
export interface CliConfig {
  /** The directories of the `filesystem_mirror` blocks. */
  readonly filesystemMirrors: readonly string[];
  /** By host, from `TF_TOKEN_*`. They beat those from files. */
  readonly variableTokens: ReadonlyMap<string, string>;
  readonly fileTokens: ReadonlyMap<string, string>;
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
  const variableTokens = new Map<string, string>();
  const fileTokens = new Map<string, string>();
  const moduleServices = new Map<string, string>();
  const filesystemMirrors: string[] = [];
  for (const path of configFiles(environment)) {
    const text = await readOptionalText(path);
    if (text === undefined || text.trim() === "") continue;
    for (const { type, labels, body } of readHostBlocks(path, text)) {
      if (type === "provider_installation") {
        for (const mirror of readBody(body, { blocks: [{ type: "filesystem_mirror" }], partial: true }, []).blocks) {
          const directory = literal(
            readBody(mirror.body, { attributes: ["path"], partial: true }, []).attributes.get("path")?.expression,
          );
          if (directory) filesystemMirrors.push(directory);
        }
        continue;
      }
      const { attributes } = readBody(body, { attributes: ["token", "services"], partial: true }, []);
      const host = labels[0]?.text ?? "";
      if (type === "credentials") add(fileTokens, host, literal(attributes.get("token")?.expression));
      else add(moduleServices, host, moduleService(attributes.get("services")?.expression));
    }
  }
  for (const [name, token] of Object.entries(environment)) {
    if (name.startsWith(TOKEN_PREFIX) && token) add(variableTokens, hostOfVariable(name), token);
  }
  return { variableTokens, fileTokens, moduleServices, filesystemMirrors };
}

/** The parser's own messages are dropped, since they may quote a token. */
function readHostBlocks(path: string, text: string): readonly Block[] {
  const isJson = text.trimStart().startsWith("{");
  const { body, diagnostics } = parseFile({ name: isJson ? "settings.json" : "settings", text, secret: true });
  // These files may use an older HCL that ours does not wholly read, so there we take what we can.
  if (isJson && hasErrors(diagnostics)) throw new SourceError("Invalid credentials file", `${path} is not valid JSON.`);
  const blocks = ["credentials", "host"].map((type) => ({ type, labels: ["host"] }));
  return readBody(body, { blocks: [...blocks, { type: "provider_installation" }], partial: true }, []).blocks;
}

function literal(expression: Expression | undefined): string | undefined {
  return expression && asLiteralString(expression);
}

function moduleService(services: Expression | undefined): string | undefined {
  return literal((services && asObject(services))?.find(({ key }) => asKeyName(key) === "modules.v1")?.value);
}

function add(byHost: Map<string, string>, written: string, value: string | undefined): void {
  const host = normalizeHost(written);
  if (host !== undefined && value) byHost.set(host, value.trim());
}

function hostOfVariable(name: string): string {
  return name.slice(TOKEN_PREFIX.length).replaceAll("__", "-").replaceAll("_", ".");
}

export function tokenVariable(hostname: string): string {
  return TOKEN_PREFIX + hostname.replaceAll("-", "__").replaceAll(".", "_");
}
