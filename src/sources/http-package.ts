import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Checksum, HttpAddress } from "./address.ts";
import { archiveFormat, unpack } from "./archive.ts";
import { type FetchContext, SourceError } from "./fetch-context.ts";
import { digestOfFile } from "./files.ts";
import { type Authorizer, basicAuthorization, get, limited, showUrl } from "./http.ts";
import { readNetrc } from "./netrc.ts";

const MAX_DOWNLOAD_BYTES = 512 * 1024 * 1024;
const MAX_PAGE_BYTES = 1024 * 1024;

/** The digest of the archive that was unpacked, or the source that the server pointed to instead. */
export type HttpOutcome = { readonly digest: string } | { readonly source: string };

export async function downloadHttpPackage(
  address: HttpAddress,
  directory: string,
  scratch: string,
  registryToken: Authorizer | undefined,
  context: FetchContext,
): Promise<HttpOutcome> {
  const login = await netrcAuthorizer(context);
  const authorize: Authorizer = (url) => registryToken?.(url) ?? login(url);
  const url = new URL(address.url);
  if (!address.isArchive) url.search += `${url.search === "" ? "" : "&"}terraform-get=1`;
  const file = join(scratch, "download");
  const response = await get(url, authorize, context, async (response) => {
    await pipeline(limited(response, MAX_DOWNLOAD_BYTES), createWriteStream(file));
    return response;
  });
  const format = await archiveFormat(file);
  if (format !== undefined) {
    if (address.checksum) await verify(file, address.checksum, url);
    return { digest: await unpack(file, format, directory, context) };
  }
  const source = address.isArchive ? undefined : (response.header("x-terraform-get") ?? (await sourceInPage(file)));
  if (source) return { source: resolveLocation(source, response.url) };
  throw new SourceError(
    "Not a module archive",
    `${showUrl(url)} gave neither a zip file nor a tarball.`,
    address.isArchive ? "It may be a sign-in page." : 'If it is a git repository, start the source with "git::".',
  );
}

/** Signs in to the hosts that `.netrc` lists. */
export async function netrcAuthorizer({ environment }: FetchContext): Promise<Authorizer> {
  const logins = await readNetrc(environment);
  return (url) => {
    const login = logins.get(url.host) ?? logins.get(url.hostname);
    return login && basicAuthorization(login);
  };
}

/** Resolves a source that a server gave, which may be a URL relative to the server's own. */
export function resolveLocation(location: string, base: URL): string {
  return /^\.{0,2}\//.test(location) && URL.canParse(location, base.href) ? new URL(location, base).href : location;
}

async function sourceInPage(file: string): Promise<string | undefined> {
  let page = "";
  for await (const text of createReadStream(file, { encoding: "utf8", end: MAX_PAGE_BYTES })) page += text;
  const tag = page.match(/<meta\s[^<>]*>/gi)?.find((meta) => /\sname=["']?terraform-get\b/i.test(meta));
  return /\scontent=(["'])(.*?)\1/i.exec(tag ?? "")?.[2]?.replaceAll("&amp;", "&");
}

async function verify(file: string, { algorithm, hex }: Checksum, url: URL): Promise<void> {
  const actual = await digestOfFile(file, algorithm);
  if (actual === hex) return;
  throw new SourceError("Module checksum mismatch", `The ${algorithm} of ${showUrl(url)} is ${actual}, not ${hex}.`);
}
