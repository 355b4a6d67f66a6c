// A provider's address is `<host>/<namespace>/<type>`, in lower case.

import { normalizeHost } from "../address.ts";

/** What a source without a host means. */
export const DEFAULT_HOST = "registry.opentofu.org";
export const TERRAFORM_HOST = "registry.terraform.io";

const PUBLIC_HOSTS = [DEFAULT_HOST, TERRAFORM_HOST];
const VERSION = /^\d+\.\d+\.\d+(?:[-+][\w.+-]+)?$/;

export function partsOf(address: string): { host: string; namespace: string; type: string } {
  const [host = "", namespace = "", type = ""] = address.split("/");
  return { host, namespace, type };
}

/** Whether the text is an address, and so is safe as a part of a path or a URL. */
export function isAddress(text: string): boolean {
  return /^[^/]+\/[\w-]+\/\w[\w.-]*$/.test(text) && normalizeHost(partsOf(text).host) !== undefined;
}

/** Whether the text is a whole version, and so is safe as a part of a path or a URL. */
export function isVersion(text: string): boolean {
  return VERSION.test(text);
}

/** The address itself, and then the same provider's at the other public registry. Their builds may differ. */
export function addressesOf(address: string): string[] {
  const { host, namespace, type } = partsOf(address);
  const hosts = new Set([host, ...(PUBLIC_HOSTS.includes(host) ? PUBLIC_HOSTS : [])]);
  return Array.from(hosts, (each) => `${each}/${namespace}/${type}`);
}

/** Reads `[<host>/]<namespace>/<type>`, where a part may be `*`. With no host it is for both public registries. */
export function parsePattern(text: string): ((address: string) => boolean) | undefined {
  const [, written, namespace, type] = /^(?:([^/]+)\/)?([\w-]+|\*)\/([\w.-]+|\*)$/.exec(text.toLowerCase()) ?? [];
  const host = written === undefined || written === "*" ? written : normalizeHost(written);
  if (type === undefined || (written !== undefined && host === undefined)) return undefined;
  const fits = (pattern: string | undefined, part: string): boolean => pattern === "*" || pattern === part;
  return (address) => {
    const parts = partsOf(address);
    const isHost = host === undefined ? PUBLIC_HOSTS.includes(parts.host) : fits(host, parts.host);
    return isHost && fits(namespace, parts.namespace) && fits(type, parts.type);
  };
}
