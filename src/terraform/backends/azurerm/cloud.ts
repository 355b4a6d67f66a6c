import { member, textMember } from "../../../sources/json.ts";
import { Failure } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { documentOf, type Transport } from "../transport.ts";

/** Where one of Azure's clouds has its services. */
export interface Cloud {
  /** What follows `<account>.blob.` in a host's name. */
  readonly storage: string;
  readonly login: string;
  readonly resourceManager: string;
}

const CLOUDS: readonly (Cloud & { readonly names: RegExp })[] = [
  {
    names: /^(public|global|canary)$/i,
    storage: "core.windows.net",
    login: "https://login.microsoftonline.com",
    resourceManager: "https://management.azure.com",
  },
  {
    names: /^(usgovernment(l[45])?|dod)$/i,
    storage: "core.usgovcloudapi.net",
    login: "https://login.microsoftonline.us",
    resourceManager: "https://management.usgovcloudapi.net",
  },
  {
    names: /^china$/i,
    storage: "core.chinacloudapi.cn",
    login: "https://login.chinacloudapi.cn",
    resourceManager: "https://management.chinacloudapi.cn",
  },
];

/** The cloud that `metadata_host` describes, or else that which `environment` names. */
export async function cloudOf(settings: Settings, transport: Transport): Promise<Cloud> {
  const host = settings.text("metadata_host", "ARM_METADATA_HOSTNAME", "ARM_METADATA_HOST");
  if (!host) {
    const name = settings.text("environment", "ARM_ENVIRONMENT") ?? "public";
    const cloud = CLOUDS.find(({ names }) => names.test(name));
    if (!cloud) throw settings.invalid("environment", "public, usgovernment or china");
    return cloud;
  }
  const url = settings.url("metadata_host", `https://${host}/metadata/endpoints?api-version=2022-09-01`);
  const document = documentOf(await transport.get(url));
  // Azure Stack answers with a list.
  const described = member(document, 0) ?? document;
  const storage = textMember(described, "suffixes", "storage");
  const login = textMember(described, "authentication", "loginEndpoint");
  const resourceManager = textMember(described, "resourceManager")?.replace(/\/$/, "") ?? url.origin;
  if (storage && login) return { storage, login, resourceManager };
  throw new Failure("configuration", `${url.origin} does not describe an Azure cloud.`, "Check metadata_host.");
}
