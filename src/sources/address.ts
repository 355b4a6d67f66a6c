import { createHash } from "node:crypto";
import { isAbsolute, posix } from "node:path";
import { domainToASCII, fileURLToPath } from "node:url";
import { SourceError } from "./fetch-context.ts";

/** A package, which is fetched as a whole, and the directory in it that holds the module. */
export interface ModuleSource {
  readonly package: PackageAddress;
  /** With forward slashes, and empty for the package's root. */
  readonly subdirectory: string;
}

export type PackageAddress = GitAddress | HttpAddress | RegistryAddress | DirectoryAddress;

export interface Login {
  readonly user: string;
  readonly password: string;
}

export interface GitAddress {
  readonly kind: "git";
  /** Holds no credential, and cannot be taken for an option. */
  readonly url: string;
  readonly login?: Login;
  readonly ref?: string;
}

export interface HttpAddress {
  readonly kind: "http";
  /** May hold credentials, as user information or in the query. */
  readonly url: URL;
  /** The address says that it is an archive. Otherwise the server may name another source. */
  readonly isArchive: boolean;
  readonly checksum?: Checksum;
}

export interface Checksum {
  readonly algorithm: string;
  readonly hex: string;
}

export interface RegistryAddress {
  readonly kind: "registry";
  /** Lower case, with its port unless that is 443. */
  readonly host: string;
  /** `<namespace>/<name>/<system>`. */
  readonly module: string;
}

/** The absolute path of a directory, or of an archive. */
export interface DirectoryAddress {
  readonly kind: "directory";
  readonly path: string;
}

const DEFAULT_REGISTRY = "registry.opentofu.org";
const FORMS =
  'A source is a local path ("./net"), "git::<url>", a registry address ("<namespace>/<name>/<system>") or the URL of an archive.';

const SHORTHAND = /^(?:github\.com|bitbucket\.org)\//i;
const SCP_LIKE = /^(?:\w[\w.+~-]*@)?(?:\w[\w.-]*|\[[\da-f:]+\]):(?![-:]|\/\/)[^@]+$/i;
const REGISTRY = /^(?:([^/@]+)\/)?([a-z\d][\w-]*\/[a-z\d][\w-]*\/[a-z\d]+)$/i;
const ARCHIVE_EXTENSION = /\.(?:zip|tar|tar\.(?:gz|bz2|xz|zst)|tgz|tbz2|txz|tzst)$/i;
const GIT_PROTOCOLS = new Set(["https:", "http:", "ssh:", "git:", "file:"]);

function invalid(detail: string, hint?: string): SourceError {
  return new SourceError("Invalid module source", detail, hint);
}

/**
 * Reads a module's `source`.
 * No error quotes the text, since a credential in a malformed URL cannot be told from the rest.
 */
export function parseSource(text: string): ModuleSource {
  if (/\p{Cc}/u.test(text)) throw invalid("The source holds a control character.");
  const [, getter, rest = ""] = /^(?:([a-z\d]+)::)?(.*)$/is.exec(text) ?? [];
  const [address, query] = splitAt(rest, "?");
  const [location, subdirectory] = splitSubdirectory(address);
  if ((getter === undefined || getter === "git") && SHORTHAND.test(location)) {
    return parseShorthand(location, subdirectory, query);
  }
  return { package: parsePackage(getter, location, query), subdirectory: joinSubdirectories(subdirectory) };
}

function splitAt(text: string, separator: string, from = 0): [string, string] {
  const at = text.indexOf(separator, from);
  return at === -1 ? [text, ""] : [text.slice(0, at), text.slice(at + separator.length)];
}

function splitSubdirectory(address: string): [string, string] {
  const scheme = /^[a-z][a-z\d+.-]*:\/\//i.exec(address);
  return splitAt(address, "//", scheme?.[0].length ?? 0);
}

export function joinSubdirectories(...parts: readonly string[]): string {
  const joined = posix.join(".", ...parts.map((part) => part.replaceAll("\\", "/"))).replace(/\/$/, "");
  if (joined === ".." || joined.startsWith("../")) throw invalid('The directory after "//" leads out of the package.');
  return joined === "." ? "" : joined;
}

function parsePackage(getter: string | undefined, location: string, query: string): PackageAddress {
  if (getter === "git") return parseGit(location, query);
  if (getter !== undefined && getter !== "http" && getter !== "https") {
    throw new SourceError(
      "Unsupported module source",
      `Sources that start with "${getter}::" are not supported.`,
      FORMS,
    );
  }
  if (/^https?:\/\//i.test(location)) return parseHttp(location, query);
  if (getter === undefined) {
    if (isAbsolute(location)) return { kind: "directory", path: location };
    if (location.startsWith("file:///")) return { kind: "directory", path: fileURLToPath(parseUrl(location)) };
    if (/^(?:ssh|git):\/\//.test(location)) return parseGit(location, query);
    if (location.includes("@") && SCP_LIKE.test(location)) return parseGit(location, query);
    const registry = parseRegistry(location, query);
    if (registry) return registry;
  }
  const looksLocal = /^\w[\w./-]*$/.test(location);
  throw invalid(
    "The source is in none of the known forms.",
    looksLocal ? `For a local directory, write "./${location}". ${FORMS}` : FORMS,
  );
}

function parseUrl(text: string): URL {
  if (URL.canParse(text)) return new URL(text);
  throw invalid(
    "The source is not a valid URL.",
    'After the host, ":" starts a port. Percent-encode special characters in a user name or password.',
  );
}

function parseShorthand(location: string, subdirectory: string, query: string): ModuleSource {
  const [host = "", owner, repository, ...inside] = location.split("/");
  if (!owner || !repository) throw invalid(`A source on ${host} has the form "${host}/<owner>/<repository>".`);
  return {
    package: parseGit(`https://${host}/${owner}/${repository.replace(/\.git$/, "")}.git`, query),
    subdirectory: joinSubdirectories(...inside, subdirectory),
  };
}

function parseGit(location: string, query: string): GitAddress {
  const ref = parseGitQuery(query);
  if (isAbsolute(location) || SCP_LIKE.test(location)) return { kind: "git", url: location, ref };
  const url = location.includes("://") ? parseUrl(location) : undefined;
  if (url === undefined || !GIT_PROTOCOLS.has(url.protocol)) {
    throw invalid('A git source is an https, http, ssh, git or file URL, or has the form "<user>@<host>:<path>".');
  }
  const login = url.protocol.startsWith("http") ? loginOf(url) : undefined;
  if (login) url.username = "";
  url.password = "";
  if ([url.username, url.hostname].some((part) => decode(part).startsWith("-"))) {
    throw invalid('The user and the host of a git source cannot start with "-".');
  }
  return { kind: "git", url: url.href, login, ref };
}

function parseGitQuery(query: string): string | undefined {
  // In a ref, "+" is build metadata far more often than an encoded space, which git forbids.
  const parameters = new URLSearchParams(query.replaceAll("+", "%2B"));
  if (parameters.has("sshkey")) {
    throw invalid('The "sshkey" parameter is not supported.', "Give the key to ssh-agent, or set GIT_SSH_COMMAND.");
  }
  if ([...parameters.keys()].some((name) => name !== "ref" && name !== "depth")) {
    throw invalid('A git source takes only the parameters "ref" and "depth".');
  }
  const ref = parameters.get("ref") || undefined;
  if (ref !== undefined && /^[-+^]|[\s\p{Cc}:*?[\\]/u.test(ref)) {
    throw invalid('The "ref" of the source is not the name of a branch, a tag or a commit.');
  }
  return ref;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid('The source has a "%" that does not start a percent-encoded character.');
  }
}

export function loginOf(url: URL): Login | undefined {
  if (url.username === "" && url.password === "") return undefined;
  const login = { user: decode(url.username), password: decode(url.password) };
  if (/\p{Cc}/u.test(login.user + login.password)) throw invalid("The credentials hold a control character.");
  return login;
}

function parseHttp(location: string, query: string): HttpAddress {
  const url = parseUrl(location);
  const parameters = new URLSearchParams(query);
  // The rest of the query keeps its spelling, since a signature may cover it.
  url.search = query
    .split("&")
    .filter((parameter) => !/^(?:archive|checksum)=/.test(parameter))
    .join("&");
  const checksum = parameters.get("checksum");
  return {
    kind: "http",
    url,
    isArchive: parameters.has("archive") || ARCHIVE_EXTENSION.test(url.pathname),
    checksum: checksum === null ? undefined : parseChecksum(checksum),
  };
}

const ALGORITHMS_BY_DIGITS = new Map([
  [32, "md5"],
  [40, "sha1"],
  [64, "sha256"],
  [128, "sha512"],
]);

function parseChecksum(text: string): Checksum {
  const [, named, hex = ""] = /^(?:(\w+):)?([\da-f]+)$/.exec(text.toLowerCase()) ?? [];
  const algorithm = ALGORITHMS_BY_DIGITS.get(hex.length);
  if (algorithm !== undefined && (named ?? algorithm) === algorithm) return { algorithm, hex };
  throw invalid('A "checksum" is "md5", "sha1", "sha256" or "sha512", then ":" and the digest in hexadecimal.');
}

function parseRegistry(location: string, query: string): RegistryAddress | undefined {
  const [, written = DEFAULT_REGISTRY, module] = REGISTRY.exec(location) ?? [];
  const host = normalizeHost(written);
  if (module === undefined || host === undefined || !/[.:]|^localhost$/.test(host)) return undefined;
  if (query !== "") throw invalid("A registry address takes no parameters.", 'Choose a release with "version".');
  return { kind: "registry", host, module };
}

/** The one spelling of a registry's host, or undefined if the text is not a host. */
export function normalizeHost(text: string): string | undefined {
  const [, name = "", port] = /^(.*?)(?::(\d+))?$/.exec(text) ?? [];
  const host = domainToASCII(name);
  if (host === "" || host.startsWith(".") || Number(port) > 65_535) return undefined;
  return port === undefined || Number(port) === 443 ? host : `${host}:${Number(port)}`;
}

/** Names a package in the lock file and in messages. It holds no credential. */
export function packageName(address: PackageAddress): string {
  switch (address.kind) {
    case "directory":
      return address.path;
    case "registry":
      return `${address.host}/${address.module}`;
    case "git":
      return `git::${address.url}${address.ref === undefined ? "" : `?ref=${address.ref}`}`;
    case "http": {
      // A query may choose the content and may be a credential, so only its digest is kept.
      const { url, checksum } = address;
      const variant = url.search + (checksum?.hex ?? "");
      const digest = variant === "" ? "" : `#${createHash("sha256").update(variant).digest("hex").slice(0, 12)}`;
      return `${url.origin}${url.pathname}${digest}`;
    }
  }
}
