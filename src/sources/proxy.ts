import { BlockList, isIP } from "node:net";
import { SourceError } from "./fetch-context.ts";
import type { Environment } from "./home.ts";

function setting(environment: Environment, name: string): string | undefined {
  return environment[name.toUpperCase()] || environment[name] || undefined;
}

/** The proxy that the usual variables choose for a URL. */
export function proxyFor(url: URL, environment: Environment): URL | undefined {
  const name = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  // Terraform reads no ALL_PROXY, so a SOCKS address there is meant for other programs.
  const general = setting(environment, "all_proxy");
  const written = setting(environment, name) ?? (/^socks/i.test(general ?? "") ? undefined : general);
  const exemptions = (setting(environment, "no_proxy") ?? "").toLowerCase().split(/[\s,]+/);
  if (written === undefined || exemptions.some((exemption) => exempts(exemption, url))) return undefined;
  const text = written.includes("://") ? written : `http://${written}`;
  if (/^(?:https?|socks5h?):/i.test(text) && URL.canParse(text)) return new URL(text);
  throw new SourceError(
    "Invalid proxy setting",
    `The proxy for ${url.origin} is not an http, https or socks5 URL.`,
    `Correct ${name.toUpperCase()}, or add the host to NO_PROXY.`,
  );
}

/** An exemption is `*`, an address, a CIDR block or a domain with its subdomains; the last may have a port. */
function exempts(exemption: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (exemption === "*" || exemption === host) return true;
  if (exemption.includes("/")) return isInBlock(host, exemption);
  const [, domain, port] = /^(?:\*?\.)?(.+?)(?::(\d+))?$/.exec(exemption) ?? [];
  if (domain === undefined) return false;
  if (port !== undefined && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  return url.hostname === domain || url.hostname.endsWith(`.${domain}`);
}

function isInBlock(host: string, block: string): boolean {
  const [, network = "", bits] = /^(.*)\/(\d+)$/.exec(block) ?? [];
  const version = isIP(network);
  if (version === 0 || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const blocks = new BlockList();
  blocks.addSubnet(network, Number(bits), family);
  return blocks.check(host, family);
}
