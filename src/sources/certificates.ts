import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import tls, { type SecureContext, type SecureContextOptions } from "node:tls";
import { namesIn } from "./files.ts";
import type { Environment } from "./home.ts";

/** Where Debian, Red Hat, SUSE, Alpine and the BSDs keep the authorities that the system trusts. */
const SYSTEM_FILES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
const SYSTEM_DIRECTORIES = ["/etc/ssl/certs", "/etc/pki/tls/certs"];
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/**
 * Trusts Node's own authorities, the system's, and those that the environment names. `client` is our own certificate.
 */
export async function trustedAuthorities(
  environment: Environment,
  client: SecureContextOptions = {},
): Promise<SecureContext> {
  const { SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS } = environment;
  const directories = SSL_CERT_DIR ? SSL_CERT_DIR.split(delimiter) : SYSTEM_DIRECTORIES;
  const files = [
    ...(SSL_CERT_FILE ? [SSL_CERT_FILE] : SYSTEM_FILES),
    ...(NODE_EXTRA_CA_CERTS ? [NODE_EXTRA_CA_CERTS] : []),
    ...directories.flatMap((directory) => namesIn(directory).map((name) => join(directory, name))),
  ];
  // These directories also hold folders, and keys that only root may read.
  const texts = await Promise.all(files.map((file) => readFile(file, "latin1").catch(() => "")));
  const found = [...tls.rootCertificates, ...inKeychain(), ...texts].flatMap((text) => text.match(CERTIFICATE) ?? []);
  const distinct = new Map(found.map((certificate) => [certificate.replace(/\s/g, ""), certificate]));
  return tls.createSecureContext({ ...client, ca: [...distinct.values()] });
}

/** macOS and Windows keep theirs in no file. Node can ask for them from 22.15 on. */
function inKeychain(): readonly string[] {
  const { getCACertificates } = tls as { getCACertificates?: (store: "system") => string[] };
  return process.platform === "darwin" || process.platform === "win32" ? (getCACertificates?.("system") ?? []) : [];
}
