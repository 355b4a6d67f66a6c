// HCP Terraform and Terraform Enterprise, through the `remote` backend or a `cloud` block.

import { normalizeHost } from "../../sources/address.ts";
import { type CliConfig, readCliConfig, tokenOfHost, tokenVariable } from "../../sources/cli-config.ts";
import { textMember } from "../../sources/json.ts";
import { discoveryUrl, webUrl } from "../../sources/service.ts";
import { textNamed } from "../../sources/settings-file.ts";
import type { Backend, BackendContext, StateLocation } from "./backend.ts";
import { Failure, THE_STATE } from "./failure.ts";
import type { Settings } from "./settings.ts";
import { bearer, documentOf, refusal, Transport } from "./transport.ts";

const SETTINGS = ["hostname", "organization", "token", "workspaces"];
const DEFAULT_HOST = "app.terraform.io";
const SERVICE_IDS = ["tfe.v2.1", "tfe.v2"];

export const REMOTE: Backend = {
  settings: SETTINGS,
  locate(settings, workspace, context) {
    const workspaces = settings.block("workspaces", ["name", "prefix"]);
    const [name, prefix] = [workspaces.text("name"), workspaces.text("prefix")];
    if (!name === !prefix) throw settings.invalid("workspaces", "a block with either name or prefix");
    if (name && workspace !== "default") throw onlyOneWorkspace("default");
    if (prefix && workspace === "default") throw workspaceNeeded();
    const remote = name ?? (workspace.startsWith(prefix ?? "") ? workspace : prefix + workspace);
    return locate(settings, settings.text("hostname"), settings.required("organization"), remote, context);
  },
};

export const CLOUD: Backend = {
  settings: SETTINGS,
  locate(settings, workspace, context) {
    const name = settings.block("workspaces", ["name", "project", "tags"]).text("name");
    if (name && workspace !== "default" && workspace !== name) throw onlyOneWorkspace(name);
    const remote = name ?? (workspace === "default" ? settings.variable("TF_WORKSPACE") : workspace);
    if (!remote) throw workspaceNeeded();
    const organization = settings.required("organization", "TF_CLOUD_ORGANIZATION");
    return locate(settings, settings.text("hostname", "TF_CLOUD_HOSTNAME"), organization, remote, context);
  },
};

function onlyOneWorkspace(name: string): Failure {
  return new Failure("configuration", `With workspaces.name, the only workspace is "${name}".`);
}

function workspaceNeeded(): Failure {
  return new Failure(
    "configuration",
    'Without workspaces.name, there is no workspace "default".',
    "Name the workspace.",
  );
}

function locate(
  settings: Settings,
  hostname: string | undefined,
  organization: string,
  workspace: string,
  context: BackendContext,
): StateLocation {
  const host = normalizeHost(hostname ?? DEFAULT_HOST);
  if (host === undefined) throw settings.invalid("hostname", "a host's name, without https://");
  const path = `organizations/${encodeURIComponent(organization)}/workspaces/${encodeURIComponent(workspace)}`;
  return { name: `${host}/${organization}/${workspace}`, read: () => readWorkspace(settings, host, path, context) };
}

async function readWorkspace(
  settings: Settings,
  host: string,
  path: string,
  context: BackendContext,
): Promise<Buffer | undefined> {
  const config = await readCliConfig(context.environment);
  const token = settings.text("token") ?? settings.secret(tokenOfHost(config, host));
  const login = `${tokenVariable(host.replace(/:\d+$/, ""))}, or run "terraform login ${host}".`;
  if (!token) throw new Failure("credentials", `There is no token for ${host}.`, `Set ${login}`);
  const transport = new Transport(context);
  const api = await discover(host, config, transport);
  const hint = `Check that the token may read the workspace's state versions. To give another, set ${login}`;
  const get = (url: URL): ReturnType<Transport["get"]> => transport.get(url, bearer(token));

  const found = await get(new URL(path, api));
  if (found.status === 404) {
    const detail = `${THE_STATE} cannot be read: there is no such workspace, or the token may not see it.`;
    throw new Failure("denied", detail, `Check the organization and the workspace. ${hint}`);
  }
  const id = textMember(documentOf(found), "data", "id");
  if (found.status !== 200 || !id) throw refusal(found.status, undefined, hint);

  const version = await get(new URL(`workspaces/${encodeURIComponent(id)}/current-state-version`, api));
  if (version.status === 404) return undefined;
  if (version.status !== 200) throw refusal(version.status, undefined, hint);
  const url = webUrl(textMember(documentOf(version), "data", "attributes", "hosted-state-download-url"), api);
  if (!url) throw new Failure("denied", `${THE_STATE} cannot be read: ${host} offers no download of it.`, hint);

  // The token never leaves an encrypted connection for a plain one.
  const download = await (url.protocol === "https:" || url.origin === api.origin ? get(url) : transport.get(url));
  if (download.status !== 200) throw refusal(download.status, undefined, hint);
  return download.body;
}

/** Where the host's API is. The URL ends in a slash. */
async function discover(host: string, config: CliConfig, transport: Transport): Promise<URL> {
  const base = discoveryUrl(host);
  const configured = config.services.get(host);
  const services = configured ? undefined : documentOf(await transport.get(base));
  const written = SERVICE_IDS.map((id) => (configured ? textNamed(configured, id) : textMember(services, id)));
  const url = webUrl(written.find(Boolean), base);
  if (!url) {
    throw new Failure("configuration", `${host} is not HCP Terraform or Terraform Enterprise.`, "Check hostname.");
  }
  if (!url.pathname.endsWith("/")) url.pathname += "/";
  return url;
}
